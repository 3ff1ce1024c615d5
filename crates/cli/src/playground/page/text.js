// Shows users' text. It reaches the page only as text nodes, never as markup.

/** @import { Groups, Span } from "./api.js" */

const INVISIBLE = /[\p{C}\p{Z}\p{Default_Ignorable_Code_Point}]/u;
/** Splits a text so that each of these is a piece. A mark at the start has nothing to sit on. */
const SPECIAL = new RegExp(`(${INVISIBLE.source}|^\\p{M})`, "u");
const ESCAPES = new Map([["\n", "\\n"], ["\r", "\\r"], ["\t", "\\t"], ["\\", "\\\\"]]);
const UNESCAPES = new Map([...ESCAPES].map(([character, escape]) => [escape, character]));
const HUES = 4;

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {...(Node | string)} children
 */
export function element(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children);
  return node;
}

/** @param {string} character */
function hex(character) {
  return (character.codePointAt(0) ?? 0).toString(16).toUpperCase();
}

/** @param {string} character */
export function codePoint(character) {
  return `U+${hex(character).padStart(4, "0")}`;
}

/**
 * The text, with a label for each character that would not show.
 * @param {string} text
 */
export function visible(text) {
  const nodes = document.createDocumentFragment();
  text.split(SPECIAL).forEach((piece, place) => {
    if (place % 2 === 0) return nodes.append(piece);
    if (piece === " ") return nodes.append(element("span", "space", piece));
    const label = ESCAPES.get(piece) ?? codePoint(piece);
    nodes.append(element("span", "invisible", label));
    if (piece === "\n") nodes.append(element("br", ""));
  });
  return nodes;
}

/** @param {string} text */
export function quote(text) {
  return text ? element("code", "", visible(text)) : element("span", "faint", "empty");
}

/**
 * A function that gives the part of `text` between two offsets in UTF-8.
 * @param {string} text
 * @returns {(start: number, end?: number) => string}
 */
export function slicer(text) {
  const bytes = encoder.encode(text);
  return (start, end) => decoder.decode(bytes.subarray(start, end));
}

/** @param {number} group */
export function hue(group) {
  return `hue-${group % HUES}`;
}

/**
 * The text with its matches marked, and their groups underlined.
 * @param {string} text
 * @param {Groups[]} matches
 */
export function highlighted(text, matches) {
  const slice = slicer(text);
  const code = element("code", matches.length ? "" : "unmatched");
  let done = 0;
  matches.forEach((groups, place) => {
    const [from, end] = groups[0] ?? [done, done];
    const start = Math.max(from, done);
    const mark = element("mark", start >= end ? "empty" : place % 2 ? "next" : "");
    const inner = groups.flatMap((span) => span ?? []).filter((at) => start < at && at < end);
    const cuts = [...new Set([start, ...inner, end])].sort((a, b) => a - b);
    for (let n = 1; n < cuts.length && start < end; n++) {
      const piece = visible(slice(cuts[n - 1], cuts[n]));
      const group = groups.findLastIndex((it) => it && it[0] <= cuts[n - 1] && cuts[n] <= it[1]);
      mark.append(group > 0 ? element("span", `group ${hue(group)}`, piece) : piece);
    }
    code.append(visible(slice(done, start)), mark);
    done = Math.max(start, end);
  });
  code.append(visible(slice(done)));
  return code;
}

/**
 * A pattern or a template with the place of an error underlined, and cut short around it.
 * @param {string} source
 * @param {Span} span
 */
export function underlined(source, [start, end]) {
  const slice = slicer(source);
  const before = slice(0, start).replace(/^.{2,}(.{24})$/su, "…$1");
  const after = slice(end).replace(/^(.{24}).{2,}$/su, "$1…");
  const fault = element("mark", start < end ? "fault" : "fault empty", visible(slice(start, end)));
  return element("code", "", visible(before), fault, visible(after));
}

/** @param {string} text */
export function withEscapes(text) {
  const escape = (/** @type {string} */ it) =>
    ESCAPES.get(it) ?? (it !== " " && INVISIBLE.test(it) ? `\\u{${hex(it)}}` : it);
  return [...text].map(escape).join("");
}

/**
 * Undoes `withEscapes`. What is no escape stands for itself.
 * @param {string} text
 */
export function withoutEscapes(text) {
  return text.replace(/\\(?:[nrt\\]|u\{(10[\da-fA-F]{4}|[\da-fA-F]{1,5})\})/g, (escape, digits) =>
    UNESCAPES.get(escape) ?? String.fromCodePoint(parseInt(digits, 16)));
}
