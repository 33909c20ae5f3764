// The preferences that count now: the account's, or for a visitor this browser's.

import { preference } from "../ui/preferences.js";

/** @import { Preferences } from "./types.js" */

const LIFT_MILLISECONDS = 5 * 60_000;
const SAFETY_TERM = /(^|\s)[-~]?(safety|rating):/i;

/** @type {Preferences} */
const USUAL = { blacklist: [], blurs: false, hiddenSafeties: [], theme: "system" };
const ofVisitor = preference("visitor", USUAL);
/** It is known before the server has answered, so that the page does not flash. */
const lastTheme = preference("theme", USUAL.theme);

export let preferences = USUAL;
let liftedUntil = 0;

document.documentElement.dataset.theme = lastTheme.get();

/** @param {Preferences | null} ofAccount Null for a visitor. */
export function adoptPreferences(ofAccount) {
  preferences = ofAccount ?? ofVisitor.get();
  lastTheme.set(preferences.theme);
  document.documentElement.dataset.theme = preferences.theme;
}

/** @param {Preferences} chosen */
export function keepForVisitor(chosen) {
  ofVisitor.set(chosen);
  adoptPreferences(null);
}

export const isBlacklistLifted = () => Date.now() < liftedUntil;

export const blacklistCounts = () => preferences.blacklist.length > 0 && !isBlacklistLifted();

/** Lifts it for a few minutes, or puts it back. */
export function toggleBlacklist() {
  liftedUntil = isBlacklistLifted() ? 0 : Date.now() + LIFT_MILLISECONDS;
}

/**
 * A search that names a safety itself overrules the switches.
 * @param {string} query
 */
export const hiddenSafeties = (query) =>
  SAFETY_TERM.test(query) ? [] : preferences.hiddenSafeties;

/**
 * What the server is to leave out of a search, as the header `Leave-Out` says it.
 * @param {string} query
 */
export const leftOut = (query) =>
  [...hiddenSafeties(query), ...(blacklistCounts() ? ["blacklist"] : [])].join(", ");
