// The implications as a tree: under each tag stand those that imply it.

import { searchTags } from "../../api/native.js";
import { withParams } from "../../components/addresses.js";
import { loadCategories } from "../../components/categories.js";
import { listPage } from "../../components/list-page.js";
import { escapeName, withSort, withTerm } from "../../components/query.js";
import { tagChips } from "../../components/tag-names.js";
import { iconButton } from "../../ui/buttons.js";
import { assign, fill, h } from "../../ui/dom.js";
import { number } from "../../ui/format.js";
import { emptyState } from "../../ui/layout.js";
import { postsLink, tagLink, tagListing, USUAL_SORTS } from "./frame.js";

/** @import { ListedTag } from "../../api/types.js" */
/** @import { Visit } from "../../ui/navigation.js" */

const ROOTS = "implier-count:1.. implication-count:0";
const LINKED = "( implier-count:1.. or implication-count:1.. )";
const BRANCHES_SHOWN = 100;
/** A tree comes unfolded as far as it fits in this many rows. */
const ROWS_UNFOLDED = 60;

/** @param {Visit} visit */
export default async function tree(visit) {
  await loadCategories("tag");
  const explanation = "When kitten implies cat, a search for cat also finds the kittens.";
  return listPage(visit, {
    ...tagListing("tags/implications"),
    title: "Implications",
    noun: "tree",
    sorts: USUAL_SORTS,
    read: ({ query, ...slice }) =>
      searchTags({ query: withTerm(query, withSort(query, "") ? LINKED : ROOTS), ...slice }),
    show: async (tags) =>
      h("ul.card.tag-tree", await branches(tags, { rows: ROWS_UNFOLDED - tags.length }, true)),
    whenEmpty: emptyState("link", "No implications yet", explanation),
  });
}

/**
 * @param {ListedTag[]} tags
 * @param {{ rows: number }} room How many more rows may be unfolded.
 * @param {boolean} [atTop]
 * @returns {Promise<HTMLElement[]>}
 */
const branches = (tags, room, atTop = false) =>
  Promise.all(tags.map((tag) => branch(tag, room, atTop)));

/**
 * @param {ListedTag} tag
 * @param {{ rows: number }} room
 * @param {boolean} atTop There nothing else shows what it implies.
 */
async function branch(tag, room, atTop) {
  const [name] = tag.names;
  const below = h("ul", { hidden: true });
  const opener = iconButton("right", `Tags that imply ${name}`, toggle, { "aria-expanded": false });

  async function toggle() {
    if (!below.hasChildNodes()) {
      const query = `implies:${escapeName(name)}`;
      const { total, results } = await searchTags({ query, limit: BRANCHES_SHOWN });
      const all = h("a.link", { href: withParams("tags", { query }) }, `All ${number(total)}`);
      fill(
        below,
        await branches(results, room),
        total > results.length && h("li", h("div.row", all)),
      );
    }
    below.hidden = !below.hidden;
    assign(opener, { "aria-expanded": !below.hidden });
  }

  if (tag.implierCount > 0 && tag.implierCount <= room.rows) {
    room.rows -= tag.implierCount;
    await toggle();
  }
  const above = atTop &&
    tag.implications.length > 0 && [h("span.muted", "implies"), tagChips(tag.implications)];
  const row = [
    tag.implierCount > 0 && opener,
    tagLink(tag),
    above,
    h("span.spacer"),
    postsLink(tag, tag.postCount),
  ];
  return h("li", h("div.row", row), below);
}
