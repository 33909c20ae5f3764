// The dialogs that make and change tags.

import { tags } from "../../api/booru.js";
import { can } from "../../api/session.js";
import { addressOf } from "../../components/addresses.js";
import { categoryChoices } from "../../components/categories.js";
import { editing } from "../../components/editing.js";
import { tagsField } from "../../components/tag-input.js";
import { confirmDialog, formDialog } from "../../ui/dialog.js";
import { h } from "../../ui/dom.js";
import { checkField, selectField, textArea, wordsField } from "../../ui/fields.js";
import { count } from "../../ui/format.js";
import { navigate } from "../../ui/navigation.js";

/** @import { Tag, TagRef } from "../../api/types.js" */

const PARTS = ["names", "category", "implications", "suggestions", "description"];

export const canEditTags = () => PARTS.some((part) => can(`tags:edit:${part}`));

/** @param {(part: string) => boolean} allowed */
const fields = (allowed) => ({
  names: wordsField("Names", {
    hint: "With spaces between them. The first is shown, and the rest are its aliases.",
    required: true,
    allowed: allowed("names"),
  }),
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

export function createTag() {
  formDialog("New tag", {
    fields: fields(() => true),
    submit: "Create",
    onSubmit: async (values) => navigate(addressOf.tag((await tags.create(values)).names[0])),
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
        names,
        category,
        implications: namesOf(implications),
        suggestions: namesOf(suggestions),
        description: description ?? "",
      }),
      reload: () => tags.get(tag.names[0]),
      save: (latest, changes) => tags.update(latest, changes).then(show),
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
      `Its posts, implications and suggestions move to the other tag, and it is deleted.`,
    ),
    fields: {
      into: tagsField("Merge into"),
      keepNames: checkField("Keep its names as aliases", { allowed: aliasing }),
    },
    values: { keepNames: aliasing },
    submit: "Merge",
    tone: "danger",
    onSubmit: async ({ into, keepNames }) => {
      if (into.length !== 1) throw new Error("Name exactly one tag to merge into.");
      const [removed, kept] = await Promise.all([tags.get(name), tags.get(into[0])]);
      const merged = await tags.merge(removed, kept);
      if (keepNames) await tags.update(merged, { names: [...merged.names, ...removed.names] });
      show(merged);
    },
  });
}

/** @param {Tag} tag */
export function deleteTag(tag) {
  confirmDialog(`Delete the tag ${tag.names[0]}?`, {
    consequence: `It is on ${count(tag.usages, "post")}. The posts themselves stay.`,
    submit: "Delete",
    onSubmit: () => tags.delete(tag).then(() => navigate("tags", { replace: true })),
  });
}
