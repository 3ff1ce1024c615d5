// Drives the playground in headless Chromium. `just test-playground` installs what it needs.
// POLYREX and CHROMIUM name the two programs, and SCREENSHOTS a folder for pictures of the page.

/** @import { Page } from "playwright-core" */
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createRequire } from "node:module";
import { createInterface } from "node:readline";
import { after, test } from "node:test";

// Unlike `import`, `require` looks in NODE_PATH, which lets the package live under target/.
/** @type {typeof import("playwright-core")} */
const { chromium } = createRequire(import.meta.url)("playwright-core");
const { POLYREX = "polyrex", CHROMIUM, SCREENSHOTS = "target/playground" } = process.env;

const server = spawn(POLYREX, ["playground", "--port", "0"], { stdio: ["ignore", "pipe", "ignore"] });
process.on("exit", () => server.kill());
/** @type {string[]} */
const [home] = await once(createInterface(server.stdout), "line");
const browser = await chromium.launch({
  executablePath: CHROMIUM,
  // Chromium will not start as root with its sandbox on.
  chromiumSandbox: process.getuid?.() !== 0,
  args: ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
    "--disable-component-update", "--disable-sync"],
});
after(async () => {
  await browser.close();
  server.kill();
});

/**
 * A test on a new page. It also fails on an error in the console, or a request to anywhere else.
 * @param {string} name
 * @param {string[][]} fields Those of the URL's fragment.
 * @param {(page: Page) => Promise<void>} steps
 */
function scenario(name, fields, steps) {
  test(name, async () => {
    const page = await browser.newPage({ viewport: { width: 1180, height: 900 } });
    /** @type {string[]} */
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => {
      // A refusal by the server is logged too, and the page shows it.
      if (message.type() === "error" && !message.text().includes("413")) faults.push(message.text());
    });
    await page.route((url) => !url.href.startsWith(home), (route) => {
      faults.push(`outside request: ${route.request().url()}`);
      return route.abort();
    });
    try {
      await page.goto(`${home}#${new URLSearchParams(fields)}`);
      await settled(page);
      await steps(page);
      assert.deepEqual(faults, []);
    } finally {
      await page.close();
    }
  });
}

/** @param {Page} page */
async function settled(page) {
  for (const region of ["matches", "differences", "translations", "growth"]) {
    await page.locator(`#${region}[aria-busy=false]`).waitFor();
  }
}

/**
 * @param {Page} page
 * @param {string} name
 */
const field = (page, name) => page.getByRole("textbox", { name, exact: true });

/**
 * The card of `flavor` under the last text.
 * @param {Page} page
 * @param {string} flavor
 */
const card = (page, flavor) =>
  page.locator(".trial").last().locator(".card").filter({ has: page.getByText(flavor, { exact: true }) });

scenario("answers follow the typing", [["pattern", ""], ["text", "😀é ab ab"]], async (page) => {
  await page.keyboard.type("(a|ab)");
  await field(page, "Replace with").fill("<&>");
  await settled(page);
  assert.deepEqual(await card(page, "java").locator("mark").allTextContents(), ["a", "a"]);
  assert.deepEqual(await card(page, "ere").locator("mark .group").allTextContents(), ["ab", "ab"]);
  assert.equal(await card(page, "ere").locator(".replaced code").textContent(), "😀é <ab> <ab>");
  assert.match(await card(page, "java").locator(".names").innerText(), /java, perl/);
  assert.match(await page.locator("#differences").innerText(), /takes the longest match/);
  assert.match(await page.locator("#translations").innerText(), /ecmascript/);
  assert.match(await page.getByRole("status").innerText(), /they differ on 1 of 1 text/);
});

scenario("a slow pattern gets a text and a cure", [["pattern", String.raw`^<b>(\w+\s?)*$`]], async (page) => {
  const worst = page.locator("#growth .row").filter({ has: page.getByText("java", { exact: true }) }).first();
  assert.match(await worst.innerText(), /exponential[^]*Slow text: <b> \+ a × n \+ !/);
  await page.screenshot({ path: `${SCREENSHOTS}/growth.png`, fullPage: true });
  await worst.getByRole("button", { name: "Use" }).click();
  await settled(page);
  assert.equal(await field(page, "Pattern").inputValue(), String.raw`^<b>(\w++\s?)*$`);
  assert.match(await worst.innerText(), /linear/);
});

