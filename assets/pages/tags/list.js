// The list of tags.

import { searchTags, tagLists } from "../../api/native.js";
import { can } from "../../api/session.js";
import { loadCategories } from "../../components/categories.js";
import { listPage } from "../../components/list-page.js";
import { tagChips } from "../../components/tag-names.js";
import { button } from "../../ui/buttons.js";
import { h } from "../../ui/dom.js";
import { count } from "../../ui/format.js";
import { emptyState, table } from "../../ui/layout.js";
import { tagActions } from "./bulk-actions.js";
import { createTag } from "./dialogs.js";
import { postsLink, tagLink, tagListing, USUAL_SORTS } from "./frame.js";
import { rowSelection } from "./row-selection.js";

/** @import { ListedTag } from "../../api/types.js" */
/** @import { Visit } from "../../ui/navigation.js" */

/** @param {Visit} visit */
export default async function list(visit) {
  await loadCategories("tag");
  const { ticks, bar } = rowSelection(tagActions());
  return listPage(visit, {
    ...tagListing("tags"),
    title: "Tags",
    sorts: [...USUAL_SORTS, ["category", "By category"], ["creation-time", "Newest"]],
    actions: [
      can("tag_categories:list") && button("Categories", "tag-categories"),
      can("tags:create") && button("New tag", createTag, { icon: "plus", tone: "primary" }),
    ],
    bar,
    read: searchTags,
    show: (results, { query, total }) =>
      table(results, [
        ...ticks(shownName, { total, read: () => allNames(query, total) }),
        { heading: "Tag", cell: names },
        { heading: "Category", kind: "optional", cell: (tag) => h("span.muted", tag.category) },
        { heading: "Implies", kind: "optional", cell: (tag) => tagChips(tag.implications) },
        { heading: "Posts", kind: "number", cell: (tag) => postsLink(tag, tag.postCount) },
      ]),
    whenEmpty: emptyState("tag", "No tags yet", "A tag is made when it is first put on a post."),
  });
}

/**
 * No more than the page has counted, which is what the user has agreed to.
 * @param {string} query
 * @param {number} total
 */
async function allNames(query, total) {
  const all = await tagLists.names(query);
  if (all.length <= total) return all;
  throw new Error(`The list has grown to ${count(all.length, "tag")}. Reload it, and try again.`);
}

/** @param {ListedTag} tag */
const shownName = (tag) => tag.names[0];

/** @param {ListedTag} tag */
const names = (tag) => [
  tagLink(tag),
  tag.names.length > 1 && h("span.muted.aliases", tag.names.slice(1).join(", ")),
];
