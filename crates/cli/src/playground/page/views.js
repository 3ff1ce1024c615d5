// Turns the server's answers into elements.

/** @import { Answer, Fault, Flavor, Groups } from "./api.js" */
/** @import { Translated, Translations, Trial } from "./api.js" */
import { element, highlighted, hue, quote, slicer, underlined, visible } from "./text.js";

/**
 * @param {number} number
 * @param {string} one
 * @param {string} many
 */
export function count(number, one, many) {
  return `${number} ${number === 1 ? one : many}`;
}

/** @param {string[]} flavors */
export function names(flavors) {
  const listed = flavors.flatMap((name) => [", ", element("span", "", name)]).slice(1);
  return element("p", "names", ...listed);
}

/**
 * A message, with what it has between backticks as code.
 * @param {string} message
 */
export function prose(message) {
  return message.split(/`([^`]+)`/).map((it, place) => (place % 2 ? quote(it) : it));
}

/**
 * @param {string} className
 * @param {string} message
 */
export function note(className, message) {
  return element("p", `row ${className}`, ...prose(message));
}

/**
 * @param {string} label
 * @param {string} description For those who cannot see what the button stands beside.
 * @param {(button: HTMLButtonElement) => void} act
 */
export function button(label, description, act) {
  const node = element("button", "quiet", label, element("span", "unseen", ` ${description}`));
  node.addEventListener("click", () => act(node));
  return node;
}

/**
 * @param {Fault} error
 * @param {string} source What its span is in.
 */
function fault({ kind, message, span, hint }, source) {
  const place = span ? [element("span", "unseen", `, at ${slicer(source)(...span) || "the end"}`)] : [];
  return [
    ...(span ? [underlined(source, span)] : []),
    element("p", "", kind === "limit" ? "gave up: " : "", ...prose(message), ...place),
    ...(hint ? [element("p", "faint", "Hint: ", ...prose(hint))] : []),
  ];
}

/** @param {Flavor} flavor */
export function flagLetters({ name, flags }) {
  const letters = flags.map(([it, meaning]) => element("dd", "", quote(it), " ", ...prose(meaning)));
  const meanings = letters.length ? letters : [element("dd", "faint", "no flags")];
  return element("div", "", element("dt", "", name), ...meanings);
}

/**
 * @param {Answer[]} answers
 * @param {string} pattern
 */
export function rejections(answers, pattern) {
  const card = (/** @type {Answer} */ { flavors, error }) => {
    const title = names(flavors);
    const isInvalid = error?.kind === "syntax" || error?.kind === "flags";
    title.prepend(isInvalid ? "Rejected by " : "Cannot be run in ");
    return element("div", "card", title, ...(error ? fault(error, pattern) : []));
  };
  const cards = element("div", "cards", ...answers.map(card));
  return answers.length ? [element("div", "panel", cards)] : [];
}

/**
 * @param {string} text
 * @param {Groups} groups
 * @param {(string | null)[]} groupNames
 */
export function groupList(text, groups, groupNames = []) {
  const slice = slicer(text);
  const items = groups.map((span, number) => {
    const label = element("b", hue(number), element("span", "unseen", "group "));
    label.append(groupNames[number] ?? String(number));
    const value = span ? quote(slice(...span)) : element("span", "faint", "unset");
    return element("li", "", label, " ", value);
  });
  return groups.length > 1 ? [element("ul", "groups", ...items.slice(1))] : [];
}

/**
 * Says in words what the highlight shows, as screen readers pass over it.
 * @param {string} text
 * @param {Groups} groups
 */
export function spoken(text, [span]) {
  return element("span", "unseen", " first match: ", quote(span ? slicer(text)(...span) : ""));
}

/**
 * A card for each answer that the flavors give on a text.
 * @param {Trial} trial
 * @param {string} pattern
 * @param {string} template
 */
export function cards({ text, answers }, pattern, template) {
  return answers.map((answer) => {
    const { matches = [], error, replaced, replace_error } = answer;
    const tally = (answer.has_more ? "first " : "") + count(matches.length, "match", "matches");
    const verdict = element("span", "faint tally", matches.length ? tally : error ? "" : "no match");
    const card = element("div", "card", element("div", "line", names(answer.flavors), verdict));
    if (matches.length || !error) card.append(highlighted(text, matches));
    if (matches.length) {
      card.append(...groupList(text, matches[0], answer.names), spoken(text, matches[0]));
    }
    if (error) card.append(element("div", "bad", ...fault(error, pattern)));
    if (replaced !== undefined && matches.length) {
      card.append(element("p", "replaced", element("span", "faint", "replaced "), quote(replaced)));
    }
    if (replace_error && !error) card.append(element("div", "bad", ...fault(replace_error, template)));
    return card;
  });
}

/**
 * @param {string[]} targets
 * @param {Translated} translated
 * @param {(message: string) => void} announce
 */
function translation(targets, { pattern, flags, unchanged }, announce) {
  const title = names(targets);
  if (unchanged) title.append(element("span", "faint remark", " unchanged"));
  if (flags) title.append(element("span", "faint remark", " with flags ", quote(flags)));
  const copy = button("Copy", `the pattern for ${targets.join(", ")}`, (node) =>
    navigator.clipboard.writeText(pattern).then(() => "Copied", () => "Cannot copy").then((outcome) => {
      node.firstChild?.replaceWith(outcome);
      setTimeout(() => node.firstChild?.replaceWith("Copy"), 1500);
      announce(`${outcome} the pattern for ${targets.join(", ")}`);
    }));
  const code = element("code", "translation", visible(pattern));
  return element("div", "row", element("div", "line", title, copy), code);
}

/**
 * @param {Translations} reply
 * @param {string} pattern
 * @param {(message: string) => void} announce
 */
export function translations({ error, translations }, pattern, announce) {
  if (error) return [note("faint", `This flavor does not accept the pattern: ${error.message}.`)];
  const written = translations.flatMap((it) => ("error" in it ? [] : translation(it.targets, it, announce)));
  const refused = translations.flatMap((it) => ("error" in it ? it : []));
  if (!refused.length) return written;
  const targets = refused.flatMap((it) => it.targets).join(", ");
  const summary = element("summary", "", element("b", "", "No exact translation"), ` for ${targets}`);
  const reasons = refused.map((it) => element("div", "refused", names(it.targets), ...fault(it.error, pattern)));
  const row = element("details", "row", summary, ...reasons);
  row.open = !written.length;
  return [...written, row];
}
