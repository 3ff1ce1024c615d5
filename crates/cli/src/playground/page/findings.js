// Shows a comparison: a row for each cause, which opens to what it means in every flavor.

/** @import { Answer, Comparison, Difference, Meaning } from "./api.js" */
import { codePoint, element, highlighted, quote, slicer } from "./text.js";
import { button, groupList, names, note, prose, spoken } from "./views.js";

/** With more meanings than this in all, each cause is folded to its main ones. */
const MEANINGS_IN_FULL = 8;
const CONSTRUCTS_IN_TITLE = 5;

/**
 * @param {Difference} difference
 * @param {string} pattern
 */
function constructs({ spans }, pattern) {
  const slice = slicer(pattern);
  return [...new Set(spans.map((span) => slice(...span)))];
}

/**
 * @param {Difference} difference
 * @param {string} pattern
 */
function heading(difference, pattern) {
  const { cause, title } = difference;
  const all = cause === "group_numbers" ? [] : constructs(difference, pattern);
  const listed = all.slice(0, CONSTRUCTS_IN_TITLE).flatMap((construct) => [" ", quote(construct)]).slice(1);
  if (all.length > CONSTRUCTS_IN_TITLE) listed.push(" …");
  if (title) return element("b", "", title, all.length ? " at " : "", ...listed);
  return element("b", "", ...listed, all.length > 1 ? " mean" : " means", " different things");
}

/** @param {Meaning} meaning */
function gist({ flavors: [first, ...others], description }) {
  const who = element("i", "", first, others.length ? ` +${others.length}` : "");
  return element("span", "", who, " ", ...prose(description));
}

/**
 * @param {Difference} difference
 * @param {Answer} answer
 * @param {boolean} showsGroups
 */
function outcome({ text, on_whole_text }, { match, all_matches, pieces, replaced, replace_error }, showsGroups) {
  const remark = (/** @type {string} */ words) => element("span", "faint", ` ${words} `);
  if (pieces) {
    const listed = pieces.map((piece) => (piece === null ? element("span", "faint", "unset") : quote(piece)));
    return element("div", "pieces", ...(pieces.length ? listed : ["no pieces"]));
  }
  if (replace_error) return element("div", "bad", "cannot replace");
  const matches = all_matches?.map((span) => [span]) ?? (match ? [showsGroups ? match : [match[0]]] : []);
  const cell = element("div", "", text ? highlighted(text, matches) : quote(text));
  if (replaced !== undefined) cell.append(remark("becomes"), quote(replaced));
  else cell.append(remark((match ? "match" : "no match") + (on_whole_text ? " as a whole" : "")));
  if (match) cell.append(spoken(text, match), ...(showsGroups ? groupList(text, match) : []));
  return cell;
}

/**
 * @param {Difference} difference
 * @param {(text: string) => void} tryText
 */
function example(difference, tryText) {
  const { text, answers } = difference;
  const beyondGroups = (/** @type {Answer} */ it) =>
    JSON.stringify(it.pieces ?? [it.match?.[0], it.all_matches, it.replaced]);
  const alike = Map.groupBy(answers, beyondGroups);
  const rows = alike.size > 1 ? [...alike.values()] : answers.map((answer) => [answer]);
  const cells = rows.flatMap((row) =>
    [names(row.flatMap((it) => it.flavors)), outcome(difference, row[0], alike.size === 1)]);
  // A font may lack these, or show them like others.
  const foreign = [...new Set(text.match(/(?![\0-\x7F])[\p{L}\p{M}\p{N}\p{P}\p{S}]/gu))].map(codePoint);
  const caption = element("span", "faint", "On the text ", quote(text), foreign.length ? ` (${foreign.join(" ")})` : "");
  const top = element("div", "line", caption, button("Try", `the text ${text}`, () => tryText(text)));
  return element("div", "example", top, ...cells);
}

/**
 * @param {Difference} difference
 * @param {string} pattern
 */
function advice(difference, pattern) {
  const [construct] = constructs(difference, pattern);
  const lines = difference.meanings.flatMap(({ flavors, spelling }) => {
    if (spelling === null) return [];
    const code = element("span", "spelling", quote(spelling));
    return element("p", "", "Write ", code, " for ", quote(construct), ` to get ${flavors[0]}’s meaning in all.`);
  });
  return lines.length ? [element("div", "advice", ...lines)] : [];
}

/** @param {Comparison} comparison */
function conclusions({ camps, pairings }) {
  const proved = camps.filter((camp) => camp.length > 1).map((camp) =>
    element("p", "", element("span", "good", "Proved the same in the first match: "), camp.join(", ")));
  const unproved = pairings.filter(({ verdict }) => verdict === "no_difference_found");
  const doubts = [...Map.groupBy(unproved, ({ reason }) => reason)].map(([reason, pairs]) => {
    const listed = pairs.map(({ left, right }) => `${left[0]} and ${right[0]}`).join("; ");
    return element("p", "faint", ...prose(`No difference found, but no proof (${reason}): ${listed}`));
  });
  return proved.length + doubts.length ? [element("div", "row", ...proved, ...doubts)] : [];
}

/**
 * @param {Comparison} comparison
 * @param {string} pattern
 * @param {(text: string) => void} tryText
 */
export function findings(comparison, pattern, tryText) {
  const { camps, differences, splitting } = comparison;
  if (camps.flat().length < 2) return [note("faint", "This needs two flavors that accept the pattern.")];
  const all = splitting ? [...differences, splitting] : differences;
  const isShort = all.length === 1 || all.flatMap((it) => it.meanings).length <= MEANINGS_IN_FULL;
  const rows = all.map((difference) => {
    const { text, meanings } = difference;
    const summary = element("summary", "", heading(difference, pattern), " ", element("span", "sample", quote(text)));
    // The text tells the first two apart, but the third may be more common than the second.
    const shown = meanings[2]?.flavors.length > meanings[1]?.flavors.length ? 3 : 2;
    summary.append(element("span", "gist", ...meanings.slice(0, shown).map(gist)));
    const cells = meanings.flatMap((it) => [names(it.flavors), element("p", "", ...prose(it.description))]);
    const body = [element("div", "meanings", ...cells), example(difference, tryText), ...advice(difference, pattern)];
    return Object.assign(element("details", "row", summary, ...body), { open: isShort });
  });
  return [...rows, ...conclusions(comparison)];
}
