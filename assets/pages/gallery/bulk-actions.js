// What can be done to all the selected posts at once.

import { edits } from "../../api/native.js";
import { can, session } from "../../api/session.js";
import { corrections, favoriteReport, giveStars, starKeys } from "../../components/corrections.js";
import { addToPoolDialog, canAddToPools } from "../../components/pool-picker.js";
import { SAFETY_CHOICES } from "../../components/safety.js";
import { tagsField } from "../../components/tag-input.js";
import { changePosts, undoableEdit } from "../../components/undoable.js";
import { canDownloadZip, downloadZip } from "../../components/zip-download.js";
import { button } from "../../ui/buttons.js";
import { formDialog } from "../../ui/dialog.js";
import { h } from "../../ui/dom.js";
import { selectField } from "../../ui/fields.js";
import { count } from "../../ui/format.js";
import { icon } from "../../ui/icons.js";
import { menuButton } from "../../ui/menu.js";
import { whyTagsStay } from "./implied-tags.js";

/** @import { Apply } from "../../components/corrections.js" */
/** @import { Selection } from "../../components/selection.js" */
/** @import { IconName } from "../../ui/icons.js" */
/** @import { MenuItem } from "../../ui/menu.js" */

/** @typedef {{ label: string, icon: IconName, key: string, run: () => void, allowed: boolean }} BulkAction */

/**
 * @param {Selection} selection
 * @param {() => Promise<void>} reload
 */
export function bulkActions(selection, reload) {
  /** @type {Apply} */
  async function apply(change, report) {
    const ids = await (change.addToPool ? selection.tileIds() : selection.ids());
    const remark = () => whyTagsStay(change.removeTags ?? [], ids);
    await changePosts(ids, change, { report, remark });
    // A picture may need turning again.
    if (!change.turn) selection.restart({ active: false });
    await reload();
  }

  /** If all are favourites already, none is afterwards. */
  async function toggleFavorite() {
    const ids = await selection.ids();
    let favorite = true;
    async function send() {
      const added = await edits.changePosts(ids, { favorite });
      favorite = added.count > 0;
      return favorite ? added : edits.changePosts(ids, { favorite });
    }
    await undoableEdit(send, { report: (posts) => favoriteReport(favorite, posts) });
    selection.restart({ active: false });
    await reload();
  }

  const tag = () =>
    formDialog(`Tag ${count(selection.size, "post")}`, {
      fields: {
        addTags: tagsField("Add tags"),
        removeTags: tagsField("Remove tags", { mustExist: true }),
      },
      submit: "Apply",
      onSubmit: (change) => apply(change, (posts) => `Changed the tags of ${posts}.`),
    });
  const setSafety = () =>
    formDialog(`Set the safety of ${count(selection.size, "post")}`, {
      fields: { safety: selectField("Safety", SAFETY_CHOICES) },
      submit: "Apply",
      onSubmit: ({ safety }) => apply({ safety }, (posts) => `Marked ${posts} as ${safety}.`),
    });
  const addToPool = () =>
    addToPoolDialog(({ id, names }) =>
      apply({ addToPool: id }, (posts) => `Added ${posts} to ${names[0]}.`),
    );
  const archive = () => apply({ inbox: false }, (posts) => `Archived ${posts}.`);
  const unarchive = () => apply({ inbox: true }, (posts) => `Moved ${posts} to the inbox.`);
  const trash = () => apply({ trash: true }, (posts) => `Moved ${posts} to the trash.`);

  const download = async () => downloadZip({ ids: await selection.ids() }, "posts");

  const tagging = can("posts:bulk-edit:tags");
  const deleting = can("posts:bulk-edit:delete") && can("posts:delete");
  /** @type {BulkAction[]} */
  const table = [
    { label: "Tags", icon: "tag", key: "t", run: tag, allowed: tagging },
    {
      label: "Safety",
      icon: "shield",
      key: "y",
      run: setSafety,
      allowed: can("posts:bulk-edit:safety"),
    },
    {
      label: "Favourite",
      icon: "heart",
      key: "v",
      run: toggleFavorite,
      allowed: Boolean(session.user) && can("posts:favorite"),
    },
    { label: "Pool", icon: "book", key: "p", run: addToPool, allowed: canAddToPools() },
    { label: "Archive", icon: "archive", key: "a", run: archive, allowed: tagging },
    { label: "Inbox", icon: "inbox", key: "i", run: unarchive, allowed: tagging },
    {
      label: "Download",
      icon: "download",
      key: "d",
      run: download,
      allowed: Boolean(session.user) && canDownloadZip(),
    },
    { label: "Trash", icon: "trash", key: "Delete", run: trash, allowed: deleting },
  ];
  const actions = table.filter(({ allowed }) => allowed);

  const fixes = corrections(apply, { subject: () => count(selection.size, "post") });
  const stars = [5, 4, 3, 2, 1, 0].map((stars) => ({
    label: stars > 0 ? count(stars, "star") : "No stars",
    action: () => giveStars(apply, stars),
    allowed: can("posts:score"),
  }));
  const keys = [
    ...actions.map(({ label, key, run }) => ({ label, keys: [key], run, allowed: true })),
    ...(tagging ? [starKeys(apply), ...fixes.map((fix) => ({ ...fix, run: fix.action }))] : []),
  ];

  const buttons = actions.map(({ label, icon, run }) =>
    button(label, run, { icon, tone: "quiet" }),
  );
  const menus = tagging && [barMenu("Stars", "star", stars), barMenu("Correct", "refresh", fixes)];
  return {
    allowed: actions.length > 0,
    buttons: [
      buttons.slice(0, 3),
      menus,
      barMenu("Share", "link", sharing(selection, reload)),
      buttons.slice(3),
    ],
    shortcuts: keys.map(({ label, keys, run, allowed }) => ({
      keys,
      label: `Selected posts: ${label.toLowerCase()}`,
      run: (/** @type {string} */ key) => selection.size > 0 && run(key),
      allowed,
    })),
  };
}

/**
 * @param {Selection} selection
 * @param {() => Promise<void>} reload
 * @returns {MenuItem[]}
 */
function sharing(selection, reload) {
  const load = () => import("../../components/sharing.js");
  const link = async () =>
    (await load()).shareDialog(count(selection.size, "post"), `id:${await selection.tileIds()}`);
  /** @param {boolean} isPrivate */
  async function setPrivacy(isPrivate) {
    await (await load()).changePrivacy(await selection.ids(), isPrivate);
    selection.restart({ active: false });
    await reload();
  }
  const allowed = can("posts:edit:privacy");
  return [
    { label: "Make a link", action: link, allowed: can("shares:manage") },
    { label: "Make private", action: () => setPrivacy(true), allowed },
    { label: "Stop being private", action: () => setPrivacy(false), allowed },
  ];
}

/** @type {(label: string, name: IconName, items: MenuItem[]) => HTMLElement | null} */
function barMenu(label, name, items) {
  const content = [icon(name), h("span", label)];
  const menu = menuButton({ label, content, class: "button" }, items);
  menu?.firstElementChild?.setAttribute("data-tone", "quiet");
  return menu;
}
