// The user's own marks on a post: favourite and score.

import { posts } from "../../api/booru.js";
import { can } from "../../api/session.js";
import { favoriteButton } from "../../components/post-marks.js";
import { votes } from "../../components/votes.js";
import { h } from "../../ui/dom.js";

/** @import { OpenPost } from "../../components/open-post.js" */
/** @import { Shortcut } from "../../ui/keys.js" */

/** @param {OpenPost} open */
export function reactions(open) {
  const favorite = favoriteButton(open);
  const toggle = () => favorite.click();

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
