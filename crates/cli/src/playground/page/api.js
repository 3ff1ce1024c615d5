// Questions to the server, and the shapes of its answers.

/**
 * @typedef {[number, number]} Span Offsets in UTF-8.
 * @typedef {(Span | null)[]} Groups A match, and then its groups.
 * @typedef {{name: string, reference: string, flags: [string, string][]}} Flavor
 * @typedef {{kind: string, message: string, span: Span | null, hint: string | null}} Fault
 *
 * @typedef {object} Answer
 * @property {string[]} flavors
 * @property {Fault} [error]
 * @property {Groups | null} [match] The first.
 * @property {Groups[]} [matches]
 * @property {boolean} [has_more]
 * @property {(string | null)[]} [names]
 * @property {string} [replaced]
 * @property {Fault} [replace_error]
 * @property {Span[]} [all_matches]
 * @property {(string | null)[]} [pieces]
 *
 * @typedef {{text: string, answers: Answer[]}} Trial
 * @typedef {{rejections: Answer[], texts: Trial[]}} Matches
 * @typedef {{flavors: string[], description: string, spelling: string | null}} Meaning
 * @typedef {{cause: string, title: string | null, spans: Span[], meanings: Meaning[]}} Cause
 * @typedef {Trial & Cause & {on_whole_text: boolean}} Difference
 * @typedef {{left: string[], right: string[], verdict: string, reason: string | null}} Pairing
 * @typedef {{camps: string[][], pairings: Pairing[], differences: Difference[], splitting: Difference | null}} Comparison
 * @typedef {{pattern: string, flags: string, unchanged: boolean}} Translated
 * @typedef {{targets: string[]} & (Translated | {error: Fault})} Translation
 * @typedef {{error?: Fault, translations: Translation[]}} Translations
 *
 * @typedef {object} Report What `lint` says.
 * @property {string[]} flavors
 * @property {string} growth
 * @property {number | null} degree
 * @property {string[] | null} slow_text
 * @property {{first: Span | null, second: Span}[]} overlaps
 * @property {string | null} rewrite
 * @property {Fault | null} doubt
 *
 * @typedef {{reports: Report[], defences: {flavors: string[], text: string}[]}} Backtracking
 */

/** @returns {Promise<Flavor[]>} */
export async function flavors() {
  return (await fetch("flavors")).json();
}

/**
 * A function that keeps `region` showing the answer to the last question given to it. An earlier
 * question is withdrawn, which also stops the server's work on it.
 * @template {object} Question
 * @template Reply
 * @param {HTMLElement} region
 * @param {number} pause How many milliseconds to wait for another key.
 * @param {(reply: Reply, question: Question) => void} show
 * @param {(reason: string) => void} fail
 * @returns {(question: Question, evenIfSame?: boolean) => void}
 */
export function asker(region, pause, show, fail) {
  let asked = "";
  let pending = new AbortController();
  return async (question, evenIfSame) => {
    const body = JSON.stringify(question, wellFormed);
    if (body === asked && !evenIfSame) return;
    asked = body;
    pending.abort();
    pending = new AbortController();
    const { signal } = pending;
    region.ariaBusy = "true";
    await new Promise((resume) => setTimeout(resume, pause));
    const { ok, text } = await post(body, signal);
    if (signal.aborted) return;
    region.ariaBusy = "false";
    if (ok) {
      show(JSON.parse(text), question);
    } else {
      asked = "";
      fail(text);
    }
  };
}

/**
 * @param {string} body
 * @param {AbortSignal} signal
 */
async function post(body, signal) {
  try {
    const headers = { "Content-Type": "application/json" };
    const response = await fetch("answer", { method: "POST", headers, body, signal });
    return { ok: response.ok, text: await response.text() };
  } catch {
    return { ok: false, text: "the server does not answer: is `polyrex playground` still running?" };
  }
}

/**
 * Half a surrogate pair has no UTF-8.
 * @param {string} _key
 * @param {unknown} value
 */
function wellFormed(_key, value) {
  return typeof value === "string" ? value.toWellFormed() : value;
}
