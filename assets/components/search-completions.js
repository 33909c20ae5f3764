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

  const found = key
    ? await valuesOf(key, typed)
    : [...(await tagsFor(typed)), ...(items.length === 0 ? keysFor(keys, typed) : [])];
  return found.map(({ value, content }) => ({ value: done + value, content }));
}

/** @param {string} typed */
async function tagsFor(typed) {
  const found = await completeTag(typed);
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
const described = (value, description) => ({
  value,
  content: [h("span.code", value), h("span.muted.truncated", description)],
});
