// A tag's page: what it means, what it goes with, and its posts.

import { tags } from "../../api/booru.js";
import { cards } from "../../api/native.js";
import { can } from "../../api/session.js";
import { addressOf } from "../../components/addresses.js";
import { categoryNote, loadCategories } from "../../components/categories.js";
import { Feed } from "../../components/feed.js";
import { arrowKeys, Grid } from "../../components/grid.js";
import { markdown } from "../../components/markdown.js";
import { escapeName } from "../../components/query.js";
import { tagChips, tagName } from "../../components/tag-names.js";
import { tile } from "../../components/thumbnails.js";
import { button } from "../../ui/buttons.js";
import { h } from "../../ui/dom.js";
import { count } from "../../ui/format.js";
import { facts, pageHeader } from "../../ui/layout.js";
import { moreMenu } from "../../ui/menu.js";
import { canEditTags, deleteTag, editTag, mergeTag } from "./dialogs.js";

/** @import { Tag, TagRef } from "../../api/types.js" */
/** @import { Page, Visit } from "../../ui/navigation.js" */

const RELATIVES_SHOWN = 12;

/**
 * @param {Visit} visit
 * @returns {Promise<Page>}
 */
export default async function tagPage({ params, position, signal }) {
  const [tag] = await Promise.all([tags.get(params.name), loadCategories("tag")]);
  const [name, ...aliases] = tag.names;
  const query = escapeName(name);

  const feed = new Feed((slice) => cards.search({ query, ...slice }));
  const [siblings, impliers] = await Promise.all([
    tags.siblings(name),
    can("tags:list") ? tags.listBriefly({ query: `implies:${query}`, limit: 100 }) : null,
    can("posts:list") && feed.reset(position?.index),
  ]);
  const grid = new Grid(feed, (card) => tile(card, addressOf.post(card.id, query)), signal);

  const postCount = Math.max(feed.total, tag.usages);
  const note = categoryNote(tag.category);
  const wall = can("tags:list") ? addressOf.covers(tag.category) : null;

  /** @param {TagRef[]} [list] */
  const chips = (list = []) => list.length > 0 && tagChips(list);
  return {
    title: name,
    element: h(
      "div.page",
      pageHeader(tagName(tag), {
        subtitle: [count(postCount, "post"), note && [" · ", h("a.link", { href: wall }, note)]],
        actions: actions(tag, postCount),
      }),
      tag.description && markdown(tag.description),
      facts([
        ["Aliases", aliases.join(", ")],
        ["Implies", chips(tag.implications)],
        ["Implied by", chips(impliers?.results)],
        ["Suggests", chips(tag.suggestions)],
        ["Often with", chips(siblings.results.slice(0, RELATIVES_SHOWN).map(({ tag }) => tag))],
      ]),
      grid.element,
    ),
    onShow: () => grid.show(position),
    position: () => grid.position(),
    shortcuts: [
      arrowKeys(grid),
      { keys: ["e"], label: "Edit the tag", run: () => editTag(tag), allowed: canEditTags() },
    ],
  };
}

/**
 * @param {Tag} tag
 * @param {number} postCount
 */
const actions = (tag, postCount) => [
  can("posts:list") && button("Search", addressOf.tagged(tag.names[0]), { icon: "search" }),
  can("posts:bulk-edit:tags") &&
    button("Find more", addressOf.findMore(tag.names[0]), { icon: "plus" }),
  canEditTags() && button("Edit", () => editTag(tag), { icon: "edit" }),
  moreMenu([
    {
      label: "History",
      icon: "history",
      action: addressOf.history("tag", tag.names[0]),
      allowed: can("snapshots:list"),
    },
    { label: "Merge", icon: "merge", action: () => mergeTag(tag), allowed: can("tags:merge") },
    {
      label: "Delete",
      icon: "trash",
      action: () => deleteTag(tag, postCount),
      allowed: can("tags:delete"),
      danger: true,
    },
  ]),
];
