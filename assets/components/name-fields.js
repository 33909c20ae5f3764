// Fields for the names of a tag, a pool or a category, which show the names that they will make.

import { fill, h } from "../ui/dom.js";
import { textField } from "../ui/fields.js";
import { nameOf, namesIn } from "./typed-names.js";

/** @import { Field, FieldOptions } from "../ui/fields.js" */

/** @typedef {(name: string) => Promise<{ name: string, category: string } | undefined>} SplitPrefix */

/**
 * @param {string} label
 * @param {FieldOptions & { splitPrefix?: SplitPrefix }} [options]
 * @returns {Field<string>}
 */
export function nameField(label, { splitPrefix, ...options } = {}) {
  const hint = h("span");
  const text = textField(label, { required: true, spellcheck: "false", hint, ...options });
  const read = () => nameOf(text.read());
  async function show() {
    const typed = read();
    fill(hint, /\S\s+\S/.test(text.read()) ? saved([typed]) : "\u00a0");
    const split = await splitPrefix?.(typed).catch(() => undefined);
    if (split && typed === read()) {
      fill(hint, saved([split.name]), ` in the category ${split.category}`);
    }
  }
  text.element.addEventListener("input", show);
  show();
  return { ...text, read };
}

/**
 * @param {FieldOptions} [options]
 * @returns {Field<string[]>}
 */
export function aliasesField(options) {
  const hint = h("span", "Other names for it, with commas between them.");
  const text = textField("Aliases", { spellcheck: "false", hint, ...options });
  /** @type {string[]} */
  let present = [];
  const read = () =>
    text.read() === present.join(", ")
      ? present
      : namesIn(`${text.read()},`, (word) => present.includes(word));
  text.element.addEventListener("input", () => fill(hint, saved(read())));
  return {
    ...text,
    read,
    write(names) {
      present = names;
      text.write(names.join(", "));
    },
  };
}

/**
 * The `names` that the server takes, if the name or the aliases were changed.
 * @template {{ name?: string, aliases?: string[] }} C
 * @param {C} changes
 * @param {string[]} [present]
 */
export function withNames({ name, aliases, ...rest }, present = []) {
  if (!name && !aliases) return rest;
  return { ...rest, names: [name ?? present[0], ...(aliases ?? present.slice(1))] };
}

/** @param {string[]} names */
const saved = (names) =>
  names.length > 0 ? ["Saved as", names.map((name) => [" ", h("code", name)])] : "No aliases.";
