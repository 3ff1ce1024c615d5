// All that the user has entered, and its form in the URL's fragment.

/**
 * @typedef {object} State
 * @property {string} pattern
 * @property {string} flags
 * @property {string} template Empty for none.
 * @property {string[]} texts
 * @property {string[]} hidden The flavors that are turned off.
 * @property {string} from The flavor to translate from.
 * @property {string} alphabet That of the translations, or empty for all characters.
 * @property {boolean} matchOnly
 */

const DEFAULT_SOURCE = "java";
const EXAMPLE = new URLSearchParams([
  ["pattern", String.raw`(\w+)-(\d+)$`],
  ["text", "café-42"],
  ["text", "item-7\n"],
]);

/**
 * @param {string} fragment With its `#`, or empty.
 * @returns {State}
 */
export function fromFragment(fragment) {
  const fields = fragment.length > 1 ? new URLSearchParams(fragment.slice(1)) : EXAMPLE;
  return {
    pattern: fields.get("pattern") ?? "",
    flags: fields.get("flags") ?? "",
    template: fields.get("template") ?? "",
    texts: fields.getAll("text"),
    hidden: fields.getAll("hide"),
    from: fields.get("from") ?? DEFAULT_SOURCE,
    alphabet: fields.get("alphabet") ?? "",
    matchOnly: fields.has("match-only"),
  };
}

/** @param {State} state */
export function toFragment(state) {
  const fields = new URLSearchParams({ pattern: state.pattern });
  if (state.flags) fields.set("flags", state.flags);
  if (state.template) fields.set("template", state.template);
  for (const text of state.texts) fields.append("text", text);
  for (const flavor of state.hidden) fields.append("hide", flavor);
  if (state.from !== DEFAULT_SOURCE) fields.set("from", state.from);
  if (state.alphabet) fields.set("alphabet", state.alphabet);
  if (state.matchOnly) fields.set("match-only", "1");
  return `#${fields}`;
}
