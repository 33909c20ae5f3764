// Keyboard shortcuts: tables of keys, which also make the list that `?` shows.

import { h } from "./dom.js";
import { isTypingAhead, isWaiting, keepPress } from "./type-ahead.js";

/**
 * @typedef {object} Shortcut
 * @property {string[]} keys Each as in "f", "ArrowLeft", "Alt+1", or the sequence "g p".
 * @property {string} label
 * @property {(key: string) => unknown} run
 * @property {boolean} [allowed] False hides it from the list and switches it off.
 * @property {HTMLInputElement} [alsoIn] A text field in which it works too, while that is empty.
 * @property {boolean} [early] Whether it counts if it was pressed before the page showed.
 */

const SEQUENCE_MILLISECONDS = 1500;

/** Keys that only move about. These alone repeat while they are held, and all count when early. */
const MOVING_KEY = /^(Arrow\w+|Page\w+|Space|[-+=,.])$/;

/** @type {WeakSet<Shortcut>} Those whose last run has not ended. */
const running = new WeakSet();

/**
 * @param {() => Shortcut[]} shortcuts
 * @returns {(event: KeyboardEvent) => void} A keydown listener.
 */
export function shortcutListener(shortcuts) {
  let last = { key: "", time: 0 };
  return (event) => {
    if (event.defaultPrevented || event.isComposing) return;
    const key = keyName(event);
    const follows = event.timeStamp - last.time < SEQUENCE_MILLISECONDS;
    const candidates = follows ? [`${last.key} ${key}`, key] : [key];
    last = { key, time: event.timeStamp };

    const usable = shortcuts().filter((shortcut) => applies(shortcut, event));
    for (const candidate of candidates) {
      const shortcut = usable.find(({ keys }) => keys.includes(candidate));
      if (!shortcut) continue;
      event.preventDefault();
      const isMeant = !event.repeat && (shortcut.early || !replayed.has(event));
      if (MOVING_KEY.test(key)) shortcut.run(candidate);
      else if (isMeant) runOnce(shortcut, candidate);
      return;
    }
  };
}

/**
 * @param {Shortcut} shortcut
 * @param {string} key
 */
async function runOnce(shortcut, key) {
  if (running.has(shortcut)) return;
  running.add(shortcut);
  try {
    await shortcut.run(key);
  } finally {
    running.delete(shortcut);
  }
}

/**
 * Takes a key that is pressed while the next page is on its way, if that page should have it.
 * @param {KeyboardEvent} event
 * @param {Shortcut[]} shortcuts Those of the page that is leaving, which the next may share.
 */
export function keepForNextPage(event, shortcuts) {
  const { target } = event;
  if (!isWaiting() || event.isComposing) return;
  if (target instanceof Element && target.closest("dialog[open]")) return;

  const key = keyName(event);
  const shortcut = shortcuts.find((it) => it.keys.includes(key) && applies(it, event));
  const isTyping = isTypingAhead() || shortcuts.some(({ alsoIn }) => alsoIn === target);
  const moves = !isTyping && MOVING_KEY.test(key);
  const isText = key.length === 1 || ["Space", "Enter", "Backspace"].includes(key);
  if (!(isTyping ? isText || shortcut : shortcut && (moves || shortcut.early))) return;

  event.preventDefault();
  event.stopImmediatePropagation();
  // A key that is held must stop working when it is let go.
  if (!event.repeat) keepPress({ moves, replay: (arrived) => replay(event, arrived) });
}

/** @type {WeakSet<Event>} */
const replayed = new WeakSet();

/**
 * Presses a key again. On a page that it was not meant for, it only writes.
 * @param {KeyboardEvent} original
 * @param {boolean} arrived
 */
function replay({ key, code, ctrlKey, altKey, shiftKey, metaKey }, arrived) {
  const target = document.activeElement ?? document.body;
  const pressed = { key, code, ctrlKey, altKey, shiftKey, metaKey };
  const event = new KeyboardEvent("keydown", { ...pressed, bubbles: true, cancelable: true });
  replayed.add(event);
  if (arrived && !target.dispatchEvent(event)) return;

  const isBox = target instanceof HTMLInputElement || target instanceof HTMLTextAreaElement;
  if (!isBox || target.selectionStart === null || ctrlKey || altKey || metaKey) return;
  if (key === "Backspace") target.value = target.value.slice(0, -1);
  else if (key === "Enter") target.value += target instanceof HTMLInputElement ? " " : "\n";
  else if (key.length === 1) target.value += key;
  target.dispatchEvent(new Event("input", { bubbles: true }));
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
function keyName({ key, code, ctrlKey, altKey, shiftKey, metaKey }) {
  // Alt changes the character that a digit's key gives on some keyboards.
  if (altKey && !metaKey)
    return `Alt+${shiftKey ? "Shift+" : ""}${code.replace(/^(Digit|Key)/, "")}`;
  if (ctrlKey || metaKey) return `Ctrl+${key}`;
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
