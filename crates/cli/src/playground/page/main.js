// Keeps the controls, the URL's fragment and the answers in step.

/** @import { Backtracking, Comparison, Matches, Translations } from "./api.js" */
/** @import { State } from "./state.js" */
import * as api from "./api.js";
import { findings } from "./findings.js";
import { reports } from "./growth.js";
import { fromFragment, toFragment } from "./state.js";
import { element, withEscapes, withoutEscapes } from "./text.js";
import * as views from "./views.js";

/** @typedef {{pattern: string, topic: unknown}} Question */

/**
 * @template {Element} T
 * @param {string} selector
 * @param {new () => T} type
 * @param {ParentNode} parent
 */
function find(selector, type, parent = document) {
  const node = parent.querySelector(selector);
  if (!(node instanceof type)) throw new Error(`the page lacks ${selector}`);
  return node;
}

const pattern = find("#pattern", HTMLTextAreaElement);
const flags = find("#flags", HTMLInputElement);
const template = find("#template", HTMLInputElement);
const from = find("#from", HTMLSelectElement);
const alphabet = find("#alphabet", HTMLSelectElement);
const matchOnly = find("#match-only", HTMLInputElement);
const toggleAll = find("#toggle-all", HTMLButtonElement);
const addText = find("#add-text", HTMLButtonElement);
const [status, matches, rejections, texts, differences, translations, growth] =
  ["status", "matches", "rejections", "texts", "differences", "translations", "growth"]
    .map((id) => find(`#${id}`, HTMLElement));

/** A text's field, and the answers beneath it. */
class TextRow {
  /** @param {string} text */
  constructor(text) {
    const copy = document.importNode(find("#text-row", HTMLTemplateElement).content, true);
    this.root = find(".trial", HTMLElement, copy);
    this.field = find("textarea", HTMLTextAreaElement, copy);
    this.escapes = find("input", HTMLInputElement, copy);
    this.remove = find("button", HTMLButtonElement, copy);
    this.cards = find(".cards", HTMLElement, copy);
    this.escapes.checked = text.includes("\r") || text.endsWith("\n");
    this.write(text);

    this.field.addEventListener("input", () => this.guardEscapes());
    this.escapes.addEventListener("input", () =>
      this.write(this.escapes.checked ? this.field.value : withoutEscapes(this.field.value)));
    this.remove.addEventListener("click", () => removeRow(this));
  }

  get text() {
    return this.escapes.checked ? withoutEscapes(this.field.value) : this.field.value;
  }

  /** @param {string} text */
  write(text) {
    this.field.value = this.escapes.checked ? withEscapes(text) : text;
    this.guardEscapes();
  }

  /** Browsers turn a carriage return in a field into a line feed, so it must stay an escape. */
  guardEscapes() {
    this.escapes.disabled = this.text.includes("\r");
  }

  /** @param {number} number */
  label(number) {
    const name = find(".name", HTMLLabelElement, this.root);
    name.textContent = this.root.ariaLabel = `Text ${number}`;
    name.htmlFor = this.field.id = `text-${number}`;
    this.remove.ariaLabel = `Remove text ${number}`;
  }
}

/** @type {TextRow[]} */
const rows = [];
/** @type {HTMLInputElement[]} */
const flavorBoxes = [];

/** @param {string} text */
function addRow(text) {
  const row = new TextRow(text);
  row.label(rows.push(row));
  texts.append(row.root);
  return row;
}

/** @param {TextRow} row */
function removeRow(row) {
  const place = rows.indexOf(row);
  rows.splice(place, 1);
  row.root.remove();
  rows.forEach((it, index) => it.label(index + 1));
  (rows[place]?.field ?? addText).focus();
  update();
}

/** @param {string} text */
function tryText(text) {
  addRow(text).field.focus();
  update();
}

/** @param {string} source */
function usePattern(source) {
  pattern.value = source;
  pattern.focus();
  update();
}

/** @param {string} message */
function announce(message) {
  if (status.textContent !== message) status.textContent = message;
}

/**
 * @param {Matches} reply
 * @param {Question} question
 */
