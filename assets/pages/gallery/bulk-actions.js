// What can be done to all the selected posts at once.

import { can } from "../../api/session.js";
import { addToPoolDialog, canAddToPools } from "../../components/pool-picker.js";
import { SAFETY_CHOICES } from "../../components/safety.js";
import { tagsField } from "../../components/tag-input.js";
import { changePosts } from "../../components/undoable.js";
import { button } from "../../ui/buttons.js";
import { formDialog } from "../../ui/dialog.js";
import { selectField } from "../../ui/fields.js";
import { count } from "../../ui/format.js";
import { whyTagsStay } from "./implied-tags.js";

/** @import { BulkChange } from "../../api/types.js" */
/** @import { Selection } from "../../components/selection.js" */
/** @import { IconName } from "../../ui/icons.js" */

/** @typedef {{ label: string, icon: IconName, key: string, run: () => void, allowed: boolean }} BulkAction */

/**
 * @param {Selection} selection
 * @param {() => Promise<void>} reload
 */
export function bulkActions(selection, reload) {
  /** @type {(change: BulkChange, report: (posts: string) => string) => Promise<void>} */
  async function apply(change, report) {
    const ids = await selection.ids();
    const remark = () => whyTagsStay(change.removeTags ?? [], ids);
    await changePosts(ids, change, { report, remark });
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
    { label: "Pool", icon: "book", key: "p", run: addToPool, allowed: canAddToPools() },
    { label: "Archive", icon: "archive", key: "a", run: archive, allowed: tagging },
    { label: "Inbox", icon: "inbox", key: "i", run: unarchive, allowed: tagging },
    { label: "Trash", icon: "trash", key: "Delete", run: trash, allowed: deleting },
  ];
  const actions = table.filter(({ allowed }) => allowed);

  return {
    allowed: actions.length > 0,
    buttons: actions.map(({ label, icon, run }) => button(label, run, { icon, tone: "quiet" })),
    shortcuts: actions.map(({ label, key, run }) => ({
      keys: [key],
      label: `Selected posts: ${label.toLowerCase()}`,
      run: () => selection.size > 0 && run(),
    })),
  };
}