scenario("a late answer is dropped", [["pattern", ""], ["text", "ab"]], async (page) => {
  /** @type {Promise<import("playwright-core").Route>} */
  const held = new Promise((hold) => page.route("**/answer", (route) => {
    const { pattern, topic } = route.request().postDataJSON();
    return pattern === "a" && topic.matches ? hold(route) : route.continue();
  }));
  await field(page, "Pattern").fill("a");
  const late = await held;
  await field(page, "Pattern").fill("b");
  await settled(page);
  await late.fulfill({ json: { rejections: [], texts: [{ text: "late", answers: [] }] } });
  await field(page, "Flags").focus();
  assert.deepEqual(await card(page, "java").locator("mark").allTextContents(), ["b"]);
});

scenario("errors are underlined, with hints", [["pattern", "éa*?"], ["text", "a"]], async (page) => {
  const rejection = page.locator("#rejections .card").filter({ hasText: "xsd-1.0" });
  assert.equal(await rejection.locator("mark.fault").textContent(), "?");
  assert.match(await rejection.innerText(), /Hint: XML Schema has no lazy quantifiers/);
  await field(page, "Text 1").fill("a".repeat(20_000));
  await settled(page);
  assert.match(await page.locator("#rejections").innerText(), /bytes of text at most/);
});

scenario("the keyboard reaches everything", [["pattern", "a$"], ["text", "a"]], async (page) => {
  /** @param {import("playwright-core").Locator} control */
  const tabTo = async (control) => {
    for (let presses = 0; !(await control.evaluate((it) => it.matches(":focus-visible"))); presses++) {
      assert.ok(presses < 100, `Tab does not reach ${control}`);
      await page.keyboard.press("Tab");
    }
  };
  await tabTo(page.getByRole("checkbox", { name: "perl", exact: true }));
  await page.keyboard.press("Space");
  await tabTo(page.getByRole("button", { name: "Add a text" }));
  await page.keyboard.press("Enter");
  await page.keyboard.type("ba");
  await settled(page);
  assert.equal(await card(page, "java").locator("mark").textContent(), "a");
  assert.equal(await card(page, "perl").count(), 0);
  await tabTo(page.getByRole("button", { name: "Remove text 2" }));
  await page.keyboard.press("Enter");
  assert.equal(await page.locator(":focus").innerText(), "+ Add a text");

  await settled(page);
  const cause = page.locator("#differences details").filter({ hasText: "$ means" });
  await cause.evaluate((it) => it.removeAttribute("open"));
  await tabTo(cause.locator("summary"));
  await page.keyboard.press("Enter");
  await tabTo(cause.getByRole("button", { name: /^Try/ }));
  await page.keyboard.press("Enter");
  await settled(page);
  assert.equal(await page.locator(":focus").inputValue(), "a\\n");
  assert.equal(await card(page, "java").locator(".invisible").textContent(), "\\n");

  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await tabTo(page.getByRole("button", { name: /^Copy/ }).first());
  await page.keyboard.press("Enter");
  await page.getByRole("status").getByText("Copied").waitFor();
  assert.match(await page.evaluate(() => navigator.clipboard.readText()), /a/);
});

