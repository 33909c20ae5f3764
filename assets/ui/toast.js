// Short notices at the foot of the window.

import { button, iconButton } from "./buttons.js";
import { h } from "./dom.js";
import { messageOf } from "./format.js";
import { icon } from "./icons.js";

const PLAIN_MILLISECONDS = 4000;
const UNDO_MILLISECONDS = 20_000;

export const toastRegion = h("div.toasts", { "aria-live": "polite" });

/** @type {(() => Promise<void>) | null} */
let lastUndo = null;

/**
 * Reports success. It takes the place of the notice before it.
 * @param {string} message
 * @param {() => Promise<unknown>} [undo]
 */
export function toast(message, undo) {
  if (undo) {
    lastUndo = async () => {
      lastUndo = null;
      element.remove();
      await undo();
    };
  }
  const element = h("div.toast", h("p", message), undo && button("Undo", undoLast));
  toastRegion.replaceChildren(element);
  setTimeout(() => element.remove(), undo ? UNDO_MILLISECONDS : PLAIN_MILLISECONDS);
}

/** Takes back the last action that offered it, even after its notice has gone. */
export async function undoLast() {
  await lastUndo?.();
}

/**
 * Reports a failure that has no better place. It stays until it is dismissed.
 * @param {unknown} error
 */
export function toastError(error) {
  const dismiss = iconButton("close", "Dismiss", () => toastRegion.replaceChildren());
  toastRegion.replaceChildren(
    h("div.toast", { role: "alert" }, icon("alert"), h("p", messageOf(error)), dismiss),
  );
}
