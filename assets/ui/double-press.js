// Makes a double click, or an Enter that is held down, act once. The second press would land on
// whatever has taken the first one's place: the next pair, the next row, a dialog's Delete.

import { isWaiting, keepPress } from "./type-ahead.js";

const DOUBLE_TAP_MILLISECONDS = 350;
const DOUBLE_TAP_PIXELS = 24;

/** @type {{ event: MouseEvent, control: Element | null } | null} */
let last = null;

export function guardAgainstDoublePresses() {
  addEventListener("click", guardClick, { capture: true });
  addEventListener("keydown", guardEnter, { capture: true });
}

/** @param {MouseEvent} event */
function guardClick(event) {
  const control = event.target instanceof Element ? event.target.closest("button") : null;
  if (control?.hasAttribute("data-steps")) return keepStep(event, control);
  if (!last || !isSecondClick(event, last.event)) last = { event, control };
  else if (control && control !== last.control) swallow(event);
}

/** @param {KeyboardEvent} event */
function guardEnter(event) {
  const writesLines = event.target instanceof HTMLTextAreaElement;
  if (event.repeat && event.key === "Enter" && !writesLines) swallow(event);
}

/**
 * Each click on a Next or Previous button counts, also one that comes before its page.
 * @param {MouseEvent} event
 * @param {HTMLElement} control
 */
function keepStep(event, control) {
  if (!isWaiting()) return;
  swallow(event);
  const selector = `[data-steps][aria-label="${CSS.escape(control.ariaLabel ?? "")}"]`;
  const replay = () => {
    const successor = document.querySelector(selector);
    if (successor instanceof HTMLElement) successor.click();
  };
  keepPress({ moves: true, replay });
}

/**
 * @param {MouseEvent} event
 * @param {MouseEvent} before
 */
function isSecondClick(event, before) {
  if (event.detail > 1) return true;
  // Not every phone counts taps.
  if (!(event instanceof PointerEvent) || event.pointerType !== "touch") return false;
  const distance = Math.hypot(event.clientX - before.clientX, event.clientY - before.clientY);
  const pause = event.timeStamp - before.timeStamp;
  return pause < DOUBLE_TAP_MILLISECONDS && distance < DOUBLE_TAP_PIXELS;
}

/** @param {Event} event */
function swallow(event) {
  event.preventDefault();
  event.stopImmediatePropagation();
}
