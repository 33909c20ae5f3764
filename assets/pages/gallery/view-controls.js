// The gallery's order, safety and size. Order and safety are terms of the query, and so of the URL.

import { addressOf } from "../../components/addresses.js";
import { thumbnailHeight } from "../../components/grid.js";
import { valueOfKey, withKey, withSeed } from "../../components/query.js";
import { SAFETIES, safetyLabel } from "../../components/safety.js";
import { iconButton } from "../../ui/buttons.js";
import { assign, h } from "../../ui/dom.js";
import { select } from "../../ui/fields.js";
import { navigate } from "../../ui/navigation.js";

/** @import { Safety } from "../../api/types.js" */
/** @import { Grid } from "../../components/grid.js" */

const SORT_KEYS = ["sort", "order"];
const SAFETY_KEYS = ["safety", "rating"];

/** @type {[value: string, label: string][]} */
const ORDERS = [
  ["", "Newest"],
  ["id,asc", "Oldest"],
  ["taken", "Taken latest"],
  ["taken,asc", "Taken earliest"],
  ["edit-date", "Last edited"],
  ["score", "Best score"],
  ["fav-count", "Most loved"],
  ["tag-count,asc", "Fewest tags"],
  ["file-size", "Largest file"],
  ["area", "Most pixels"],
  ["random", "Shuffled"],
];

/** @param {string} query */
export const shuffled = (query) => addressOf.gallery(withSeed(withKey(query, SORT_KEYS, "random")));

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
  const current = valueOfKey(query, SORT_KEYS).replace(/^random:.*/, "random");
  const offered = ORDERS.some(([value]) => value === current);
  const element = select(offered ? ORDERS : [...ORDERS, [current, current]], {
    "aria-label": "Order",
    onchange: () => navigate(addressOf.gallery(withKey(query, SORT_KEYS, element.value))),
  });
  element.value = current;
  return element;
}

/** @param {string} query */
function safetySwitches(query) {
  const listed = valueOfKey(query, SAFETY_KEYS).toLowerCase().split(",");
  const shown = SAFETIES.filter((safety) => listed[0] === "" || listed.includes(safety));

  /** @param {Safety} safety */
  function toggle(safety) {
    const next = SAFETIES.filter((other) => shown.includes(other) !== (other === safety));
    const value = next.length === SAFETIES.length ? "" : next.join(",");
    navigate(addressOf.gallery(withKey(query, SAFETY_KEYS, value)));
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
