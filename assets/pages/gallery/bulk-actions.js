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

/** @import { BulkChange, Safety } from "../../api/types.js" */
/** @import { Selection } from "../../components/selection.js" */
/** @import { IconName } from "../../ui/icons.js" */

/**
 * @param {Selection} selection
 * @param {string} query
 * @param {() => Promise<void>} reload
 */
export function bulkActions(selection, query, reload) {
  /** @type {(change: BulkChange, report: (posts: string) => string) => Promise<void>} */
  async function apply(change, report) {
    const ids = [...selection.marked];
    const target = selection.everything ? { query, except: ids } : { ids };
    await changePosts(target, change, { report, onUndo: reload });
    selection.restart({ active: false });
    await reload();
  }

  function edit() {
    const tagging = can("posts:bulk-edit:tags");
    formDialog(`Edit ${count(selection.size, "post")}`, {
      fields: {
        addTags: tagsField("Add tags", { allowed: tagging }),
        removeTags: tagsField("Remove tags", { allowed: tagging }),
        safety: selectField("Safety", [["", "Leave as it is"], ...SAFETY_CHOICES], {
          allowed: can("posts:bulk-edit:safety"),
        }),
      },
      submit: "Apply",
      onSubmit: ({ addTags, removeTags, safety }) => {
        const change = { addTags, removeTags, safety: /** @type {Safety} */ (safety) || undefined };
        return apply(change, (posts) => `Changed ${posts}.`);
      },
    });
  }

  const addToPool = () =>
    addToPoolDialog(({ id, names }) =>
      apply({ addToPool: id }, (posts) => `Added ${posts} to ${names[0]}.`),
    );
  const archive = () => apply({ inbox: false }, (posts) => `Archived ${posts}.`);
  const unarchive = () => apply({ inbox: true }, (posts) => `Moved ${posts} to the inbox.`);
  const trash = () => apply({ trash: true }, (posts) => `Moved ${posts} to the trash.`);

  const canEdit = can("posts:bulk-edit:tags") || can("posts:bulk-edit:safety");
  /** @type {[label: string, icon: IconName, key: string, run: () => unknown, allowed: boolean][]} */
  const table = [
    ["Edit", "tag", "t", edit, canEdit],
    ["Pool", "book", "p", addToPool, canAddToPools()],
    ["Archive", "archive", "a", archive, can("posts:bulk-edit:tags")],
    ["Inbox", "inbox", "i", unarchive, can("posts:bulk-edit:tags")],
    ["Trash", "trash", "Delete", trash, can("posts:bulk-edit:delete") && can("posts:delete")],
  ];
  const actions = table.filter(([, , , , allowed]) => allowed);

  return {
    allowed: actions.length > 0,
    buttons: actions.map(([label, icon, , run]) => button(label, run, { icon, tone: "quiet" })),
    shortcuts: actions.map(([label, , key, run]) => ({
      keys: [key],
      label: `Selected posts: ${label.toLowerCase()}`,
      run: () => selection.size > 0 && run(),
    })),
  };
}
