// The list of tags.

import { searchTags } from "../../api/native.js";
import { can } from "../../api/session.js";
import { addressOf } from "../../components/addresses.js";
import { loadCategories } from "../../components/categories.js";
import { listPage } from "../../components/list-page.js";
import { tagChips, tagName } from "../../components/tag-names.js";
import { button } from "../../ui/buttons.js";
import { h } from "../../ui/dom.js";
import { number } from "../../ui/format.js";
import { emptyState, table } from "../../ui/layout.js";
import { createTag } from "./dialogs.js";

/** @import { ListedTag } from "../../api/types.js" */
/** @import { Visit } from "../../ui/navigation.js" */

/** @param {Visit} visit */
export default async function list(visit) {
  await loadCategories("tag");
  return listPage(visit, {
    path: "tags",
    title: "Tags",
    noun: "tag",
    placeholder: "Part of a name",
    keys: ["name", "category", "description", "usages", "implies", "suggests"],
    sorts: [
      ["total-usages", "Most used"],
      ["name", "By name"],
      ["category", "By category"],
      ["creation-time", "Newest"],
    ],
    actions: [
      can("tag_categories:list") && button("Categories", "tag-categories"),
      can("tags:create") && button("New tag", createTag, { icon: "plus", tone: "primary" }),
    ],
    read: searchTags,
    show: (results) =>
      table(results, [
        { heading: "Tag", cell: names },
        { heading: "Category", kind: "optional", cell: (tag) => h("span.muted", tag.category) },
        { heading: "Implies", kind: "optional", cell: (tag) => tagChips(tag.implications) },
        { heading: "Posts", kind: "number", cell: posts },
      ]),
    whenEmpty: emptyState("tag", "No tags yet", "A tag is made when it is first put on a post."),
  });
}

/** @param {ListedTag} tag */
const names = (tag) => [
  h("a.strong", { href: addressOf.tag(tag.names[0]) }, tagName(tag)),
  tag.names.length > 1 && h("span.muted.aliases", tag.names.slice(1).join(", ")),
];

/** @param {ListedTag} tag */
const posts = (tag) => h("a.link", { href: addressOf.tagged(tag.names[0]) }, number(tag.postCount));
