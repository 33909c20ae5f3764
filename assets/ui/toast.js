// Short notices at the foot of the window.

import { button, iconButton } from "./buttons.js";
import { h } from "./dom.js";
import { messageOf } from "./format.js";
import { icon } from "./icons.js";

const PLAIN_MILLISECONDS = 4000;
const OFFER_MILLISECONDS = 20_000;
const MILLISECONDS_A_LETTER = 70;

export const toastRegion = h("div.toasts", { "aria-live": "polite" });

/**
 * Reports success. It takes the place of the notice before it.
 * @param {string} message
 * @param {{ label: string, run: () => unknown }} [offer] A button, such as Undo.
 */
export function toast(message, offer) {
  const element = h("div.toast", h("p", message), offer && button(offer.label, offer.run));
  toastRegion.replaceChildren(element);
  const toRead = Math.max(PLAIN_MILLISECONDS, message.length * MILLISECONDS_A_LETTER);
  setTimeout(() => element.remove(), offer ? OFFER_MILLISECONDS : toRead);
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
