// The frame of the pages that come before signing in.

import { h } from "../../ui/dom.js";
import { textField } from "../../ui/fields.js";

/** @import { Child } from "../../ui/dom.js" */
/** @import { Page } from "../../ui/navigation.js" */

/**
 * @param {string} title
 * @param {Child} explanation
 * @param {Child} content
 * @param {Child} [links]
 * @returns {Page}
 */
export function accessPage(title, explanation, content, links) {
  const element = h(
    "div.access",
    h("img", { src: "assets/icons/icon.svg", alt: "" }),
    h("h1", title),
    h("p.muted", explanation),
    content && h("div.card", content),
    h("p.access-links", links),
  );
  return { title, chrome: "bare", element, onShow: () => element.querySelector("input")?.focus() };
}

/** @type {(href: string, text: string) => HTMLElement} */
export const link = (href, text) => h("a.link", { href }, text);

export const nameField = () => textField("Name", { required: true, autocomplete: "username" });

/** @param {"current" | "new"} which */
export const passwordField = (which) =>
  textField("Password", { type: "password", required: true, autocomplete: `${which}-password` });
