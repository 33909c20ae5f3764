// The gallery's order, safety and size. Order and safety are terms of the query, and so of the URL.

import { addressOf } from "../../components/addresses.js";
import { thumbnailHeight } from "../../components/grid.js";
import { orderMenu } from "../../components/order-menu.js";
import { takeRequired, withSeed, withSort, withTerm } from "../../components/query.js";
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
  const shown = SAFETIES.filter((safety) => taken.every((term) => letsThrough(term, safety)));

  /** @param {Safety} safety */
  function toggle(safety) {
    const next = SAFETIES.filter((other) => shown.includes(other) !== (other === safety));
    const term = next.length > 0 ? `safety:${next}` : `-safety:${SAFETIES}`;
    navigate(addressOf.gallery(next.length === SAFETIES.length ? rest : withTerm(rest, term)));
  }

  const switches = SAFETIES.map((safety) =>
    h(
      "button",
      { type: "button", "aria-pressed": shown.includes(safety), onclick: () => toggle(safety) },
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
