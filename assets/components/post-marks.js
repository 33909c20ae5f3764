// The quick changes to the post on the screen: the heart, its stars, its turn and its date.

import { can } from "../api/session.js";
import { iconButton, whileBusy } from "../ui/buttons.js";
import { assign, h } from "../ui/dom.js";
import { count, number } from "../ui/format.js";
import { icon } from "../ui/icons.js";
import { refreshPage, visitCount } from "../ui/navigation.js";
import { corrections, favoriteReport, giveStars } from "./corrections.js";
import { changePosts } from "./undoable.js";

/** @import { Apply } from "./corrections.js" */
/** @import { OpenPost } from "./open-post.js" */

/** @type {(open: OpenPost) => Apply} */
export const applyTo = (open) => async (change, report) => {
  const visit = visitCount();
  // A turned picture has another shape, for which the whole page is laid out again.
  const redraw = () => (change.turn ? refreshPage() : open.reload());
  const isPlain = "favorite" in change;
  await changePosts([open.id], change, {
    report: () => report(`post ${open.id}`),
    redraw,
    isPlain,
  });
  if (visit === visitCount()) await redraw();
  // An earlier turn has drawn the page afresh meanwhile.
  else if (isShowing(open.id)) refreshPage();
};

/** @param {number} id */
const isShowing = (id) => document.querySelector(`.viewer[data-post="${id}"]`) !== null;

/** @param {OpenPost} open */
export const correctionsOf = (open) =>
  corrections(applyTo(open), {
    subject: () => `post ${open.id}`,
    canTurn: open.details.type === "image",
    date() {
      const { correctedDate, takenTime } = open.details;
      return (correctedDate ?? takenTime ?? "").slice(0, 19).replace("T", " ");
    },
  });

/**
 * Choosing the star that is already the last one takes them all away.
 * @param {OpenPost} open
 */
export function starsControl(open) {
  const buttons = [1, 2, 3, 4, 5].map((stars) => {
    const choose = () => giveStars(applyTo(open), stars === open.details.stars ? 0 : stars);
    return iconButton("star", count(stars, "star"), choose, { disabled: !open.can("posts:score") });
  });
  const show = () =>
    buttons.forEach((star, index) => assign(star, { "aria-pressed": index < open.details.stars }));
  open.addEventListener("change", show);
  show();
  return h("div.rating", { role: "group", "aria-label": "Stars" }, buttons);
}

/** @param {OpenPost} open */
export function favoriteButton(open) {
  const tally = h("span");
  const element = h(
    "button.button.favorite",
    { type: "button", title: "Favourite", disabled: !can("posts:favorite"), onclick: toggle },
    icon("heart"),
    h("span.unseen", "Favourite"),
    tally,
  );

  function toggle() {
    const favorite = !open.post.ownFavorite;
    return whileBusy(element, () =>
      applyTo(open)({ favorite }, (posts) => favoriteReport(favorite, posts)),
    );
  }

  function show() {
    tally.textContent = number(open.post.favoriteCount);
    assign(element, { "aria-pressed": open.post.ownFavorite });
  }
  open.addEventListener("change", show);
  show();
  return element;
}
