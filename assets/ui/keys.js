// Keyboard shortcuts: tables of keys, which also make the list that `?` shows.

import { h } from "./dom.js";

/**
 * @typedef {object} Shortcut
 * @property {string[]} keys Each as in "f", "ArrowLeft", "Alt+1", or the sequence "g p".
 * @property {string} label
 * @property {(key: string) => unknown} run
 * @property {boolean} [allowed] False hides it from the list and switches it off.
 * @property {HTMLInputElement} [alsoIn] A text field in which it works too, while that is empty.
 */

const SEQUENCE_MILLISECONDS = 1500;

/**
 * @param {() => Shortcut[]} shortcuts
 * @returns {(event: KeyboardEvent) => void} A keydown listener.
 */
export function shortcutListener(shortcuts) {
  let last = { key: "", time: 0 };
  return (event) => {
    if (event.defaultPrevented || event.isComposing || event.metaKey) return;
    const key = keyName(event);
    const follows = event.timeStamp - last.time < SEQUENCE_MILLISECONDS;
    const candidates = follows ? [`${last.key} ${key}`, key] : [key];
    last = { key, time: event.timeStamp };

    const usable = shortcuts().filter((shortcut) => applies(shortcut, event));
    for (const candidate of candidates) {
      const shortcut = usable.find(({ keys }) => keys.includes(candidate));
      if (!shortcut) continue;
      event.preventDefault();
      shortcut.run(candidate);
      return;
    }
  };
}

/** @type {Record<string, string>} */
const KEY_CAPS = {
  ArrowLeft: "←",
  ArrowRight: "→",
  ArrowUp: "↑",
  ArrowDown: "↓",
  Escape: "Esc",
  Delete: "Del",
};

/** @param {string} key As in a shortcut's `keys`. */
export const keyCaps = (key) =>
  h(
    "span.key-caps",
    key.split(/ |\+(?=.)/).map((part) => h("kbd", KEY_CAPS[part] ?? part)),
  );

/** @param {KeyboardEvent} event */
function keyName({ key, code, ctrlKey, altKey, shiftKey }) {
  // Alt changes the character that a digit's key gives on some keyboards.
  if (altKey) return `Alt+${code.replace("Digit", "")}`;
  if (ctrlKey) return `Ctrl+${key}`;
  if (key === " ") return "Space";
  return shiftKey && key.length > 1 ? `Shift+${key}` : key;
}

/**
 * @param {Shortcut} shortcut
 * @param {KeyboardEvent} event
 */
function applies({ allowed = true, alsoIn }, { target, key }) {
  if (!allowed || !(target instanceof HTMLElement)) return false;
  if (target.matches("input[type=checkbox], input[type=radio], button, a, summary")) {
    const presses = key === "Enter" || (key === " " && !target.matches("a"));
    return !presses && !(target.matches("[type=radio]") && key.startsWith("Arrow"));
  }
  if (target instanceof HTMLInputElement) return target === alsoIn && target.value === "";
  if (target instanceof HTMLVideoElement) return !key.startsWith("Arrow") && key !== " ";
  return !target.matches("textarea, select");
}
