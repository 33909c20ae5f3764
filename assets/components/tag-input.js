// Controls for typing tags, with completion.

import { iconButton } from "../ui/buttons.js";
import { completionList } from "../ui/completion.js";
import { fill, h } from "../ui/dom.js";
import { labelled } from "../ui/fields.js";
import { termsOf } from "./query.js";
import { completeTag } from "./tag-names.js";

/** @import { Properties } from "../ui/dom.js" */
/** @import { Field, FieldOptions } from "../ui/fields.js" */

/**
 * A text input that hands over the names in it on Enter, or when a completion is chosen.
 * @param {(names: string[]) => void} onNames
 * @param {Properties} properties
 */
export function tagInput(onNames, properties) {
  const input = h("input", { type: "text", enterkeyhint: "done" }, properties);
  const element = h("div.input.tag-input", input);
  const completions = completionList(input, {
    frame: element,
    suggest: () => completeTag(input.value.split(/\s/).at(-1) ?? ""),
    accept: (name) => {
      input.value = input.value.replace(/\S*$/, () => name);
      commit();
    },
  });
  element.append(completions.element);

  function commit() {
    const names = termsOf(input.value);
    input.value = "";
    completions.close();
    if (names.length > 0) onNames(names);
  }

  input.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || event.isComposing || input.value === "") return;
    event.preventDefault();
    commit();
  });
  return { element, input, commit };
}

/**
 * A form's field for a set of tags, shown as chips.
 * @param {string} label
 * @param {FieldOptions} [options]
 * @returns {Field<string[]>}
 */
export function tagsField(label, { hint, allowed, ...properties } = {}) {
  /** @type {string[]} */
  let names = [];
  const chips = h("span.contents");
  const { element, input, commit } = tagInput((added) => show([...names, ...added]), properties);
  element.prepend(chips);

  /** @param {string[]} list */
  function show(list) {
    names = [...new Set(list)];
    fill(chips, names.map(chip));
  }

  /** @param {string} name */
  function chip(name) {
    const remove = () => {
      show(names.filter((other) => other !== name));
      input.focus();
    };
    return h("span.chip", h("span", name), iconButton("close", `Remove ${name}`, remove));
  }

  input.addEventListener("input", () => {
    if (/\s$/.test(input.value)) commit();
  });
  input.addEventListener("keydown", (event) => {
    if (event.key === "Backspace" && input.value === "") show(names.slice(0, -1));
  });
  return {
    label,
    element: labelled(label, input, { hint, allowed }, element),
    read: () => [...new Set([...names, ...termsOf(input.value)])],
    write: (list) => {
      input.value = "";
      show(list);
    },
  };
}
