// The trash: posts that can still be restored.

import { trash } from "../../api/native.js";
import { can } from "../../api/session.js";
import { Feed } from "../../components/feed.js";
import { arrowKeys, Grid } from "../../components/grid.js";
import { selectable, Selection, selectionBar } from "../../components/selection.js";
import { tile } from "../../components/thumbnails.js";
import { button } from "../../ui/buttons.js";
import { confirmDialog } from "../../ui/dialog.js";
import { h } from "../../ui/dom.js";
import { count } from "../../ui/format.js";
import { emptyState, pageHeader } from "../../ui/layout.js";
import { refreshPage } from "../../ui/navigation.js";
import { toast } from "../../ui/toast.js";

/** @import { Page, Visit } from "../../ui/navigation.js" */

/**
 * @param {Visit} visit
 * @returns {Promise<Page>}
 */
export default async function trashPage({ position, signal }) {
  const feed = new Feed(trash.list);
  const [{ keepDays }] = await Promise.all([trash.list({ limit: 1 }), feed.reset(position?.index)]);
  const rule = keepDays
    ? `Deleted posts are kept for ${count(keepDays, "day")}.`
    : "Deleted posts are kept until the trash is emptied.";
  if (feed.total === 0) {
    const content = emptyState("trash", "The trash is empty", rule);
    return { title: "Trash", element: h("div.page", h("h1.unseen", "Trash"), content) };
  }

  const selection = new Selection(feed);
  const grid = new Grid(
    feed,
    (card, index) => selectable(tile(card, null), { selection, index, id: card.id }),
    signal,
  );

  // Naming the posts, even for "all", spares any that are trashed after this page was read.
  async function selectedIds() {
    while (selection.everything && !feed.complete) await feed.grow();
    return feed.cards.filter((_, index) => selection.has(index)).map(({ id }) => id);
  }
  const restoreSelected = async () => restore(await selectedIds());
  const deleteSelected = async () => deleteForGood(selection.size, await selectedIds());
  const bar = selectionBar(selection, {
    grid,
    feed,
    actions: [
      button("Restore", restoreSelected, { icon: "undo", tone: "quiet" }),
      can("library:manage") &&
        button("Delete for good", deleteSelected, { icon: "trash", tone: "quiet" }),
    ],
  });

  const header = pageHeader("Trash", {
    subtitle: `${count(feed.total, "post")}. ${rule}`,
    actions: [
      button("Restore all", () => restore(), { icon: "undo" }),
      can("library:manage") &&
        button("Empty the trash", () => deleteForGood(feed.total), { icon: "trash" }),
    ],
  });
  return {
    title: "Trash",
    element: h("div.page.trash", header, bar.element, grid.element),
    onShow: () => grid.show(position),
    position: () => grid.position(),
    shortcuts: [
      arrowKeys(grid),
      ...bar.shortcuts,
      {
        keys: ["r"],
        label: "Restore the selected",
        run: () => selection.size && restoreSelected(),
      },
    ],
  };
}

/** @param {number[]} [ids] */
async function restore(ids) {
  toast(`Restored ${count((await trash.restore(ids)).count, "post")}.`);
  refreshPage();
}

/**
 * @param {number} size
 * @param {number[]} [ids]
 */
function deleteForGood(size, ids) {
  confirmDialog(`Delete ${count(size, "post")} for good?`, {
    consequence: "The library's copies are erased. Files in folders left in place are not touched.",
    submit: "Delete for good",
    onSubmit: async () => {
      toast(`Deleted ${count((await trash.empty(ids)).count, "post")}.`);
      refreshPage();
    },
  });
}