function showMatches(reply, question) {
  rejections.replaceChildren(...views.rejections(reply.rejections, question.pattern));
  reply.texts.forEach((trial, place) =>
    rows[place].cards.replaceChildren(...views.cards(trial, question.pattern, template.value)));
  const asked = flavorBoxes.filter((box) => box.checked).length;
  const accepting = asked - reply.rejections.flatMap((it) => it.flavors).length;
  const disputed = reply.texts.filter((trial) => trial.answers.length > 1).length;
  const all = views.count(reply.texts.length, "text", "texts");
  const verdict = disputed ? `they differ on ${disputed} of ${all}` : `they agree on ${all}`;
  const accepted = `Accepted by ${accepting} of ${views.count(asked, "flavor", "flavors")}`;
  announce(accepting > 1 && reply.texts.length ? `${accepted}; ${verdict}` : accepted);
}

/** @param {string} reason */
function failure(reason) {
  return views.note("bad", `No answer: ${reason}`);
}

const askMatches = api.asker(matches, 40, showMatches, (reason) => {
  rejections.replaceChildren(element("div", "panel", failure(reason)));
  for (const row of rows) row.cards.replaceChildren();
  announce(`No answer: ${reason}`);
});
const askDifferences = api.asker(
  differences,
  200,
  (/** @type {Comparison} */ reply, /** @type {Question} */ question) =>
    differences.replaceChildren(...findings(reply, question.pattern, tryText)),
  (reason) => differences.replaceChildren(failure(reason)),
);
const askTranslations = api.asker(
  translations,
  200,
  (/** @type {Translations} */ reply, /** @type {Question} */ question) =>
    translations.replaceChildren(...views.translations(reply, question.pattern, announce)),
  (reason) => translations.replaceChildren(failure(reason)),
);
const askBacktracking = api.asker(
  growth,
  200,
  (/** @type {Backtracking} */ reply, /** @type {Question} */ question) =>
    growth.replaceChildren(...reports(reply, question.pattern, usePattern)),
  (reason) => growth.replaceChildren(failure(reason)),
);

/** @returns {State} */
function entered() {
  return {
    pattern: pattern.value,
    flags: flags.value,
    template: template.value,
    texts: rows.map((row) => row.text),
    hidden: flavorBoxes.filter((box) => !box.checked).map((box) => box.value),
    from: from.value,
    alphabet: alphabet.value,
    matchOnly: matchOnly.checked,
  };
}

/** @param {boolean} areRowsNew */
function ask(areRowsNew = false) {
  const state = entered();
  const source = { pattern: state.pattern, flags: state.flags };
  const flavors = flavorBoxes.filter((box) => box.checked).map((box) => box.value);
  toggleAll.textContent = state.hidden.length ? "Select all" : "Select none";
  const trials = { texts: state.texts, template: state.template || null };
  const translating = { from: state.from, match_only: state.matchOnly, alphabet: state.alphabet || null };
  const questions = {
    matches: { ...source, flavors, topic: { matches: trials } },
    differences: { ...source, flavors, topic: "differences" },
    translations: { ...source, topic: { translations: translating } },
    backtracking: { ...source, flavors, topic: "backtracking" },
  };
  askMatches(questions.matches, areRowsNew);
  askDifferences(questions.differences);
  askTranslations(questions.translations);
  askBacktracking(questions.backtracking);
}

let saving = 0;

function update() {
  // Browsers refuse to change the address very often.
  clearTimeout(saving);
  saving = window.setTimeout(() => history.replaceState(null, "", toFragment(entered())), 150);
  ask();
}

function load() {
  clearTimeout(saving);
  const state = fromFragment(location.hash);
  pattern.value = state.pattern;
  flags.value = state.flags;
  template.value = state.template;
  from.value = state.from;
  alphabet.value = state.alphabet;
  for (const menu of [from, alphabet]) menu.selectedIndex = Math.max(menu.selectedIndex, 0);
  matchOnly.checked = state.matchOnly;
  for (const box of flavorBoxes) box.checked = !state.hidden.includes(box.value);
  for (const row of rows.splice(0)) row.root.remove();
  state.texts.forEach(addRow);
  ask(true);
}

for (const flavor of await api.flavors()) {
  const box = Object.assign(element("input", ""), { type: "checkbox", value: flavor.name });
  const label = Object.assign(element("label", "", box, flavor.name), { title: flavor.reference });
  flavorBoxes.push(box);
  toggleAll.before(label);
  find("#flag-letters", HTMLElement).append(views.flagLetters(flavor));
  from.append(new Option(flavor.name));
}
toggleAll.addEventListener("click", () => {
  const isAnyOff = flavorBoxes.some((box) => !box.checked);
  for (const box of flavorBoxes) box.checked = isAnyOff;
  update();
});
addText.addEventListener("click", () => tryText(""));
document.addEventListener("input", update);
window.addEventListener("hashchange", load);
load();
