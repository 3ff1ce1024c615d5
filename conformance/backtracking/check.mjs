// Holds the verdicts of the operation `backtracking` against V8 and against recheck.
//
//   node check.mjs POLYREX CASES...
//
// Each distinct pattern of the cases is judged in its own flavor, and runs on V8 as polyrex translates
// it. recheck reads it as JavaScript. Its answers take minutes, and are kept in the file RECHECK_CACHE.

import { spawn } from "node:child_process";
import { appendFileSync, existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { createInterface } from "node:readline";
import { setFlagsFromString } from "node:v8";
import { Script, createContext } from "node:vm";

/**
 * @typedef {{flavor: string, pattern: string, flags?: string}} Source
 * @typedef {{growth: string, degree: number | null, slow_text: string[] | null}} Verdict
 * @typedef {{pumps: {prefix: string, pump: string}[], suffix: string}} Attack
 * @typedef {{source: string, flags: string, status: string, attack?: Attack, ms: number}} Opinion
 */

/** Texts get longer until a search takes so many milliseconds. Lower terms may hide a degree at first. */
const LONG_ENOUGH = [10, 300];
const TIMEOUT = 3000;
const LONGEST_TEXT = 1 << 20;

const [polyrex, ...files] = process.argv.slice(2);
const { RECHECK_CACHE = "target/recheck/answers.jsonl" } = process.env;
// Otherwise V8 interprets a pattern at first, and the time drops when it compiles it.
setFlagsFromString("--no-regexp-tier-up");

/** @param {string} file */
function records(file) {
  return readFileSync(file, "utf8").split("\n").filter(Boolean).map((line) => JSON.parse(line));
}

const batch = spawn(polyrex, ["batch"], { stdio: ["pipe", "pipe", "inherit"] });
const answers = createInterface(batch.stdout)[Symbol.asyncIterator]();

/** @param {object} request */
async function ask(request) {
  batch.stdin.write(`${JSON.stringify(request)}\n`);
  return JSON.parse((await answers.next()).value).result;
}

/** @type {Opinion[]} */
const cached = existsSync(RECHECK_CACHE) ? records(RECHECK_CACHE) : [];
const opinions = new Map(cached.map((it) => [`${it.flags}/${it.source}`, it]));

/**
 * @param {Source} source
 * @returns {Promise<Opinion>}
 */
async function recheck({ pattern, flags = "" }) {
  const known = opinions.get(`${flags}/${pattern}`);
  if (known) return known;
  // Unlike `import`, `require` looks in NODE_PATH, which lets the package live under target/.
  const { check } = createRequire(import.meta.url)("recheck");
  const start = performance.now();
  const opinion = { ...(await check(pattern, flags, { timeout: 1000 })), ms: performance.now() - start };
  appendFileSync(RECHECK_CACHE, `${JSON.stringify(opinion, (key, value) => (key === "string" ? undefined : value))}\n`);
  return opinion;
}

// The processor's time is steadier than the clock's on a busy machine.
const context = createContext({ now: () => (process.cpuUsage().user + process.cpuUsage().system) / 1000 });
// In a script of its own a search can be interrupted.
const timedSearch = new Script("{ const start = now(); regex.test(text); now() - start }");

/**
 * The milliseconds of one search, at best of three.
 * @param {RegExp} regex
 * @param {string} text
 */
function time(regex, text) {
  const once = () => {
    regex.lastIndex = 0;
    return Number(timedSearch.runInContext(Object.assign(context, { regex, text }), { timeout: TIMEOUT }));
  };
  try {
    return Math.min(once(), once(), once());
  } catch (error) {
    if (Object(error).code === "ERR_SCRIPT_EXECUTION_TIMEOUT") return TIMEOUT;
    throw error;
  }
}

/**
 * Times ever more repeats of a text until one is slow, and gives that and the one three before it.
 * @param {RegExp} regex
 * @param {string[]} pieces
 * @param {number} enough
 * @param {(repeats: number) => number} next
 */
function timings(regex, pieces, enough, next) {
  time(regex, "");
  const points = [];
  for (let repeats = 1; ; repeats = next(repeats)) {
    const text = pieces.map((piece, place) => (place % 2 ? piece.repeat(repeats) : piece)).join("");
    if (text.length > LONGEST_TEXT) return [];
    points.push({ repeats, ms: time(regex, text) });
    if (points[points.length - 1].ms >= enough && points.length > 1) {
      return [points[Math.max(points.length - 4, 0)], points[points.length - 1]];
    }
  }
}

/**
 * The power of the repeats with which the time grows.
 * @param {RegExp} regex
 * @param {string[]} pieces
 * @param {number} degree What is expected, so that each increase about triples the time.
 * @param {number} enough
 */
function exponent(regex, pieces, degree, enough) {
  const [first, last] = timings(regex, pieces, enough, (repeats) => Math.ceil(repeats * 3 ** (1 / degree)));
  return last ? Math.log(last.ms / first.ms) / Math.log(last.repeats / first.repeats) : 1;
}

/**
 * Whether the time grows as stated, and else how it does.
 * @param {RegExp} regex
 * @param {string[]} pieces
 * @param {number | null} degree
 * @param {number} enough
 */
function grows(regex, pieces, degree, enough) {
  if (degree) {
    const seen = exponent(regex, pieces, degree, enough);
    return seen > degree - 0.5 || `the exponent is ${seen.toFixed(1)}`;
  }
  const [first, last] = timings(regex, pieces, enough, (repeats) => (repeats < 64 ? repeats + 1 : 2 * repeats));
  const factor = last ? (last.ms / first.ms) ** (1 / (last.repeats - first.repeats)) : 1;
  return factor > 1.5 || `a repeat multiplies the time by ${factor.toFixed(2)}`;
}

/** @type {Map<string, number>} */
const counts = new Map();
const count = (/** @type {string} */ what) => counts.set(what, (counts.get(what) ?? 0) + 1);
/** @type {{polyrex: number[], recheck: number[]}} */
const times = { polyrex: [], recheck: [] };

/** @param {Source} source */
async function check(source) {
  const start = performance.now();
  /** @type {Verdict | undefined} */
  const verdict = await ask({ ...source, op: "backtracking" });
  if (!verdict) return;
  times.polyrex.push(performance.now() - start);
  const { status, attack, ms } = await recheck(source);
  times.recheck.push(ms);
  count(`polyrex ${verdict.growth}, recheck ${status}`);

  const disputed = verdict.growth === "linear" && attack;
  const pieces = disputed ? [...attack.pumps.flatMap((it) => [it.prefix, it.pump]), attack.suffix] : verdict.slow_text;
  if (!pieces) return;
  const whose = disputed ? "recheck's text for a linear pattern" : `${verdict.growth} slow text`;
  const request = { ...source, op: "translate", to: "ecmascript" };
  const translated = (await ask(request)) ?? (await ask({ ...request, match_only: true }));
  if (!translated) return void count(`${whose}: no translation`);
  const [regex, degree] = [new RegExp(translated.pattern, translated.flags), disputed ? 2 : verdict.degree];
  const outcome = grows(regex, pieces, degree, LONG_ENOUGH[0]) === true || grows(regex, pieces, degree, LONG_ENOUGH[1]);
  count(`${whose}: ${outcome === true ? "grows" : "does not grow"} as stated`);
  if (disputed || outcome !== true) console.log(JSON.stringify({ ...source, ...verdict, pieces, outcome }));
}

const sources = files.flatMap(records).map(({ flavor, pattern, flags }) => JSON.stringify({ flavor, pattern, flags }));
for (const source of new Set(sources)) await check(JSON.parse(source));

for (const [what, number] of [...counts].sort()) console.log(String(number).padStart(6), what);
for (const [who, all] of Object.entries(times)) {
  all.sort((a, b) => a - b);
  const at = (/** @type {number} */ share) => all[Math.floor(share * (all.length - 1))].toFixed(2);
  console.log(`${who}: ${all.length} patterns, median ${at(0.5)} ms, 99th percentile ${at(0.99)} ms, slowest ${at(1)} ms`);
}
// recheck keeps its worker running.
process.exit();
