// The up and down votes of a post or a comment.

import { iconButton } from "../ui/buttons.js";
import { assign, h } from "../ui/dom.js";
import { number } from "../ui/format.js";

/** @typedef {{ score: number, ownScore: number }} Scored */

/**
 * @param {Scored} scored
 * @param {((score: number) => Promise<Scored>) | false} send False if the user may not vote.
 */
export function votes(scored, send) {
  let own = scored.ownScore;
  const total = h("span", { title: "Score" });
  const up = iconButton("up", "Vote up", () => vote(1), { disabled: !send });
  const down = iconButton("down", "Vote down", () => vote(-1), { disabled: !send });

  /** @param {Scored} current */
  function show({ score, ownScore }) {
    own = ownScore;
    total.textContent = number(score);
    assign(up, { "aria-pressed": own === 1 });
    assign(down, { "aria-pressed": own === -1 });
  }

  /** @param {number} score */
  async function vote(score) {
    if (send) show(await send(own === score ? 0 : score));
  }

  show(scored);
  return h("div.votes", send ? [up, total, down] : [h("span.muted", "Score"), total]);
}
