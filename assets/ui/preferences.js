// Small choices that this browser remembers.

/**
 * @template T
 * @param {string} name
 * @param {T} initial
 */
export function preference(name, initial) {
  const key = `pocketbooru:${name}`;
  return {
    /** @returns {T} */
    get: () => JSON.parse(localStorage.getItem(key) ?? "null") ?? initial,

    /** @param {T} value */
    set: (value) => localStorage.setItem(key, JSON.stringify(value)),
  };
}
