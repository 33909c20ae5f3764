// Lets the user name a pool, with completion.

import { pools } from "../api/booru.js";
import { can } from "../api/session.js";
import { completionList } from "../ui/completion.js";
import { formDialog } from "../ui/dialog.js";
import { h } from "../ui/dom.js";
import { labelled } from "../ui/fields.js";
import { shortNumber } from "../ui/format.js";
import { categoryChoices, loadCategories } from "./categories.js";
import { escapeName } from "./query.js";
import { nameOf, spaced } from "./typed-names.js";

/** @import { Field, FieldOptions } from "../ui/fields.js" */

export const canAddToPools = () => can("pools:edit:posts") && can("pools:list");

/**
 * @param {string} label
 * @param {FieldOptions} [options]
 * @returns {Field<string>}
 */
export function poolField(label, options = {}) {
  const input = h("input.input", { type: "text", required: true });
  const read = () => nameOf(input.value);
  const write = (/** @type {string} */ name) => (input.value = spaced(name));
  const completions = completionList(input, {
    frame: input,
    accept: write,
    suggest: async () => {
      const query = `name:*${escapeName(read())}* sort:last-edit-time`;
      const { results } = await pools.listBriefly({ query, limit: 8 });
      return results.map(({ names: [name], postCount }) => ({
        value: name,
        content: [h("span.truncated", spaced(name)), h("span.count", shortNumber(postCount))],
      }));
    },
  });
  const element = labelled(label, input, options, h("div", input, completions.element));
  return { label, element, read, write };
}

/** @param {string} name */
export async function findPool(name) {
  const { results } = await pools.listBriefly({ query: `name:${escapeName(name)}`, limit: 1 });
  return results.at(0);
}

/**
 * Asks which pool to add to, and makes it if it is new. `add` gets its names as they are shown.
 * @param {(pool: { id: number, names: string[] }) => Promise<unknown>} add
 */
export function addToPoolDialog(add) {
  const hint = can("pools:create") && "A new name makes a new pool.";
  formDialog("Add to a pool", {
    fields: { name: poolField("Pool", { hint }) },
    submit: "Add",
    onSubmit: async ({ name }) => {
      const { id, names } = (await findPool(name)) ?? (await createPool(name));
      return add({ id, names: names.map(spaced) });
    },
  });
}

/** @param {string} name */
async function createPool(name) {
  if (!can("pools:create")) throw new Error(`There is no pool named ${spaced(name)}.`);
  await loadCategories("pool");
  return pools.create({ names: [name], category: categoryChoices("pool")[0]?.[0] });
}
