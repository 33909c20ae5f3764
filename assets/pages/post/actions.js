// What can be done to a post as a whole.

import { posts } from "../../api/booru.js";
import { can } from "../../api/session.js";
import { addressOf } from "../../components/addresses.js";
import { addToPoolDialog, canAddToPools } from "../../components/pool-picker.js";
import { changePosts } from "../../components/undoable.js";
import { iconButton } from "../../ui/buttons.js";
import { assign, fill } from "../../ui/dom.js";
import { icon } from "../../ui/icons.js";
import { moreMenu } from "../../ui/menu.js";
import { currentAddress, navigate } from "../../ui/navigation.js";
import { toast } from "../../ui/toast.js";
import { canEditDetails, editDetails, merge, replaceFile, replaceThumbnail } from "./dialogs.js";

/** @import { BulkChange } from "../../api/types.js" */
/** @import { OpenPost } from "../../components/open-post.js" */
/** @import { Shortcut } from "../../ui/keys.js" */

/**
 * @param {OpenPost} open
 * @param {{ onGone: () => void }} options What to do once the post is in the trash.
 */
export function postActions(open, { onGone }) {
  const target = { ids: [open.id] };

  /** @type {(change: BulkChange, report: string) => Promise<void>} */
  async function change(change, report) {
    await changePosts(target, change, { report: () => report, onUndo: () => open.reload() });
    await open.reload();
  }

  async function trash() {
    const here = currentAddress();
    const report = () => `Moved post ${open.id} to the trash.`;
    const onUndo = () => navigate(here, { replace: currentAddress().startsWith("post/") });
    await changePosts(target, { trash: true }, { report, onUndo });
    onGone();
  }

  const toggleInbox = () =>
    open.details.inbox
      ? change({ inbox: false }, "Archived.")
      : change({ inbox: true }, "Moved to the inbox.");
  const addToPool = () =>
    addToPoolDialog(({ id, names }) => change({ addToPool: id }, `Added to ${names[0]}.`));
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

  const menu = moreMenu([
    { label: "Add to a pool", icon: "book", action: addToPool, allowed: canAddToPools() },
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
      allowed: can("posts:edit:content"),
    },
    {
      label: "Change the thumbnail",
      icon: "image",
      action: () => replaceThumbnail(open),
      allowed: can("posts:edit:thumbnail"),
    },
    { label: "Merge", icon: "merge", action: () => merge(open), allowed: can("posts:merge") },
    {
      label: "Move to the trash",
      icon: "trash",
      action: trash,
      allowed: can("posts:delete"),
      danger: true,
    },
  ]);

  /** @type {Shortcut[]} */
  const shortcuts = [
    { keys: ["e"], label: "Edit the details", run: edit, allowed: canEditDetails() },
    { keys: ["a"], label: "Archive", run: toggleInbox, allowed: can("posts:edit:tags") },
    { keys: ["p"], label: "Add to a pool", run: addToPool, allowed: canAddToPools() },
    { keys: ["d"], label: "Download", run: () => download.click(), allowed: online },
    { keys: ["Delete"], label: "Move to the trash", run: trash, allowed: can("posts:delete") },
  ];
  const buttons = [
    canEditDetails() && iconButton("edit", "Edit details", edit),
    can("posts:edit:tags") && inbox,
    online && download,
  ];
  return { buttons, menu, shortcuts };
}
