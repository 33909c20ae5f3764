// The user's own marks on a post: favourite and score.

import { posts } from "../../api/booru.js";
import { can } from "../../api/session.js";
import { votes } from "../../components/votes.js";
import { whileBusy } from "../../ui/buttons.js";
import { assign, h } from "../../ui/dom.js";
import { number } from "../../ui/format.js";
import { icon } from "../../ui/icons.js";

/** @import { OpenPost } from "../../components/open-post.js" */
/** @import { Shortcut } from "../../ui/keys.js" */

/** @param {OpenPost} open */
export function reactions(open) {
  const tally = h("span");
  const favorite = h(
    "button.button.favorite",
    { type: "button", title: "Favourite", disabled: !can("posts:favorite"), onclick: toggle },
    icon("heart"),
    h("span.unseen", "Favourite"),
    tally,
  );

  function toggle() {
    return whileBusy(favorite, async () => {
      await posts.favorite(open.id, !open.post.ownFavorite);
      await open.reload();
    });
  }

  function show() {
    tally.textContent = number(open.post.favoriteCount);
    assign(favorite, { "aria-pressed": open.post.ownFavorite });
  }
  open.addEventListener("change", show);
  show();

  const score = votes(open.post, can("posts:score") && ((value) => posts.score(open.id, value)));
  /** @param {string} key */
  const vote = (key) => score.querySelectorAll("button")[key === "v" ? 0 : 1].click();

  /** @type {Shortcut[]} */
  const shortcuts = [
    { keys: ["f"], label: "Favourite", run: toggle, allowed: can("posts:favorite") },
    { keys: ["v", "V"], label: "Vote up or down", run: vote, allowed: can("posts:score") },
  ];
  return { element: h("div.row", favorite, score), shortcuts };
}
