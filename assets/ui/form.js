// Forms that show a failure in place, and keep what was typed.

import { whileBusy } from "./buttons.js";
import { fill, h } from "./dom.js";
import { errorNotice } from "./layout.js";

/** @import { Child } from "./dom.js" */
/** @import { Field } from "./fields.js" */

/**
 * @template V
 * @typedef {{ [K in keyof V]: Field<V[K]> }} Fields
 */

/**
 * @template V
 * @typedef {object} FormOptions
 * @property {Fields<V>} fields
 * @property {Partial<NoInfer<V>>} [values] What the fields start with.
 * @property {Child} [intro]
 * @property {string} submit The button's label.
 * @property {"primary" | "plain" | "danger"} [tone]
 * @property {Child} [actions] More buttons.
 * @property {(values: V) => unknown} onSubmit
 * @property {(error: unknown) => Child | Promise<Child>} [explain] Shows a failure.
 */

/**
 * @template V
 * @param {FormOptions<V>} options
 */
export function form(options) {
  const { fields, values = {}, tone = "primary", explain = errorNotice } = options;
  const problem = h("div.form-problem");
  const submit = h("button.button", { type: "submit", "data-tone": tone }, options.submit);
  const element = h(
    "form.form",
    options.intro,
    entriesOf(fields).map(([, field]) => field.element),
    problem,
    h("div.form-actions", options.actions, submit),
  );
  writeFields(fields, values);

  async function send() {
    fill(problem);
    try {
      await options.onSubmit(readFields(fields));
    } catch (error) {
      fill(problem, await explain(error));
      problem.scrollIntoView({ block: "nearest" });
    }
  }

  element.addEventListener("submit", (event) => {
    event.preventDefault();
    whileBusy(submit, send);
  });
  element.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) element.requestSubmit();
  });
  return element;
}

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
