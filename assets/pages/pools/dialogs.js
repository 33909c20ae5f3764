// The dialogs that make and change pools.

import { pools } from "../../api/booru.js";
import { edits } from "../../api/native.js";
import { can } from "../../api/session.js";
import { addressOf } from "../../components/addresses.js";
import { categoryChoices } from "../../components/categories.js";
import { editing } from "../../components/editing.js";
import { aliasesField, nameField, withNames } from "../../components/name-fields.js";
import { findPool, poolField } from "../../components/pool-picker.js";
import { spaced } from "../../components/typed-names.js";
import { undoableEdit } from "../../components/undoable.js";
import { confirmDialog, formDialog } from "../../ui/dialog.js";
import { h } from "../../ui/dom.js";
import { selectField, textArea } from "../../ui/fields.js";
import { navigate, refreshPage } from "../../ui/navigation.js";

/** @import { Pool } from "../../api/types.js" */

export const canEditPools = () =>
  ["names", "category", "description"].some((part) => can(`pools:edit:${part}`));

/** @param {(part: string) => boolean} allowed */
const fields = (allowed) => ({
  name: nameField("Name", { allowed: allowed("names") }),
  aliases: aliasesField({ allowed: allowed("names") }),
  category: selectField("Category", categoryChoices("pool"), { allowed: allowed("category") }),
  description: textArea("Description", { allowed: allowed("description") }),
});

export function createPool() {
  formDialog("New pool", {
    fields: fields(() => true),
    submit: "Create",
    onSubmit: async (values) =>
      navigate(addressOf.pool((await pools.create(withNames(values))).id)),
  });
}

/** @param {Pool} pool */
export function editPool(pool) {
  formDialog(
    `Edit ${spaced(pool.names[0])}`,
    editing({
      resource: pool,
      fields: fields((part) => can(`pools:edit:${part}`)),
      valuesOf: ({ names: [name, ...aliases], category, description }) => ({
        name,
        aliases,
        category,
        description: description ?? "",
      }),
      reload: () => pools.get(pool.id),
      save: (latest, changes) =>
        pools.update(latest, withNames(changes, latest.names)).then(refreshPage),
    }),
  );
}

/** @param {Pool} pool */
export function mergePool(pool) {
  formDialog(`Merge ${spaced(pool.names[0])}`, {
    intro: h("p", "Its posts, description and names move to the other pool, and it is deleted."),
    fields: { into: poolField("Merge into") },
    submit: "Merge",
    tone: "danger",
    onSubmit: async ({ into }) => {
      const other = await findPool(into);
      if (!other) throw new Error(`There is no pool named ${spaced(into)}.`);
      const merge = { remove: pool.id, into: other.id, keepNames: can("pools:edit:names") };
      const report = () => `Merged ${spaced(pool.names[0])} into ${spaced(other.names[0])}.`;
      await undoableEdit(() => edits.mergePools(merge), { report });
      navigate(addressOf.pool(other.id), { replace: true });
    },
  });
}

/** @param {Pool} pool */
export function deletePool(pool) {
  confirmDialog(`Delete the pool ${spaced(pool.names[0])}?`, {
    consequence: "Its posts stay in the library.",
    submit: "Delete",
    onSubmit: () => pools.delete(pool).then(() => navigate("pools", { replace: true })),
  });
}
