// V8's RegExp behind the line format of ../hexworker.py.
import { createInterface } from "node:readline";

/** @typedef {{op: string, pattern: string, flags: string, text: string, template: string}} Request */
/** @typedef {{result: unknown} | {error: string, message: string}} Answer */
/** @typedef {(extraFlags: string, source?: string) => RegExp} Compile */

/** An answer that cuts a surrogate pair has no UTF-8 form. */
class CutPair extends Error {}

/** @param {string} piece */
function whole(piece) {
  if (!piece.isWellFormed()) throw new CutPair("the answer cuts a surrogate pair");
  return piece;
}

/**
 * The groups of a match made with the `d` flag, in UTF-8 bytes.
 * @param {RegExpExecArray | null} match
 */
function groups(match) {
  if (!match?.indices) return null;
  const bytes = (/** @type {number} */ at) => Buffer.byteLength(whole(match.input.slice(0, at)));
  return Array.from(match.indices, (span) => span?.map(bytes) ?? null);
}

/**
 * Throws if a match cuts a pair, which the result of replacing or splitting need not show.
 * @param {RegExp} regex
 * @param {string} text
 */
function withWholeMatches(regex, text) {
  Array.from(text.matchAll(new RegExp(regex, [...new Set(regex.flags + "dg")].join(""))), groups);
  return text;
}

/** @type {Record<string, (compile: Compile, request: Request) => unknown>} */
const OPS = {
  compile: () => true,
  is_match: (compile, { text }) => compile("").test(text),
  find: (compile, { text }) => groups(compile("d").exec(text)),
  full: (compile, { pattern, text }) => groups(compile("dy", `(?:${pattern})(?![\\s\\S])`).exec(text)),
  find_all: (compile, { text }) => Array.from(text.matchAll(compile("dg")), groups),
  replace: (compile, { text, template }) => whole(withWholeMatches(compile(""), text).replace(compile("g"), template)),
  split: (compile, { pattern, flags, text }) =>
    withWholeMatches(new RegExp(pattern, flags.replace("y", "")), text)
      .split(compile(""))
      .map((piece) => (piece === undefined ? null : whole(piece))),
};

/**
 * @param {Request} request
 * @returns {Answer}
 */
function answer(request) {
  const { op, pattern, flags } = request;
  /** @type {Compile} */
  const compile = (extraFlags, source = pattern) => new RegExp(source, [...new Set(flags + extraFlags)].join(""));
  let accepted = false;
  try {
    new RegExp(pattern, flags);
    accepted = true;
    return { result: OPS[op](compile, request) };
  } catch (error) {
    const message = /** @type {Error} */ (error).message.replace(/^Invalid regular expression: .*: /s, "").toWellFormed();
    if (error instanceof CutPair) return { error: "unsupported", message };
    // V8 reports its size limits as syntax errors, some of them only at the first match.
    const tooBig = /^(Regular expression too large|Stack overflow|Too many captures)$/.test(message);
    return { error: error instanceof SyntaxError && !accepted && !tooBig ? "syntax" : "limit", message };
  }
}

for await (const line of createInterface({ input: process.stdin })) {
  const [, op, pattern, flags, text, template] = line.split(",").map((hex) => Buffer.from(hex, "hex").toString());
  console.log(JSON.stringify(answer({ op, pattern, flags, text, template })));
}
