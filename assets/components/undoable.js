// Changes to posts that the user can take back.

import { bulkEdits } from "../api/native.js";
import { count } from "../ui/format.js";
import { toast } from "../ui/toast.js";

/** @import { BulkChange, BulkTarget } from "../api/types.js" */

/**
 * Makes a change, and reports it with an offer to undo it.
 * @param {BulkTarget} target
 * @param {BulkChange} change
 * @param {object} options
 * @param {(posts: string) => string} options.report Gets words such as "3 posts".
 * @param {() => unknown} options.onUndo
 */
export async function changePosts(target, change, { report, onUndo }) {
  const edit = await bulkEdits.apply(target, change);
  if (edit.count === 0) return toast("Nothing needed changing.");
  toast(report(count(edit.count, "post")), async () => {
    await bulkEdits.undo(edit.id);
    toast("Undone.");
    await onUndo();
  });
}
