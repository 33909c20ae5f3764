// What can be done to a post as a whole.

import { posts } from "../../api/booru.js";
import { isStacked } from "../../api/native.js";
import { can } from "../../api/session.js";
import { addressOf } from "../../components/addresses.js";
import { asShortcut, starKeys } from "../../components/corrections.js";
import { addToPoolDialog, canAddToPools } from "../../components/pool-picker.js";
import { applyTo, correctionsOf } from "../../components/post-marks.js";
import { changePrivacy, shareDialog } from "../../components/sharing.js";
import { changePosts } from "../../components/undoable.js";
import { iconButton } from "../../ui/buttons.js";
import { assign, fill } from "../../ui/dom.js";
import { count } from "../../ui/format.js";
import { icon } from "../../ui/icons.js";
import { badge } from "../../ui/layout.js";
import { moreMenu } from "../../ui/menu.js";
import { refreshPage } from "../../ui/navigation.js";
import { toast } from "../../ui/toast.js";
import { moveOn } from "../../ui/type-ahead.js";
import { canEditDetails, editDetails, replaceFile, replaceThumbnail } from "./dialogs.js";
import { merge } from "./merge.js";

/** @import { BulkChange } from "../../api/types.js" */
/** @import { OpenPost } from "../../components/open-post.js" */
/** @import { Shortcut } from "../../ui/keys.js" */

/**
 * @param {OpenPost} open
 * @param {object} options
 * @param {string} options.query The search that the post was found by.
 * @param {() => void} options.onGone What to do once the post is in the trash.
 */
export function postActions(open, { query, onGone }) {
  const { id } = open;
  /**
   * A photograph acts for the files that share its tile, if the user may change several posts.
   * @param {"tags" | "delete"} kind
   */
  const companions = (kind) =>
    (isStacked(query) &&
      can(`posts:bulk-edit:${kind}`) &&
      open.details.companions?.map((card) => card.id)) ||
    [];

  /** @type {(change: BulkChange, report: string) => Promise<void>} */
  async function change(change, report) {
    const ids = change.addToPool ? [id] : [id, ...companions("tags")];
    await changePosts(ids, change, {
      report: () => report,
      redraw: () => open.reload(),
    });
    await open.reload();
  }

  const trash = () =>
    moveOn(async () => {
      const others = companions("delete");
      const more = others.length > 0 ? ` and ${count(others.length, "more file")} of its shot` : "";
      const report = () => `Moved post ${id}${more} to the trash.`;
      await changePosts([id, ...others], { trash: true }, { report });
      onGone();
    });
  const toggleInbox = () =>
    open.details.inbox
      ? change({ inbox: false }, `Archived post ${id}.`)
      : change({ inbox: true }, `Moved post ${id} to the inbox.`);
  const addToPool = () =>
    addToPoolDialog((pool) =>
      change({ addToPool: pool.id }, `Added post ${id} to ${pool.names[0]}.`),
    );
  const feature = () => posts.feature(open.id).then(() => toast("This is now the featured post."));
  const edit = () => editDetails(open);

  const inbox = iconButton("archive", "Archive", toggleInbox);
  function showInbox() {
    const label = open.details.inbox ? "Archive" : "Move to the inbox";
    fill(inbox, icon(open.details.inbox ? "archive" : "inbox"));
    assign(inbox, { title: label, "aria-label": label });
  }
  open.addEventListener("change", showInbox);
  showInbox();

  const online = !open.details.offline;
  const download = iconButton("download", "Download", open.post.contentUrl, {
    download: open.details.fileName,
  });

  const corrections = open.mayBeChanged ? correctionsOf(open) : [];
  /** @param {boolean} isPrivate */
  const setPrivacy = (isPrivate) => changePrivacy([id], isPrivate).then(refreshPage);
  const menu = moreMenu([
    { label: "Add to a pool", icon: "book", action: addToPool, allowed: canAddToPools() },
    ...corrections,
    {
      label: "Share",
      icon: "link",
      action: () => shareDialog(`post ${id}`, `id:${id}`),
      allowed: can("shares:manage") && !open.details.private,
    },
    {
      label: open.details.private ? "Stop being private" : "Make private",
      icon: "lock",
      action: () => setPrivacy(!open.details.private),
      allowed: can("posts:edit:privacy") && open.details.own,
    },
    {
      label: "History",
      icon: "history",
      action: addressOf.history("post", open.id),
      allowed: can("snapshots:list"),
    },
    { label: "Feature", icon: "star", action: feature, allowed: can("posts:feature") },
    {
      label: "Replace the file",
      icon: "refresh",
      action: () => replaceFile(open),
      allowed: open.can("posts:edit:content"),
    },
    {
      label: "Change the thumbnail",
      icon: "image",
      action: () => replaceThumbnail(open),
      allowed: open.can("posts:edit:thumbnail"),
    },
    { label: "Merge", icon: "merge", action: () => merge(id, query), allowed: can("posts:merge") },
    {
      label: "Move to the trash",
      icon: "trash",
      action: trash,
      allowed: open.can("posts:delete"),
      danger: true,
    },
  ]);

  /** @type {Shortcut[]} */
  const shortcuts = [
    { keys: ["e"], label: "Edit the details", run: edit, allowed: canEditDetails(open) },
    { keys: ["a"], label: "Archive", run: toggleInbox, allowed: open.can("posts:edit:tags") },
    { keys: ["p"], label: "Add to a pool", run: addToPool, allowed: canAddToPools() },
    ...(open.mayBeChanged ? [starKeys(applyTo(open))] : []),
    ...corrections.map(asShortcut),
    { keys: ["d"], label: "Download", run: () => download.click(), allowed: online },
    { keys: ["Delete"], label: "Move to the trash", run: trash, allowed: open.can("posts:delete") },
  ];
  const buttons = [
    open.details.private && badge([icon("lock"), "Private"]),
    canEditDetails(open) && iconButton("edit", "Edit details", edit),
    open.can("posts:edit:tags") && inbox,
    online && download,
  ];
  return { buttons, menu, shortcuts };
}
