// The dialogs that make and change tags.

import { categories, tags } from "../../api/booru.js";
import { edits, typedTags } from "../../api/native.js";
import { can } from "../../api/session.js";
import { addressOf } from "../../components/addresses.js";
import { categoryChoices, loadCategories } from "../../components/categories.js";
import { editing } from "../../components/editing.js";
import { aliasesField, nameField, withNames } from "../../components/name-fields.js";
import { tagsField } from "../../components/tag-input.js";
import { undoableEdit } from "../../components/undoable.js";
import { confirmDialog, formDialog } from "../../ui/dialog.js";
import { h } from "../../ui/dom.js";
import { checkField, selectField, textArea } from "../../ui/fields.js";
import { count, number } from "../../ui/format.js";
import { navigate } from "../../ui/navigation.js";

/** @import { Tag, TagRef } from "../../api/types.js" */

const PARTS = ["names", "category", "implications", "suggestions", "description"];

export const canEditTags = () => PARTS.some((part) => can(`tags:edit:${part}`));

/** @param {(part: string) => boolean} allowed */
const fields = (allowed) => ({
  name: nameField("Name", { allowed: allowed("names"), splitPrefix }),
  aliases: aliasesField({ allowed: allowed("names") }),
  category: selectField("Category", categoryChoices("tag"), { allowed: allowed("category") }),
  implications: tagsField("Implies", {
    hint: "A search for one of these also finds the posts that have this tag.",
    allowed: allowed("implications"),
  }),
  suggestions: tagsField("Suggests", {
    hint: "These are offered on the posts that have this tag.",
    allowed: allowed("suggestions"),
  }),
  description: textArea("Description", { allowed: allowed("description") }),
});

/** @param {TagRef[]} list */
const namesOf = (list) => list.map(({ names }) => names[0]);

/** @param {Tag} tag */
const show = (tag) => navigate(addressOf.tag(tag.names[0]), { replace: true });

/**
 * The name and the category in `artist:bob`, if its prefix is a category.
 * @param {string} typed
 */
async function splitPrefix(typed) {
  if (!typed.includes(":")) return undefined;
  const [tag] = (await typedTags.read([typed])).results;
  const hasPrefix = typed.toLowerCase().endsWith(`:${tag.name}`.toLowerCase());
  return hasPrefix && !tag.problem ? tag : undefined;
}

/**
 * Reads typed names as the tag boxes do, since the booru API would take `artist:bob` literally.
 * @param {{ name?: string, aliases?: string[], category?: string, implications?: string[], suggestions?: string[] }} typed
 * @param {string[]} [presentNames]
 */
async function asRead(typed, presentNames) {
  const values = { ...typed };
  const split = await splitPrefix(typed.name ?? "");
  if (split) {
    const { name, category, color } = split;
    const known = (await loadCategories("tag")).map(({ name }) => name);
    if (!known.includes(category)) {
      await categories("tag").create({ name: category, color, order: known.length + 1 });
    }
    Object.assign(values, { name, category });
  }
  for (const part of /** @type {const} */ (["implications", "suggestions"])) {
    const names = typed[part];
    if (names?.some((name) => name.includes(":"))) {
      values[part] = (await typedTags.make(names)).results;
    }
  }
  return withNames(values, presentNames);
}

export function createTag() {
  formDialog("New tag", {
    fields: fields(() => true),
    submit: "Create",
    onSubmit: async (values) =>
      navigate(addressOf.tag((await tags.create(await asRead(values))).names[0])),
  });
}

/** @param {Tag} tag */
export function editTag(tag) {
  formDialog(
    `Edit ${tag.names[0]}`,
    editing({
      resource: tag,
      fields: fields((part) => can(`tags:edit:${part}`)),
      valuesOf: ({ names, category, implications, suggestions, description }) => ({
        name: names[0],
        aliases: names.slice(1),
        category,
        implications: namesOf(implications),
        suggestions: namesOf(suggestions),
        description: description ?? "",
      }),
      reload: () => tags.get(tag.names[0]),
      save: async (latest, changes) =>
        show(await tags.update(latest, await asRead(changes, latest.names))),
    }),
  );
}

/** @param {Tag} tag */
export function mergeTag(tag) {
  const [name] = tag.names;
  const aliasing = can("tags:edit:names");
  formDialog(`Merge ${name}`, {
    intro: h(
      "p",
      `Its posts, description, implications and suggestions move to the other tag, and it is deleted.`,
    ),
    fields: {
      into: tagsField("Merge into", { mustExist: true }),
      keepNames: checkField("Keep its names as aliases", { allowed: aliasing }),
    },
    values: { keepNames: aliasing },
    submit: "Merge",
    tone: "danger",
    onSubmit: async ({ into, keepNames }) => {
      if (into.length !== 1) throw new Error("Name exactly one tag to merge into.");
      const [other] = (await typedTags.read(into)).results;
      const kept = await tags.get(other.name);
      const send = () => edits.mergeTags({ remove: name, into: kept.names[0], keepNames });
      await undoableEdit(send, { report: () => `Merged ${name} into ${kept.names[0]}.` });
      show(kept);
    },
  });
}

/**
 * @param {Tag} tag
 * @param {number} postCount With the posts that only have a tag which implies it.
 */
export function deleteTag(tag, postCount) {
  const implied = postCount - tag.usages;
  const through = implied > 0 ? `, ${number(implied)} of them through tags that imply it` : "";
  confirmDialog(`Delete the tag ${tag.names[0]}?`, {
    consequence: `It is on ${count(postCount, "post")}${through}. The posts themselves stay.`,
    submit: "Delete",
    onSubmit: async () => {
      const send = () => edits.changeTags([{ tags: [tag.names[0]], delete: true }]);
      await undoableEdit(send, { report: () => `Deleted ${tag.names[0]}.` });
      navigate("tags", { replace: true });
    },
  });
}
