// Reads and rewrites search queries, a term at a time. The server alone decides what one means.

/**
 * Spells a name so that a search takes it literally.
 * @param {string} name
 */
export function escapeName(name) {
  const escaped = name.replace(/[\\:*,."]/g, "\\$&");
  return /^[-~]|^(or|\(|\))$/i.test(name) ? `\\${escaped}` : escaped;
}

/** @param {string} text */
export const unescapeName = (text) => text.replace(/\\(.?)/g, "$1");

/** @param {string} query */
export const termsOf = (query) => query.split(/\s+/).filter(Boolean);

/**
 * Narrows a query by a term. Its opposite is taken out, since the two together would find nothing.
 * @param {string} query
 * @param {string} term
 */
export function withTerm(query, term) {
  const opposite = term.startsWith("-") ? term.slice(1) : `-${term}`;
  const terms = termsOf(query);
  if (hasAlternatives(terms)) return `( ${query.trim()} ) ${term}`;
  return [...terms.filter((other) => other !== term && other !== opposite), term].join(" ");
}

/**
 * The value of the first term that has one of these keys.
 * @param {string} query
 * @param {string[]} keys
 */
export function valueOfKey(query, keys) {
  const term = termsOf(query).find((term) => hasKey(term, keys));
  return term?.slice(term.indexOf(":") + 1) ?? "";
}

/**
 * Replaces the terms that have one of these keys by one with the first key, or by none.
 * @param {string} query
 * @param {string[]} keys
 * @param {string} value
 */
export function withKey(query, keys, value) {
  const rest = termsOf(query).filter((term) => !hasKey(term, keys));
  return value ? withTerm(rest.join(" "), `${keys[0]}:${value}`) : rest.join(" ");
}

/**
 * Gives `sort:random` a seed, so that later pages and next and previous keep to one shuffle.
 * @param {string} query
 */
export function withSeed(query) {
  const seed = Math.floor(Math.random() * 1e6);
  return query.replace(/(?<=^|\s)(sort|order):random(?=\s|$)/i, `$&:${seed}`);
}

/** @type {(term: string, keys: string[]) => boolean} */
const hasKey = (term, keys) => keys.some((key) => term.toLowerCase().startsWith(`${key}:`));

/**
 * Whether there is an `or` outside all brackets, where one more term would join only its last side.
 * @param {string[]} terms
 */
function hasAlternatives(terms) {
  let depth = 0;
  for (const term of terms) {
    if (term === "(" || term === "-(") depth += 1;
    else if (term === ")") depth -= 1;
    else if (term.toLowerCase() === "or" && depth === 0) return true;
  }
  return false;
}
