// Fields for passwords.

import { h } from "../ui/dom.js";
import { textField } from "../ui/fields.js";

/** @import { Field, FieldOptions } from "../ui/fields.js" */

/** @param {string} label */
export const presentPasswordField = (label) =>
  textField(label, { type: "password", required: true, autocomplete: "current-password" });

/**
 * A password that is typed twice, since a slip in it would lock its owner out.
 * @param {string} label
 * @returns {Field<string>}
 */
export function newPasswordField(label) {
  /** @type {FieldOptions} */
  const options = { type: "password", required: true, autocomplete: "new-password" };
  const [first, second] = [textField(label, options), textField(`${label} again`, options)];
  const element = h("div.contents", first.element, second.element);
  element.addEventListener("input", () => {
    const problem = first.read() === second.read() ? "" : "The two passwords differ.";
    second.element.querySelector("input")?.setCustomValidity(problem);
  });
  return {
    label,
    element,
    read: first.read,
    write: (text) => [first, second].forEach((field) => field.write(text)),
  };
}
