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

/** A space is part of a term if it is escaped, or within quotation marks that start a value. */
const TERM = /(?:\\.|(?<=(?:^|\s)[-~]?|[:,*])"(?:\\.|[^"\\])*"|\S)+/gs;

/** @type {(query: string) => string[]} */
export const termsOf = (query) => query.match(TERM) ?? [];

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
 * A search for what the words of a query mean, if it is no more than words.
 * @param {string} query
 */
export function asMeaning(query) {
  const words = query.replaceAll("_", " ").trim();
  return words && !/[:"*\\]|(^|\s)[-~(]/.test(words) ? `about:"${words}"` : null;
}

const SORT = /^([-~]?)(?:sort|order):(.*?)(?:,(asc|desc))?$/i;

/**
 * The query's sorts, each as it would follow `sort:`, or with `-` before it if it is turned round.
 * @param {string} query
 */
export const sortsOf = (query) =>
  termsOf(query.toLowerCase()).flatMap((term) => {
    const [, sign, style, direction] = SORT.exec(term) ?? [];
    if (style === undefined) return [];
    if (!direction) return sign === "-" ? `-${style}` : style;
    return `${style},${(direction === "asc") === (sign === "-") ? "desc" : "asc"}`;
  });

/**
 * Replaces the query's sorts by one, or by none.
 * @param {string} query
 * @param {string} sort
 */
export function withSort(query, sort) {
  const rest = termsOf(query).filter((term) => !SORT.test(term));
  return [...rest, ...(sort ? [`sort:${sort}`] : [])].join(" ");
}

/**
 * Takes out the terms that fit a pattern and that every result must meet, so not those in brackets
 * or beside an `or`.
 * @param {string} query
 * @param {RegExp} pattern
 */
export function takeRequired(query, pattern) {
  const terms = termsOf(query);
  const depths = depthsOf(terms);
  const isChoice = hasAlternatives(terms);
  /** @type {(term: string, at: number) => boolean} */
  const isTaken = (term, at) => !isChoice && depths[at] === 0 && pattern.test(term);
  const rest = terms.filter((term, at) => !isTaken(term, at));
  return { taken: terms.filter(isTaken), rest: rest.join(" ") };
}

/**
 * Gives `sort:random` a seed, so that later pages and next and previous keep to one shuffle.
 * @param {string} query
 */
export function withSeed(query) {
  const seed = Math.floor(Math.random() * 1e6);
  return query.replace(/(?<=^|\s)-?(sort|order):random(?=[\s,]|$)/i, `$&:${seed}`);
}

/** @param {string} query */
export const withoutSeed = (query) =>
  query.replace(/(?<=(^|\s)-?(sort|order):random):\d+(?=[\s,]|$)/i, "");

/**
 * Within how many brackets each term stands.
 * @param {string[]} terms
 */
function depthsOf(terms) {
  let depth = 0;
  return terms.map((term) => (depth += /^[-~]?\($/.test(term) ? 1 : term === ")" ? -1 : 0));
}

/**
 * Whether there is an `or` outside all brackets, where one more term would join only its last side.
 * @param {string[]} terms
 */
function hasAlternatives(terms) {
  const depths = depthsOf(terms);
  return terms.some((term, at) => term.toLowerCase() === "or" && depths[at] === 0);
}
