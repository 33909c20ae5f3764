// The gallery's order, safety and size. The order is a term of the query, and the safety a preference.

import { hiddenSafeties } from "../../api/preferences.js";
import { changePreferences } from "../../api/session.js";
import { addressOf } from "../../components/addresses.js";
import { blacklistSwitch } from "../../components/blacklist.js";
import { thumbnailHeight } from "../../components/grid.js";
import { orderMenu } from "../../components/order-menu.js";
import { takeRequired, withSeed, withSort } from "../../components/query.js";
import { SAFETIES, safetyLabel } from "../../components/safety.js";
import { iconButton } from "../../ui/buttons.js";
import { assign, h } from "../../ui/dom.js";
import { navigate } from "../../ui/navigation.js";

/** @import { Safety } from "../../api/types.js" */
/** @import { Grid } from "../../components/grid.js" */

const SAFETY_TERM = /^-?(safety|rating):/i;

/** @type {Record<Safety, string[]>} */
const SAFETY_WORDS = {
  safe: ["safe", "s", "general", "g"],
  sketchy: ["sketchy", "questionable", "q", "sensitive"],
  unsafe: ["unsafe", "explicit", "e"],
};

/** These put the best match first, unless the query has a sort. */
const RANKING_TERM = /(^|\s)(similar|about|like):/i;

/** @type {[value: string, label: string][]} */
const ORDERS = [
  ["id", "Newest"],
  ["id,asc", "Oldest"],
  ["taken", "Taken latest"],
  ["taken,asc", "Taken earliest"],
  ["edit-date", "Last edited"],
  ["stars", "Most stars"],
  ["score", "Best score"],
  ["fav-count", "Most loved"],
  ["tag-count,asc", "Fewest tags"],
  ["file-size", "Largest file"],
  ["area", "Most pixels"],
  ["page", "Page number"],
  ["random", "Shuffled"],
];

/** @param {string} query */
export const shuffled = (query) => addressOf.gallery(withSeed(withSort(query, "random")));

/**
 * @param {string} query
 * @param {Grid} grid
 */
export function viewControls(query, grid) {
  const controls = h(
    "div.view-controls",
    orderSelect(query),
    safetySwitches(query),
    blacklistSwitch(),
    sizeSlider(grid),
  );
  const unfold = () => assign(opener, { "aria-expanded": controls.toggleAttribute("data-open") });
  const opener = iconButton("settings", "View options", unfold, { "aria-expanded": false });
  opener.classList.add("view-opener");
  return [opener, controls];
}

/** @param {string} query */
function orderSelect(query) {
  /** @type {typeof ORDERS} */
  const choices = RANKING_TERM.test(query) ? [["", "Best match"], ...ORDERS] : ORDERS;
  /** @param {string} sort */
  const show = (sort) => navigate(addressOf.gallery(withSort(query, sort)));
  return orderMenu(choices, query, show, asInMenu);
}

/**
 * Each sort in the menu descends unless it says otherwise.
 * @param {string} sort
 */
function asInMenu(sort) {
  if (/^-?random\b/.test(sort)) return "random";
  return sort.replace(/^-(.*)/, "$1,asc").replace(/,desc$/, "");
}

/** @param {string} query */
function safetySwitches(query) {
  const { taken, rest } = takeRequired(query, SAFETY_TERM);
  const hidden = SAFETIES.filter(
    (safety) =>
      hiddenSafeties(query).includes(safety) || !taken.every((term) => letsThrough(term, safety)),
  );

  /** @param {Safety} safety */
  async function toggle(safety) {
    await changePreferences({
      hiddenSafeties: SAFETIES.filter((other) => hidden.includes(other) !== (other === safety)),
    });
    navigate(addressOf.gallery(rest));
  }

  const switches = SAFETIES.map((safety) =>
    h(
      "button",
      { type: "button", "aria-pressed": !hidden.includes(safety), onclick: () => toggle(safety) },
      safetyLabel(safety),
    ),
  );
  return h("div.switches", { role: "group", "aria-label": "Safety" }, switches);
}

/** @type {(term: string, safety: Safety) => boolean} */
function letsThrough(term, safety) {
  const words = term.replace(SAFETY_TERM, "").toLowerCase().replaceAll('"', "").split(",");
  return words.some((word) => SAFETY_WORDS[safety].includes(word)) !== term.startsWith("-");
}

/** @param {Grid} grid */
function sizeSlider(grid) {
  const slider = h("input", {
    type: "range",
    min: 80,
    max: 400,
    step: 20,
    value: thumbnailHeight.get(),
    title: "Thumbnail size",
    "aria-label": "Thumbnail size",
    oninput: () => {
      thumbnailHeight.set(slider.valueAsNumber);
      grid.rebuild();
    },
  });
  return slider;
}