scenario("every control has a name", [], async (page) => {
  const tree = await page.locator("body").ariaSnapshot();
  assert.match(tree, /textbox "Text 2"/);
  assert.doesNotMatch(tree, /- (textbox|button|checkbox|combobox)(?! ")/);
});

scenario("the fragment holds the state", [["pattern", ""], ["text", ""]], async (page) => {
  await field(page, "Pattern").fill("(é+) &#%=\n😀|\\r");
  await field(page, "Flags").fill("i java=iU");
  await field(page, "Replace with").fill("$1 + 1");
  await page.getByRole("checkbox", { name: "Escapes" }).check();
  await field(page, "Text 1").fill("\\u{FEFF}\\\\ \\r\\n");
  await page.getByRole("checkbox", { name: "xpath" }).uncheck();
  await page.getByRole("combobox", { name: "from" }).selectOption("perl");
  await page.getByRole("combobox", { name: "alphabet" }).selectOption("ascii");
  await page.getByRole("checkbox", { name: "Match only" }).check();
  await page.waitForURL(/match-only/);
  await settled(page);
  assert.equal(new URLSearchParams(new URL(page.url()).hash.slice(1)).get("text"), "\uFEFF\\ \r\n");
  const before = await page.locator("main").ariaSnapshot();
  await page.reload();
  await settled(page);
  assert.equal(await page.locator("main").ariaSnapshot(), before);
  const labels = await card(page, "java").locator("> code .invisible").allTextContents();
  assert.deepEqual(labels, ["U+FEFF", "\\r", "\\n"]);

  await page.goto(`${home}#pattern=x&text=%FFx&from=cobol`);
  await card(page, "java").locator("mark").getByText("x").waitFor();
});

scenario("a cause says what it means, and opens to every flavor", [["pattern", "(\\w+)-(\\d+)$"]], async (page) => {
  const digits = page.locator("#differences details").filter({ hasText: "\\d means" });
  assert.match(await digits.locator("summary").innerText(), /any Unicode decimal digit.*0-9/s);
  const last = await page.locator("#differences summary").last().boundingBox();
  assert.ok(last && last.y + last.height < 900, "the causes do not fit the first screen");
  await digits.locator("summary").click();
  assert.match(await digits.locator(".meanings").innerText(), /java.*\n+0-9/s);
  assert.equal(await digits.locator(".spelling").first().innerText(), "[0-9]");
  await page.screenshot({ path: `${SCREENSHOTS}/cause.png` });
});

scenario("later matches and splitting are compared", [["pattern", "a*"]], async (page) => {
  await page.getByRole("button", { name: "Select none" }).click();
  for (const name of ["java", "perl", "ere"]) await page.getByRole("checkbox", { name, exact: true }).check();
  await settled(page);
  const [later, splitting] = await page.locator("#differences .example").all();
  assert.match(await later.innerText(), /becomes -b--.*becomes -b-/s);
  assert.deepEqual(await splitting.locator(".pieces").first().locator("> *").allInnerTexts(), ["b", "empty", "c"]);
  await page.screenshot({ path: `${SCREENSHOTS}/later.png` });
});

const MARKUP = "<img src=x onerror=alert``><script>alert``</script>&amp;";
scenario("markup stays text", ["pattern", "text", "template"].map((it) => [it, MARKUP]), async (page) => {
  const injected = page.locator("main :is(img, script)");
  assert.equal(await card(page, "java").locator("> code").textContent(), MARKUP);
  assert.equal(await card(page, "java").locator(".replaced code").textContent(), MARKUP);
  assert.equal(await injected.count(), 0);
  await field(page, "Pattern").fill(`${MARKUP}$`);
  await settled(page);
  assert.match(await page.locator("#differences").innerText(), /<img src=x/);
  assert.equal(await injected.count(), 0);
  await field(page, "Pattern").fill(`\\p{${MARKUP}}`);
  await settled(page);
  assert.match(await page.locator("#rejections").innerText(), /<img src=x/);
  assert.equal(await injected.count(), 0);
});

scenario("light and dark, wide and narrow", [], async (page) => {
  for (const colorScheme of /** @type {const} */ (["light", "dark"])) {
    await page.emulateMedia({ colorScheme });
    const [paper, ink] = await page.locator("body").evaluate((body) => {
      const { backgroundColor, color } = getComputedStyle(body);
      return [backgroundColor, color].map((rgb) => Number(rgb.split(",")[1]));
    });
    assert.ok(colorScheme === "light" ? paper - ink > 150 : ink - paper > 150);
    await page.screenshot({ path: `${SCREENSHOTS}/${colorScheme}.png`, fullPage: true });
    await page.locator("#differences summary").last().click();
  }
  await page.setViewportSize({ width: 360, height: 800 });
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
  await page.screenshot({ path: `${SCREENSHOTS}/narrow.png`, fullPage: true });
});

// The picture in docs/playground.md.
const pictured = [["pattern", "(\\w+)-([0-9]+)$"], ["text", "café-42\n"], ["alphabet", "printable"]];
scenario("a narrower alphabet allows more translations", pictured, async (page) => {
  await page.screenshot({ path: `${SCREENSHOTS}/manual.png` });
  const refusals = page.locator("#translations summary").filter({ hasText: /No exact translation.*rust/ });
  assert.equal(await refusals.count(), 0);
  await page.getByRole("combobox", { name: "alphabet" }).selectOption("any text");
  await refusals.waitFor();
});
