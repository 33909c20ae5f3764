// Modal dialogs.

import { iconButton } from "./buttons.js";
import { h, uniqueId } from "./dom.js";
import { storeDrafts } from "./drafts.js";
import { form } from "./form.js";
import { navigationEvents } from "./navigation.js";

/** @import { Child } from "./dom.js" */
/** @import { FormOptions } from "./form.js" */

/**
 * Shows a dialog until it is closed or the user leaves the page.
 * @param {HTMLDialogElement} dialog
 */
export function showModal(dialog) {
  const close = () => dialog.close();
  navigationEvents.addEventListener("arrive", close);
  dialog.addEventListener("close", () => {
    navigationEvents.removeEventListener("arrive", close);
    storeDrafts();
    dialog.remove();
  });
  // The page's shortcuts rest while a dialog is open. A closed one can hold the focus until the
  // next frame, and keys pressed that soon are the page's.
  dialog.addEventListener("keydown", (event) => {
    if (dialog.open) event.stopPropagation();
  });
  document.body.append(dialog);
  dialog.showModal();
}

/**
 * @param {string} title
 * @param {(close: () => void) => Child} content
 */
export function openDialog(title, content) {
  const id = uniqueId();
  const dialog = h("dialog.dialog", { "aria-labelledby": id });
  const close = () => dialog.close();
  dialog.append(
    h("header", h("h2", { id }, title), iconButton("close", "Close", close)),
    h("div.dialog-body", { tabindex: 0, role: "group", "aria-labelledby": id }, content(close)),
  );
  showModal(dialog);

  const controls = [...dialog.querySelectorAll("input, textarea, select, [type=submit]")];
  const first = controls.find((control) => control.checkVisibility());
  if (first instanceof HTMLElement) first.focus();
  return dialog;
}

/**
 * A form in a dialog, which closes when the form has done its work. Esc keeps what was typed for
 * the next time, and Cancel drops it.
 * @template V
 * @param {string} title
 * @param {FormOptions<V>} options
 */
export function formDialog(title, options) {
  openDialog(title, (close) =>
    form({
      ...options,
      draft: `${title} ${options.draft ?? JSON.stringify(options.values)}`,
      onCancel: close,
      onSubmit: async (values) => {
        await options.onSubmit(values);
        close();
      },
    }),
  );
}

/**
 * Asks before doing something that cannot be taken back.
 * @param {string} title
 * @param {{ consequence: Child, submit: string, onSubmit: () => unknown }} options
 */
export function confirmDialog(title, { consequence, submit, onSubmit }) {
  formDialog(title, { intro: h("p", consequence), fields: {}, tone: "danger", submit, onSubmit });
}
