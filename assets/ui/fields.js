// Form fields. Each reads and writes one value, whatever controls it is made of.

import { h, uniqueId } from "./dom.js";

/** @import { Child, Properties } from "./dom.js" */

/**
 * @template T
 * @typedef {object} Field
 * @property {HTMLElement} element
 * @property {string} label
 * @property {() => T} read
 * @property {(value: T) => void} write
 */

/**
 * Anything but these goes to the control as an attribute.
 * @typedef {{ hint?: Child, allowed?: boolean } & Properties} FieldOptions
 */

/**
 * Puts a label and a hint around a control. A field that is not allowed stays out of sight, and so
 * keeps the value that it was given.
 * @param {string} label
 * @param {HTMLElement} control
 * @param {FieldOptions} options
 * @param {HTMLElement} [frame] What holds the control, if it is not shown alone.
 */
export function labelled(label, control, { hint, allowed = true }, frame = control) {
  control.id = uniqueId();
  if (hint) control.setAttribute("aria-describedby", `${control.id}-hint`);
  return h(
    "div.field",
    { hidden: !allowed },
    h("label", { for: control.id }, label),
    frame,
    hint && h("p.hint", { id: `${control.id}-hint` }, hint),
  );
}

/**
 * @param {string} label
 * @param {HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement} control
 * @param {FieldOptions} options
 * @returns {Field<string>}
 */
function valueField(label, control, options) {
  return {
    label,
    element: labelled(label, control, options),
    read: () => control.value,
    write: (value) => (control.value = value),
  };
}

/**
 * @param {string} label
 * @param {FieldOptions} [options]
 */
export function textField(label, { hint, allowed, ...attributes } = {}) {
  const plain = { type: "text", autocomplete: "off", autocapitalize: "none" };
  return valueField(label, h("input.input", plain, attributes), { hint, allowed });
}

/**
 * @param {string} label
 * @param {FieldOptions} [options]
 */
export function textArea(label, { hint, allowed, ...attributes } = {}) {
  return valueField(label, h("textarea.input", { rows: 3 }, attributes), { hint, allowed });
}

/**
 * A list of words, typed with spaces between them.
 * @param {string} label
 * @param {FieldOptions} [options]
 * @returns {Field<string[]>}
 */
export function wordsField(label, options) {
  const text = textField(label, { spellcheck: "false", ...options });
  return {
    ...text,
    read: () => text.read().split(/\s+/).filter(Boolean),
    write: (words) => text.write(words.join(" ")),
  };
}

/**
 * @param {[value: string, label: string][]} choices
 * @param {Properties} [properties]
 */
export const select = (choices, properties = {}) =>
  h(
    "select.input",
    properties,
    choices.map(([value, label]) => h("option", { value }, label)),
  );

/**
 * @param {string} label
 * @param {[value: string, label: string][]} choices
 * @param {FieldOptions} [options]
 */
export const selectField = (label, choices, options = {}) =>
  valueField(label, select(choices), options);

/**
 * @param {string} label
 * @param {FieldOptions} [options]
 * @returns {Field<boolean>}
 */
export function checkField(label, { allowed = true, ...attributes } = {}) {
  const box = h("input", { type: "checkbox" }, attributes);
  return {
    label,
    element: h("label.check", { hidden: !allowed }, box, label),
    read: () => box.checked,
    write: (checked) => (box.checked = checked),
  };
}

/**
 * @param {string} label
 * @param {FieldOptions} [options]
 * @returns {Field<File | null>}
 */
export function fileField(label, { hint, allowed, ...attributes } = {}) {
  const input = h("input.input", { type: "file" }, attributes);
  return {
    label,
    element: labelled(label, input, { hint, allowed }),
    read: () => input.files?.[0] ?? null,
    write: () => (input.value = ""),
  };
}

/**
 * Any CSS colour as text, with a picker beside it.
 * @param {string} label
 * @param {FieldOptions} [options]
 * @returns {Field<string>}
 */
export function colorField(label, options = {}) {
  const text = h("input.input.code", { required: true, oninput: () => write(text.value) });
  const picker = h("input.input", {
    type: "color",
    "aria-label": `Pick the ${label.toLowerCase()}`,
    oninput: () => write(picker.value),
  });

  /** @param {string} color */
  function write(color) {
    text.value = color;
    if (/^#[\da-f]{6}$/i.test(color)) picker.value = color;
  }

  const element = labelled(label, text, options, h("div.row", picker, text));
  return { label, element, read: () => text.value, write };
}
