// The list of pools, each shown by its first picture.

import { pools } from "../../api/booru.js";
import { can } from "../../api/session.js";
import { addressOf } from "../../components/addresses.js";
import { inCategoryColor, loadCategories } from "../../components/categories.js";
import { listPage } from "../../components/list-page.js";
import { canAddToPools } from "../../components/pool-picker.js";
import { coverCard } from "../../components/thumbnails.js";
import { spaced } from "../../components/typed-names.js";
import { button } from "../../ui/buttons.js";
import { h } from "../../ui/dom.js";
import { emptyState } from "../../ui/layout.js";
import { createPool } from "./dialogs.js";

/** @import { Pool } from "../../api/types.js" */
/** @import { Visit } from "../../ui/navigation.js" */

/** @param {Visit} visit */
export default async function list(visit) {
  await loadCategories("pool");
  const explanation = "A pool keeps posts in an order: the pages of a comic, or an album.";
  return listPage(visit, {
    path: "pools",
    title: "Pools",
    noun: "pool",
    placeholder: "Part of a name",
    keys: ["name", "category"],
    sorts: [
      ["creation-time", "Newest"],
      ["name", "By name"],
      ["post-count", "Longest"],
    ],
    actions: [
      can("pool_categories:list") && button("Categories", "pool-categories"),
      can("pools:create") &&
        canAddToPools() &&
        button("New pool", createPool, { icon: "plus", tone: "primary" }),
    ],
    read: pools.list,
    show: (results) => h("div.covers", results.map(cover)),
    whenEmpty: emptyState("book", "No pools yet", explanation),
  });
}

/** @param {Pool} pool */
const cover = ({ id, names, category, posts, postCount }) =>
  coverCard(
    addressOf.pool(id),
    inCategoryColor("pool", category, spaced(names[0])),
    postCount,
    posts[0] ?? "book",
  );
