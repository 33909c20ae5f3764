// Moves between addresses without loading the document again. Addresses are relative to the base.

/** @import { Shortcut } from "./keys.js" */

/**
 * What a page's module gets.
 * @typedef {object} Visit
 * @property {Record<string, string>} params The route's parts, and the `key=value;…` after them.
 * @property {AbortSignal} signal Aborted when the user leaves the page.
 * @property {any} position What the page's `position` gave, if the user is coming back to it.
 */

/**
 * What a page's module gives.
 * @typedef {object} Page
 * @property {string} title
 * @property {HTMLElement} element
 * @property {"bare" | "immersive"} [chrome] No top bar at all, or none on a phone.
 * @property {string} [query] What the search box shows.
 * @property {Shortcut[]} [shortcuts]
 * @property {() => void} [onShow] Runs once the element is in the document.
 * @property {() => unknown} [position] Where the user is, if a scroll offset cannot say it.
 */

const BASE = new URL(document.baseURI);

/** Announces `leave` before the address changes, and `arrive` after. */
export const navigationEvents = new EventTarget();

let visits = 0;
navigationEvents.addEventListener("arrive", () => (visits += 1));

/** Grows whenever the page on the screen is left or drawn afresh. */
export const visitCount = () => visits;

export function currentAddress() {
  return location.pathname.slice(BASE.pathname.length) + location.search;
}

/** @param {string} url */
export const isUnderBase = (url) => url.startsWith(BASE.href);

/**
 * @param {string} address
 * @param {{ replace?: boolean }} [options]
 */
export function navigate(address, { replace = false } = {}) {
  const url = new URL(address, BASE);
  navigationEvents.dispatchEvent(new Event("leave"));
  if (replace || url.href === location.href) {
    history.replaceState({ cameFrom: history.state?.cameFrom }, "", url);
  } else {
    history.pushState({ cameFrom: location.href }, "", url);
  }
  navigationEvents.dispatchEvent(new Event("arrive"));
}

/** Draws the current page afresh, at the same position. */
export function refreshPage() {
  navigationEvents.dispatchEvent(new Event("leave"));
  navigationEvents.dispatchEvent(new Event("arrive"));
}

/**
 * Changes the address of the page that is showing, and leaves the page as it is.
 * @param {string} address
 */
export function rewriteAddress(address) {
  history.replaceState(history.state, "", new URL(address, BASE));
}

/**
 * Goes to an address, by Back if the user came from there, so that their position is restored.
 * @param {string} address
 */
export function returnTo(address) {
  if (history.state?.cameFrom === new URL(address, BASE).href) history.back();
  else navigate(address);
}
