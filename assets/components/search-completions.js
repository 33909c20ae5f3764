// Completes the term under the caret: a tag, a search key, or one of a key's values.

import { searches } from "../api/native.js";
import { h } from "../ui/dom.js";
import { escapeName, unescapeName } from "./query.js";
import { completeTag } from "./tag-names.js";

/** @import { SearchKey } from "../api/types.js" */
/** @import { Completion } from "../ui/completion.js" */

const KEYS_OFFERED = 4;

/** @type {SearchKey[] | undefined} */
let cachedKeys;

export async function searchKeys() {
  cachedKeys ??= (await searches.keys()).results;
  return cachedKeys;
}

/**
 * @param {string} term What has been typed of it.
 * @returns {Promise<Completion[]>} Each value replaces the term, and ends in a space if it is whole.
 */
export async function completeTerm(term) {
  const keys = await searchKeys();
  const sign = /^[-~]/.test(term) ? term[0] : "";
  const text = term.slice(sign.length);
  const key = keys.find(({ name }) => text.toLowerCase().startsWith(`${name}:`));
  const keyPrefix = key ? `${key.name}:` : "";

  // Of a list such as `a,b`, only the last item is being typed.
  const items = text.slice(keyPrefix.length).split(/(?<!\\),/);
  const typed = unescapeName(items.pop() ?? "");
  const done = sign + keyPrefix + items.map((item) => `${item},`).join("");

  const [literal, found] = await Promise.all([
    namesWithMarks(term, sign, typed),
    key ? valuesOf(key, typed) : tagsFor(typed),
  ]);
  if (!key && items.length === 0) found.push(...keysFor(keys, typed));
  const all = [
    ...literal,
    ...found.map(({ value, content }) => ({ value: done + value, content })),
  ];
  return [...new Map(all.map((completion) => [completion.value, completion])).values()];
}

/**
 * What looks like a sign, an escape or a list may be part of a name: `-_-`, `\o/`, `a,b`.
 * @param {string} term
 * @param {string} sign
 * @param {string} typed What is left of the term when those marks are given their meaning.
 */
async function namesWithMarks(term, sign, typed) {
  const found = [...new Set(["", sign])].map(async (prefix) => {
    const name = term.slice(prefix.length);
    if (name === typed) return [];
    const tags = await tagsFor(name, { inside: false });
    return tags.map(({ value, content }) => ({ value: prefix + value, content }));
  });
  return (await Promise.all(found)).flat();
}

/**
 * @param {string} typed
 * @param {{ inside?: boolean }} [options]
 */
async function tagsFor(typed, options) {
  const found = await completeTag(typed, options);
  return found.map(({ value, content }) => ({ value: `${escapeName(value)} `, content }));
}

/**
 * @param {SearchKey[]} keys
 * @param {string} typed
 */
function keysFor(keys, typed) {
  if (typed === "") return [];
  return startingWith(keys, typed)
    .slice(0, KEYS_OFFERED)
    .map(({ name, description }) => described(`${name}:`, description));
}

/**
 * @param {SearchKey} key
 * @param {string} typed
 */
async function valuesOf(key, typed) {
  if (key.name === "tag") return tagsFor(typed);
  return startingWith(key.values, typed).map(({ name, description }) =>
    described(`${name} `, description),
  );
}

/** @type {<T extends { name: string }>(list: T[], typed: string) => T[]} */
const startingWith = (list, typed) =>
  list.filter(({ name }) => name.startsWith(typed.toLowerCase()));

/** @type {(value: string, description: string | null) => Completion} */
export const described = (value, description) => ({
  value,
  content: [h("span.code", value), h("span.muted.truncated", description)],
});
