// The frame of the pages that come before signing in.

import { h } from "../../ui/dom.js";
import { textField } from "../../ui/fields.js";
import { currentAddress, isUnderBase, navigate, refreshPage } from "../../ui/navigation.js";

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
  rememberOrigin();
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

export const userNameField = () => textField("Name", { required: true, autocomplete: "username" });

const ACCESS_PAGES = /^(login|register|setup|password-reset)\b/;

/** The page from which the user came to sign in. */
let origin = "posts";

function rememberOrigin() {
  const from = history.state?.cameFrom ?? "";
  const address = from.slice(document.baseURI.length);
  if (isUnderBase(from) && !ACCESS_PAGES.test(address)) origin = address;
}

/** Goes on to the page that the user wanted, now that they are signed in. */
export function enter() {
  if (ACCESS_PAGES.test(currentAddress())) navigate(origin, { replace: true });
  else refreshPage();
}
