// How many posts a search would show to someone else, with the first few of them.

import { searchUnfiltered } from "../api/household.js";
import { fill, h } from "../ui/dom.js";
import { count, messageOf } from "../ui/format.js";
import { withSort, withTerm } from "./query.js";
import { thumbnail } from "./thumbnails.js";

const SHOWN = 6;
const PAUSE_MILLISECONDS = 250;

export function searchPreview() {
  const element = h("div.search-preview", { role: "status" });
  let timer = 0;

  /** @param {string} query */
  async function draw(query) {
    const mine = timer;
    const content = await searchUnfiltered(
      withTerm(withSort(query, ""), "-special:private"),
      SHOWN,
    ).then(
      ({ total, results }) => [
        h("p.muted", `That is ${count(total, "post")} now.`),
        h(
          "div.pictures",
          results.map((card) => thumbnail(card)),
        ),
      ],
      (error) => h("p.muted", messageOf(error)),
    );
    if (mine === timer) fill(element, content);
  }

  /** @param {string} query */
  function show(query) {
    clearTimeout(timer);
    timer = setTimeout(() => draw(query), PAUSE_MILLISECONDS);
  }
  return { element, show };
}
