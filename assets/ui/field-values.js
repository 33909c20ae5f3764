// The values of a set of fields: reading, writing and comparing them.

/** @import { Field } from "./fields.js" */

/**
 * @template V
 * @typedef {{ [K in keyof V]: Field<V[K]> }} Fields
 */

/**
 * @template V
 * @param {Fields<V>} fields
 * @returns {V}
 */
export function readFields(fields) {
  const entries = entriesOf(fields).map(([name, field]) => [name, field.read()]);
  return Object.fromEntries(entries);
}

/**
 * @template V
 * @param {Fields<V>} fields
 * @param {Partial<V>} values
 */
export function writeFields(fields, values) {
  for (const [name, field] of entriesOf(fields)) {
    const value = values[name];
    if (value !== undefined) field.write(value);
  }
}

/**
 * @template V
 * @param {Fields<V>} fields
 */
export const entriesOf = (fields) =>
  /** @type {[keyof V, Field<V[keyof V]>][]} */ (Object.entries(fields));

/**
 * @template V
 * @param {V} values
 * @param {V} others
 */
export const changedNames = (values, others) =>
  /** @type {(keyof V)[]} */ (Object.keys(values ?? {})).filter(
    (name) => !same(values[name], others[name]),
  );

/** @type {(a: unknown, b: unknown) => boolean} */
export const same = (a, b) =>
  a === b || (!(a instanceof File) && JSON.stringify(a) === JSON.stringify(b));

/**
 * The user's change to a value, made again on its newer state. A list keeps what others have put
 * into it since, and loses what they have taken out.
 * @template T
 * @param {T} mine
 * @param {T} base What the user started from.
 * @param {T} newer
 * @returns {T}
 */
export function rebased(mine, base, newer) {
  if (same(mine, base)) return newer;
  if (!Array.isArray(mine) || !Array.isArray(base) || !Array.isArray(newer)) return mine;
  const [isMine, isOld, isNewer] = [mine, base, newer].map(membership);
  return /** @type {T} */ ([
    ...mine.filter((item) => isNewer(item) || !isOld(item)),
    ...newer.filter((item) => !isOld(item) && !isMine(item)),
  ]);
}

/** @param {unknown[]} list */
function membership(list) {
  const members = new Set(list.map((item) => JSON.stringify(item)));
  return (/** @type {unknown} */ item) => members.has(JSON.stringify(item));
}
