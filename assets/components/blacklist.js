// Lifting the blacklist for a moment, and saying when preferences are why a search finds nothing.

import { searchUnfiltered } from "../api/household.js";
import {
  blacklistCounts,
  hiddenSafeties,
  isBlacklistLifted,
  leftOut,
  preferences,
  toggleBlacklist,
} from "../api/preferences.js";
import { changePreferences } from "../api/session.js";
import { button, iconButton } from "../ui/buttons.js";
import { fill, h } from "../ui/dom.js";
import { count } from "../ui/format.js";
import { emptyState } from "../ui/layout.js";
import { refreshPage } from "../ui/navigation.js";
import { toast } from "../ui/toast.js";

/** @import { Child } from "../ui/dom.js" */
/** @import { Shortcut } from "../ui/keys.js" */

const LIFT = "Lift the blacklist for a moment";

function lift() {
  toggleBlacklist();
  toast(
    isBlacklistLifted()
      ? "The blacklist is lifted for five minutes."
      : "The blacklist counts again.",
  );
  refreshPage();
}

export const blacklistSwitch = () =>
  preferences.blacklist.length > 0 &&
  iconButton("eye", LIFT, lift, { "aria-pressed": isBlacklistLifted() });

/** @returns {Shortcut} */
export const blacklistKey = () => ({
  keys: ["B"],
  label: LIFT,
  run: lift,
  allowed: preferences.blacklist.length > 0,
});

/**
 * What to show for a search that finds nothing, unless the user's preferences hide what it finds.
 * @param {string} query
 * @param {() => Child} nothingFound
 */
export function unlessHidden(query, nothingFound) {
  if (!leftOut(query)) return nothingFound();
  const element = h("div");
  const showAll = () => changePreferences({ hiddenSafeties: [] }).then(refreshPage);
  const actions = h(
    "div.actions",
    hiddenSafeties(query).length > 0 && button("Show every safety", showAll),
    blacklistCounts() && !preferences.blurs && button(LIFT, lift),
  );
  /** @param {number} total */
  const hidden = (total) =>
    emptyState("eye", "Nothing to show", `Your preferences hide ${count(total, "post")}.`, actions);
  searchUnfiltered(query, 1).then(
    ({ total }) => fill(element, total > 0 ? hidden(total) : nothingFound()),
    () => fill(element, nothingFound()),
  );
  return element;
}
