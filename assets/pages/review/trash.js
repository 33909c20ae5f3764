// The trash: posts that can still be restored, and files that were replaced.

import { trash } from "../../api/native.js";
import { can } from "../../api/session.js";
import { Feed } from "../../components/feed.js";
import { arrowKeys, Grid } from "../../components/grid.js";
import { replacedFiles } from "../../components/replaced-files.js";
import { selectable, Selection, selectionBar } from "../../components/selection.js";
import { tile } from "../../components/thumbnails.js";
import { undoableEdit } from "../../components/undoable.js";
import { button } from "../../ui/buttons.js";
import { confirmDialog } from "../../ui/dialog.js";
import { h } from "../../ui/dom.js";
import { count } from "../../ui/format.js";
import { emptyPage, emptyState, pageHeader, section } from "../../ui/layout.js";
import { refreshPage } from "../../ui/navigation.js";
import { toast } from "../../ui/toast.js";

/** @import { Page, Visit } from "../../ui/navigation.js" */

const FILES_SHOWN = 100;

/**
 * @param {Visit} visit
 * @returns {Promise<Page>}
 */
export default async function trashPage({ position, signal }) {
  const feed = new Feed(trash.list);
  const [{ keepDays }, files] = await Promise.all([
    trash.list({ limit: 1 }),
    trash.replacedFiles({ limit: FILES_SHOWN }),
    feed.reset(position?.index),
  ]);
  const rule = keepDays
    ? `Deleted posts are kept for ${count(keepDays, "day")}.`
    : "Deleted posts are kept until the trash is emptied.";
  if (feed.total + files.total === 0) {
    const content = emptyState("trash", "The trash is empty", rule);
    return emptyPage("Trash", content);
  }

  const selection = new Selection(feed, trash.ids);
  const grid = new Grid(
    feed,
    (card, index) => selectable(tile(card, null), { selection, index, id: card.id }),
    signal,
  );

  const restoreSelected = async () => restore(await selection.ids());
  const deleteSelected = async () => deleteForGood(await selection.ids(), []);
  const bar = selectionBar(selection, {
    grid,
    feed,
    signal,
    actions: [
      button("Restore", restoreSelected, { icon: "undo", tone: "quiet" }),
      can("library:manage") &&
        button("Delete for good", deleteSelected, { icon: "trash", tone: "quiet" }),
    ],
  });

  const restoreAll = async () => restore(await selection.listed());
  const fileIds = files.results.map(({ id }) => id);
  const empty = async () => deleteForGood(await selection.listed(), fileIds);
  const header = pageHeader("Trash", {
    subtitle: `${amount(feed.total, files.total)}. ${rule}`,
    actions: [
      feed.total > 0 && button("Restore all", restoreAll, { icon: "undo" }),
      can("library:manage") && button("Empty the trash", empty, { icon: "trash" }),
    ],
  });
  const more = files.total > FILES_SHOWN && h("span.muted", `The latest ${FILES_SHOWN}`);
  const replaced = files.total > 0 && [
    section("Replaced files", replacedFiles(files.results), more),
    feed.total > 0 && section("Posts", null),
  ];
  return {
    title: "Trash",
    element: h("div.page.trash", header, replaced, bar.element, grid.element),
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

/** @type {(posts: number, files: number) => string} */
function amount(posts, files) {
  if (files === 0) return count(posts, "post");
  return `${posts > 0 ? `${count(posts, "post")} and ` : ""}${count(files, "replaced file")}`;
}

/** @param {number[]} ids */
async function restore(ids) {
  await undoableEdit(() => trash.restore(ids), { report: (posts) => `Restored ${posts}.` });
  refreshPage();
}

/**
 * @param {number[]} ids
 * @param {number[]} fileIds
 */
function deleteForGood(ids, fileIds) {
  confirmDialog(`Delete ${amount(ids.length, fileIds.length)} for good?`, {
    consequence: "The library's copies are erased. Files in folders left in place are not touched.",
    submit: "Delete for good",
    onSubmit: async () => {
      const deleted = await trash.empty({ ids, replacedFiles: fileIds });
      toast(`Deleted ${amount(deleted.count, deleted.fileCount)}.`);
      refreshPage();
    },
  });
}
