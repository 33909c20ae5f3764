// How typed text becomes the names of tags, pools and categories, which hold no spaces.

import { termsOf } from "./query.js";

/** A comma divides names, except in `tokyo,_japan` and `10,000`. */
const COMMA = /([,，](?!_|(?<=\d,)\d{3}(?!\d)))/;

/**
 * One name, with `_` between its words.
 * @param {string} text
 */
export const nameOf = (text) => termsOf(text).join("_");

/**
 * A pool's name as it is shown: with spaces between its words.
 * @param {string} name
 */
export const spaced = (name) => name.replace(/(?<=[^_])_(?=[^_])/g, " ");

/**
 * Names between commas, as in a sidecar. Without a comma, each word is a name.
 * @param {string} text
 * @param {(word: string) => boolean} [exists] A word that is a name already keeps its commas.
 */
export function namesIn(text, exists = () => false) {
  /** @type {string[][]} The words between each two commas. */
  const phrases = [[]];
  for (const word of termsOf(text)) {
    const [, body, comma] = /^(.*?)(,?)$/s.exec(word) ?? [];
    const isWhole = hasInnerComma(body) && exists(body);
    const parts = isWhole ? [body, comma].filter(Boolean) : word.split(COMMA);
    parts.forEach((part, at) => (at % 2 ? phrases.push([]) : part && phrases.at(-1)?.push(part)));
  }
  if (phrases.length === 1) return phrases[0];
  // The space in `artist: ada lune` is no part of the name.
  return phrases.map((words) => nameOf(words.join(" ").replace(/^(\w+:) /, "$1"))).filter(Boolean);
}

/** @param {string} word */
export const hasInnerComma = (word) => /.[,，]./.test(word);

/**
 * Where the name that is being typed at the end of the text starts.
 * @param {string} text
 */
export function startOfLastName(text) {
  const parts = text.split(COMMA);
  return parts.length > 1 ? text.length - (parts.at(-1)?.length ?? 0) : text.search(/\S*$/);
}
