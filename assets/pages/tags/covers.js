// A wall of one category's tags, each shown by one of its posts.

import { tagLists } from "../../api/native.js";
import { addressOf } from "../../components/addresses.js";
import { categoriesByInterest, loadCategories } from "../../components/categories.js";
import { listPage } from "../../components/list-page.js";
import { escapeName, withTerm } from "../../components/query.js";
import { tagName } from "../../components/tag-names.js";
import { coverCard } from "../../components/thumbnails.js";
import { h } from "../../ui/dom.js";
import { capitalized } from "../../ui/format.js";
import { emptyState, tabs } from "../../ui/layout.js";
import { tagListing, USUAL_SORTS } from "./frame.js";

/** @import { CoveredTag } from "../../api/types.js" */
/** @import { Visit } from "../../ui/navigation.js" */

/** @param {Visit} visit */
export default async function covers(visit) {
  await loadCategories("tag");
  const used = categoriesByInterest().filter(({ usages }) => usages > 0);
  const category = visit.params.category ?? used[0]?.name ?? "default";
  const choices = used.map(({ name }) => ({ label: name, href: addressOf.covers(name) }));
  const listing = tagListing("tags/covers");
  const path = addressOf.covers(category);
  return listPage(visit, {
    ...listing,
    path,
    title: category === "default" ? "Tags" : capitalized(category),
    sorts: USUAL_SORTS,
    actions: choices.length > 1 && tabs("Categories", choices, path),
    read: ({ query, ...slice }) =>
      tagLists.covers({ query: withTerm(query, `category:${escapeName(category)}`), ...slice }),
    show: (results) => h("div.covers", results.map(cover)),
    whenEmpty: emptyState("tag", "No tags here", "No tag is in this category."),
  });
}

/** @param {CoveredTag} tag */
const cover = (tag) =>
  coverCard(addressOf.tagged(tag.names[0]), tagName(tag), tag.postCount, tag.cover ?? "tag");
