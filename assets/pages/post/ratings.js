// A post's value in one rating service: stars, or a counter.

import { ratingServices } from "../../api/native.js";
import { can } from "../../api/session.js";
import { iconButton } from "../../ui/buttons.js";
import { assign, h } from "../../ui/dom.js";
import { count } from "../../ui/format.js";
import { toastError } from "../../ui/toast.js";

/** @import { RatingService } from "../../api/types.js" */

/**
 * @param {number} postId
 * @param {{ service: RatingService, value: number | null }} rating
 */
export function ratingControl(postId, { service, value }) {
  const disabled = !can("posts:score");
  let saved = value ?? 0;
  let current = saved;
  let saving = Promise.resolve();

  // Choosing the star that is already the last one clears the rating.
  const stars = Array.from({ length: service.maxStars ?? 0 }, (_, index) => {
    const choose = () => rate(current === index + 1 ? 0 : index + 1);
    return iconButton("star", count(index + 1, "star"), choose, { disabled });
  });
  const tally = h("span");
  const counter = [
    iconButton("minus", "One less", () => rate(Math.max(0, current - 1)), { disabled }),
    tally,
    iconButton("plus", "One more", () => rate(current + 1), { disabled }),
  ];

  /**
   * Shows the value at once, so that each of several quick clicks builds on the last.
   * @param {number} next
   */
  function rate(next) {
    current = next;
    show();
    saving = saving.then(save);
  }

  async function save() {
    const sent = current;
    try {
      if (sent !== saved) await ratingServices.rate(service.id, postId, sent || null);
      saved = sent;
    } catch (error) {
      current = saved;
      show();
      toastError(error);
    }
  }

  function show() {
    tally.textContent = `${current}`;
    stars.forEach((star, index) => assign(star, { "aria-pressed": index < current }));
  }

  show();
  const controls = service.kind === "numerical" ? stars : counter;
  return h("div.rating", { role: "group", "aria-label": service.name }, controls);
}
