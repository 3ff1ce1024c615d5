// The engine side of `run`. The lines that it reads are described in ../hexworker.py.
import { createInterface } from "node:readline";

/**
 * @param {string} pattern
 * @param {string} flags
 * @param {string} text
 */
function find(pattern, flags, text) {
  let regex;
  try {
    regex = new RegExp(pattern, `${flags}d`);
  } catch (error) {
    return { error: "syntax", message: /** @type {Error} */ (error).message };
  }
  const spans = regex.exec(text)?.indices;
  if (spans?.flat().some((at) => at && (text.codePointAt(at - 1) ?? 0) > 0xffff)) {
    return { error: "unsupported", message: "the answer cuts a surrogate pair" };
  }
  const bytes = (/** @type {number} */ at) => Buffer.byteLength(text.slice(0, at));
  return { result: spans?.map((span) => span?.map(bytes) ?? null) ?? null };
}

for await (const line of createInterface({ input: process.stdin })) {
  const [, , pattern, flags, text] = line.split(",").map((hex) => Buffer.from(hex, "hex").toString());
  console.log(JSON.stringify(find(pattern, flags, text)));
}
