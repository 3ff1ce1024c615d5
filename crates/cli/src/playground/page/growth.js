// Shows how the time of each flavor's own engine grows with the text, the worst first.

/** @import { Backtracking, Report } from "./api.js" */
import { element, quote, slicer, underlined } from "./text.js";
import { button, names, note, prose } from "./views.js";

/** From the worst to the best, each with its class. */
const LOOKS = new Map([["exponential", "bad"], ["polynomial", "bad"], ["unknown", "faint"], ["linear", "good"]]);

/**
 * @param {Report["overlaps"][number]} overlap
 * @param {string} pattern
 */
function constructs({ first, second }, pattern) {
  const slice = slicer(pattern);
  if (!first) return element("p", "", "Each start of the search reads the same text again in ", underlined(pattern, second));
  if (String(first) === String(second)) return element("p", "", quote(slice(...first)), " can match the same text in several ways");
  return element("p", "", quote(slice(...first)), " and ", quote(slice(...second)), " can match the same text");
}

/** @param {string[]} pieces The second, the fourth and so on are repeated. */
function slowText(pieces) {
  const terms = pieces.flatMap((piece, place) =>
    piece ? [" + ", element("span", "spelling", quote(piece)), place % 2 ? " × n" : ""] : []);
  return element("p", "", "Slow text: ", ...terms.slice(1));
}

/**
 * @param {Report} report
 * @param {string} pattern
 * @param {(pattern: string) => void} usePattern
 */
function row({ flavors, growth, degree, slow_text, overlaps, rewrite, doubt }, pattern, usePattern) {
  const verdict = element("b", LOOKS.get(growth) ?? "", growth, degree ? ` of degree ${degree}` : "");
  const lines = [...overlaps.map((it) => constructs(it, pattern)), ...(slow_text ? [slowText(slow_text)] : [])];
  if (doubt) lines.push(element("p", "faint", slow_text ? "But " : "Because ", ...prose(doubt.message)));
  if (rewrite !== null) {
    const offer = element("span", "", "Linear, and proved the same: ", element("span", "spelling", quote(rewrite)));
    lines.push(element("p", "line", offer, button("Use", `the pattern ${rewrite}`, () => usePattern(rewrite))));
  }
  const details = lines.length ? [element("div", "advice", ...lines)] : [];
  return element("div", "row", element("div", "line", names(flavors), verdict), ...details);
}

/**
 * @param {Backtracking} reply
 * @param {string} pattern
 * @param {(pattern: string) => void} usePattern
 */
export function reports({ reports: all, defences }, pattern, usePattern) {
  if (!all.length) return [note("faint", "This needs a flavor that accepts the pattern.")];
  const rank = (/** @type {Report} */ { growth }) => [...LOOKS.keys()].indexOf(growth);
  const rows = all.toSorted((a, b) => rank(a) - rank(b)).map((report) => row(report, pattern, usePattern));
  if (!defences.length) return rows;
  const summary = element("summary", "", element("b", "", "What may hide the growth"));
  const cells = defences.flatMap(({ flavors, text }) => [names(flavors), element("p", "", text)]);
  return [...rows, element("details", "row", summary, element("div", "meanings", ...cells))];
}
