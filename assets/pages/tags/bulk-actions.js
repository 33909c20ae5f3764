// What can be done to all the selected tags at once.

import { edits } from "../../api/native.js";
import { can } from "../../api/session.js";
import { categoryChoices } from "../../components/categories.js";
import { tagsField } from "../../components/tag-input.js";
import { undoableEdit } from "../../components/undoable.js";
import { confirmDialog, formDialog } from "../../ui/dialog.js";
import { h } from "../../ui/dom.js";
import { checkField, selectField } from "../../ui/fields.js";
import { count } from "../../ui/format.js";
import { refreshPage } from "../../ui/navigation.js";

/** @import { TagEdit } from "../../api/types.js" */
/** @import { RowAction } from "./row-selection.js" */

const MOST_CHOICES = 200;

/** @returns {RowAction[]} */
export const tagActions = () => [
  { label: "Category", icon: "folder", key: "c", run: move, allowed: can("tags:edit:category") },
  { label: "Merge", icon: "merge", key: "m", run: merge, allowed: can("tags:merge") },
  { label: "Imply", icon: "link", key: "i", run: imply, allowed: can("tags:edit:implications") },
  { label: "Delete", icon: "trash", key: "Delete", run: remove, allowed: can("tags:delete") },
];

/**
 * @param {TagEdit[]} changes
 * @param {(changed: string) => string} report Gets words such as "3 tags".
 * @param {string} [noun]
 */
export async function changeTags(changes, report, noun = "tag") {
  await undoableEdit(() => edits.changeTags(changes), { report, noun });
  refreshPage();
}

/** @param {string[]} tags */
const described = (tags) => (tags.length === 1 ? tags[0] : count(tags.length, "tag"));

/** @param {string[]} tags */
function move(tags) {
  formDialog(`Move ${described(tags)}`, {
    fields: { category: selectField("Category", categoryChoices("tag")) },
    submit: "Move",
    onSubmit: ({ category }) =>
      changeTags([{ tags, category }], (moved) => `Moved ${moved} to ${category}.`),
  });
}

/**
 * Several tags merge into one of them, and a single one into any other.
 * @param {string[]} tags
 */
function merge(tags) {
  const aliasing = can("tags:edit:names");
  const among = selectField(
    "Merge into",
    tags.slice(0, MOST_CHOICES).map((name) => [name, name]),
  );
  const into =
    tags.length > 1
      ? { ...among, read: () => [among.read()], write: () => {} }
      : tagsField("Merge into", { mustExist: true });
  formDialog(`Merge ${described(tags)}`, {
    intro: h(
      "p",
      "One tag stays, and gets all the posts, descriptions, implications and suggestions.",
    ),
    fields: {
      into,
      keepNames: checkField("Keep the other names as aliases", { allowed: aliasing }),
    },
    values: { keepNames: aliasing },
    submit: "Merge",
    tone: "danger",
    onSubmit: ({ into: [mergeInto, another], keepNames }) => {
      if (!mergeInto || another) throw new Error("Name exactly one tag to merge into.");
      return changeTags(
        [{ tags, mergeInto, keepNames }],
        (merged) => `Merged ${merged} into ${mergeInto}.`,
      );
    },
  });
}

/** @param {string[]} tags */
function imply(tags) {
  const hint = "A search for one of these will also find the posts of the selected tags.";
  formDialog(`Let ${described(tags)} imply others`, {
    fields: { implied: tagsField("Implies", { hint }) },
    submit: "Apply",
    onSubmit: ({ implied }) => {
      if (implied.length === 0) throw new Error("Name at least one tag to imply.");
      const report = () => `Let ${described(tags)} imply ${implied.join(", ")}.`;
      return changeTags([{ tags, imply: implied }], report, "implication");
    },
  });
}

/** @param {string[]} tags */
function remove(tags) {
  confirmDialog(`Delete ${described(tags)}?`, {
    consequence: "A deleted tag comes off all its posts. The posts themselves stay.",
    submit: "Delete",
    onSubmit: () => changeTags([{ tags, delete: true }], (deleted) => `Deleted ${deleted}.`),
  });
}
