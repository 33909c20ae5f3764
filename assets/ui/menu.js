// A menu that drops from a button.

import { assign, h } from "./dom.js";
import { icon } from "./icons.js";
import { showNextTo } from "./popup.js";

/** @import { Action } from "./buttons.js" */
/** @import { Child } from "./dom.js" */
/** @import { IconName } from "./icons.js" */

/**
 * @typedef {object} MenuItem
 * @property {string} label
 * @property {Action} action
 * @property {IconName} [icon]
 * @property {boolean} [allowed] False leaves the item out.
 * @property {boolean} [danger]
 */

/**
 * A button that opens a menu, or nothing if none of the items is allowed.
 * @param {{ label: string, content: Child, class: string }} face How the button looks.
 * @param {MenuItem[]} items
 */
export function menuButton({ label, content, class: className }, items) {
  const allowed = items.filter((item) => item.allowed ?? true);
  if (allowed.length === 0) return null;

  const entries = allowed.map(entry);
  const menu = h("div.popup.menu", { popover: "auto", role: "menu", "aria-label": label }, entries);
  const opener = h(
    "button",
    { type: "button", class: className, title: label, "aria-label": label },
    { "aria-haspopup": "menu", "aria-expanded": false },
    content,
  );
  opener.popoverTargetElement = menu;

  opener.addEventListener("click", (event) => {
    if (menu.matches(":popover-open")) return;
    event.preventDefault();
    showNextTo(menu, opener);
    entries[0].focus();
  });
  menu.addEventListener("toggle", () =>
    assign(opener, { "aria-expanded": menu.matches(":popover-open") }),
  );

  function close() {
    menu.togglePopover(false);
    opener.focus();
  }

  // Closing first lets a dialog that an item opens give the focus back to the button.
  menu.addEventListener("click", close, { capture: true });
  menu.addEventListener("keydown", (event) => {
    event.stopPropagation();
    if (event.key === "Escape" || event.key === "Tab") return close();
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step) return;
    event.preventDefault();
    const index = entries.findIndex((item) => item === document.activeElement);
    entries.at((index + step) % entries.length)?.focus();
  });
  return h("div.menu-holder", opener, menu);
}

/**
 * The "…" button that holds a page's rarer actions.
 * @param {MenuItem[]} items
 * @param {string} [label]
 */
export const moreMenu = (items, label = "More actions") =>
  menuButton({ label, content: icon("more"), class: "icon-button" }, items);

/** @param {MenuItem} item */
function entry({ label, action, icon: name, danger }) {
  const properties = { role: "menuitem", tabindex: -1, "data-tone": danger && "danger" };
  const content = [name && icon(name), label];
  return typeof action === "string"
    ? h("a", properties, { href: action }, content)
    : h("button", properties, { type: "button", onclick: () => action() }, content);
}
