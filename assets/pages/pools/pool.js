// A pool's page: its posts in their order.

import { pools } from "../../api/booru.js";
import { mayEditPool } from "../../api/household.js";
import { cards } from "../../api/native.js";
import { can } from "../../api/session.js";
import { addressOf } from "../../components/addresses.js";
import { categoryNote, inCategoryColor, loadCategories } from "../../components/categories.js";
import { Feed } from "../../components/feed.js";
import { arrowKeys, Grid } from "../../components/grid.js";
import { markdown } from "../../components/markdown.js";
import { canAddToPools } from "../../components/pool-picker.js";
import { shareDialog } from "../../components/sharing.js";
import { tile } from "../../components/thumbnails.js";
import { spaced } from "../../components/typed-names.js";
import { canDownloadZip, downloadZip } from "../../components/zip-download.js";
import { button } from "../../ui/buttons.js";
import { h } from "../../ui/dom.js";
import { count } from "../../ui/format.js";
import { emptyState, pageHeader } from "../../ui/layout.js";
import { moreMenu } from "../../ui/menu.js";
import { canEditPools, deletePool, editPool, mergePool } from "./dialogs.js";

/** @import { Pool } from "../../api/types.js" */
/** @import { Page, Visit } from "../../ui/navigation.js" */

/**
 * @param {Visit} visit
 * @returns {Promise<Page>}
 */
export default async function poolPage({ params, position, signal }) {
  const id = Number(params.id);
  const [pool, mayEdit] = await Promise.all([
    pools.get(id),
    mayEditPool(id),
    loadCategories("pool"),
  ]);
  const feed = new Feed((slice) => cards.inPool(id, slice));
  await feed.reset(position?.index);
  const grid = new Grid(feed, (card, at) => tile(card, addressOf.poolPage(id, at + 1)), signal);

  const [name, ...aliases] = pool.names.map(spaced);
  const about = [count(feed.total, "post"), categoryNote(pool.category), ...aliases];
  const advice = canAddToPools()
    ? "Select posts in the gallery, and choose Pool to add them here."
    : "Your rank does not allow adding posts to pools.";
  return {
    title: name,
    element: h(
      "div.page",
      pageHeader(inCategoryColor("pool", pool.category, name), {
        subtitle: about.filter(Boolean).join(" · "),
        actions: actions(pool, mayEdit),
      }),
      pool.description && markdown(pool.description),
      feed.total === 0 && emptyState("book", "This pool is empty", advice),
      grid.element,
    ),
    onShow: () => grid.show(position),
    position: () => grid.position(),
    shortcuts: [
      arrowKeys(grid),
      {
        keys: ["e"],
        label: "Edit the pool",
        run: () => editPool(pool),
        allowed: mayEdit && canEditPools(),
      },
    ],
  };
}

/**
 * @param {Pool} pool
 * @param {boolean} mayEdit
 */
function actions(pool, mayEdit) {
  const filled = pool.posts.length > 0;
  const arrange = `${addressOf.pool(pool.id)}/arrange`;
  return [
    filled && button("Read", addressOf.poolPage(pool.id, 1), { icon: "book", tone: "primary" }),
    filled && mayEdit && can("pools:edit:posts") && button("Arrange", arrange, { icon: "move" }),
    mayEdit && canEditPools() && button("Edit", () => editPool(pool), { icon: "edit" }),
    moreMenu([
      {
        label: "Download as ZIP",
        icon: "download",
        action: () => downloadZip({ query: `pool:${pool.id} sort:pool-order` }, pool.names[0]),
        allowed: filled && canDownloadZip(),
      },
      {
        label: "Search within it",
        icon: "search",
        action: addressOf.gallery(`pool:${pool.id}`),
        allowed: can("posts:list"),
      },
      {
        label: "Share",
        icon: "link",
        action: () => shareDialog("this pool", `pool:${pool.id}`, spaced(pool.names[0])),
        allowed: can("shares:manage"),
      },
      {
        label: "History",
        icon: "history",
        action: addressOf.history("pool", pool.id),
        allowed: can("snapshots:list"),
      },
      { label: "Merge", icon: "merge", action: () => mergePool(pool), allowed: can("pools:merge") },
      {
        label: "Delete",
        icon: "trash",
        action: () => deletePool(pool),
        allowed: can("pools:delete"),
        danger: true,
      },
    ]),
  ];
}
