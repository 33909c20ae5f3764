// Buttons, and links that look like them.

import { assign, h } from "./dom.js";
import { icon } from "./icons.js";

/** @import { Properties } from "./dom.js" */
/** @import { IconName } from "./icons.js" */

/**
 * An address to follow, or a function to run.
 * @typedef {string | (() => void)} Action
 */

/** @typedef {{ icon?: IconName, tone?: "primary" | "quiet" | "danger" } & Properties} ButtonOptions */

/**
 * @param {string} label
 * @param {Action} action
 * @param {ButtonOptions} [options]
 */
export function button(label, action, { icon: name, tone, ...properties } = {}) {
  const element = control(action, { class: "button", "data-tone": tone, ...properties });
  if (name) element.append(icon(name));
  element.append(h("span", label));
  return element;
}

/**
 * @param {IconName} name
 * @param {string} label
 * @param {Action} action
 * @param {Properties} [properties]
 */
export function iconButton(name, label, action, properties) {
  const naming = { title: label, "aria-label": label };
  const element = control(action, { class: "icon-button", ...naming, ...properties });
  element.append(icon(name));
  return element;
}

/**
 * A Next or Previous button, of which every click counts, however quick.
 * @param {"left" | "right"} side
 * @param {string} label
 * @param {() => unknown} step
 * @param {Properties} [properties]
 */
export const stepButton = (side, label, step, properties) =>
  iconButton(side, label, () => void step(), { "data-steps": true, ...properties });

/**
 * Marks an element as busy while a task runs, and refuses to start a second one meanwhile. Unlike
 * `disabled`, this leaves the keyboard's focus where it is.
 * @param {HTMLElement} element
 * @param {() => unknown} task
 */
export async function whileBusy(element, task) {
  if (element.hasAttribute("aria-disabled")) return;
  assign(element, { "aria-disabled": true });
  try {
    await task();
  } finally {
    assign(element, { "aria-disabled": null });
  }
}

/**
 * @param {Action} action
 * @param {Properties} properties
 * @returns {HTMLElement}
 */
function control(action, properties) {
  if (typeof action === "string") return h("a", { href: action }, properties);
  const element = h("button", { type: "button" }, properties);
  element.addEventListener("click", () => whileBusy(element, action));
  return element;
}
