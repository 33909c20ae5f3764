// The heart, the stars and the safety of the post that the inbox shows.

import { can } from "../../api/session.js";
import { starKeys } from "../../components/corrections.js";
import { applyTo, favoriteButton, starsControl } from "../../components/post-marks.js";
import { SAFETIES, safetyLabel } from "../../components/safety.js";
import { assign, h } from "../../ui/dom.js";

/** @import { Safety } from "../../api/types.js" */
/** @import { OpenPost } from "../../components/open-post.js" */
/** @import { Shortcut } from "../../ui/keys.js" */

/** @param {OpenPost} open */
export function inboxMarks(open) {
  const apply = applyTo(open);
  const favorite = favoriteButton(open);

  /** @param {Safety} safety */
  const setSafety = (safety) => apply({ safety }, (post) => `Marked ${post} as ${safety}.`);
  const nextSafety = () =>
    setSafety(SAFETIES[(SAFETIES.indexOf(open.post.safety) + 1) % SAFETIES.length]);
  const switches = SAFETIES.map((safety) =>
    h("button", { type: "button", onclick: () => setSafety(safety) }, safetyLabel(safety)),
  );
  const show = () =>
    switches.forEach((it, at) => assign(it, { "aria-pressed": SAFETIES[at] === open.post.safety }));
  open.addEventListener("change", show);
  show();

  /** @type {(heart: string, stars: string, safety: string) => Shortcut[]} */
  const keys = (heart, stars, safety) => [
    {
      keys: [heart],
      label: "Favourite",
      run: () => favorite.click(),
      allowed: can("posts:favorite"),
    },
    starKeys(apply, stars),
    { keys: [safety], label: "Next safety", run: nextSafety, allowed: can("posts:edit:safety") },
  ];

  return {
    element: h(
      "div.row.inbox-marks",
      can("posts:favorite") && favorite,
      can("posts:score") && starsControl(open),
      can("posts:edit:safety") &&
        h("div.switches", { role: "group", "aria-label": "Safety" }, switches),
    ),
    shortcuts: keys("f", "", "y"),
    /** In the tag box a letter or a digit begins a tag, such as `1girl`. */
    whileTyping: keys("Alt+V", "Alt+Shift+", "Alt+Y"),
  };
}
