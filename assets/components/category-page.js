// The page that manages the categories of tags, or of pools.

import { categories } from "../api/booru.js";
import { edits } from "../api/native.js";
import { can } from "../api/session.js";
import { button } from "../ui/buttons.js";
import { confirmDialog, formDialog } from "../ui/dialog.js";
import { h } from "../ui/dom.js";
import { colorField, selectField, textField } from "../ui/fields.js";
import { capitalized, number } from "../ui/format.js";
import { badge, pageHeader, table } from "../ui/layout.js";
import { moreMenu } from "../ui/menu.js";
import { refreshPage } from "../ui/navigation.js";
import { addressOf, withParams } from "./addresses.js";
import { inCategoryColor, loadCategories } from "./categories.js";
import { editing } from "./editing.js";
import { nameField } from "./name-fields.js";
import { escapeName } from "./query.js";
import { undoableEdit } from "./undoable.js";

/** @import { Category, CategoryKind } from "../api/types.js" */
/** @import { Page } from "../ui/navigation.js" */

/**
 * @param {CategoryKind} kind
 * @returns {Promise<Page>}
 */
export async function categoryPage(kind) {
  const title = `${capitalized(kind)} categories`;
  const list = await loadCategories(kind);

  /** @param {Category} category */
  const usages = ({ name, usages }) => {
    const href = withParams(`${kind}s`, { query: `category:${escapeName(name)}` });
    return can(`${kind}s:list`) ? h("a.link", { href }, number(usages)) : number(usages);
  };
  /** @param {Category} category */
  const name = (category) =>
    h(
      "span.row",
      h("strong", inCategoryColor(kind, category.name, category.name)),
      category.default && badge("Default"),
    );

  const adder = button("New category", () => create(kind, list), { icon: "plus", tone: "primary" });
  return {
    title,
    element: h(
      "div.page.narrow",
      pageHeader(title, {
        subtitle: `New ${kind}s go into the default one.`,
        actions: can(`${kind}_categories:create`) && adder,
      }),
      table(list, [
        { heading: "Name", cell: name },
        { heading: `${capitalized(kind)}s`, kind: "number", cell: usages },
        { heading: "Actions", kind: "actions", cell: (category) => actions(kind, category, list) },
      ]),
    ),
  };
}

/**
 * @param {CategoryKind} kind
 * @param {(part: string) => boolean} allowed
 */
const fields = (kind, allowed) => ({
  name: nameField("Name", { allowed: allowed("name") }),
  color: colorField("Colour", {
    hint: "It is made lighter or darker as the theme needs.",
    allowed: allowed("color"),
  }),
  order: textField("Position", {
    type: "number",
    hint: "Lower numbers come first. On a post, general tags wait for those that name things.",
    allowed: kind === "tag" && allowed("order"),
  }),
});

/**
 * @param {CategoryKind} kind
 * @param {Category[]} existing
 */
function create(kind, existing) {
  const nextOrder = Math.max(0, ...existing.map(({ order = 0 }) => order)) + 1;
  formDialog("New category", {
    fields: fields(kind, () => true),
    values: { color: "#3b82f6", order: kind === "tag" ? `${nextOrder}` : "" },
    submit: "Create",
    onSubmit: (values) => categories(kind).create(withNumericOrder(values)).then(refreshPage),
  });
}

/**
 * @param {CategoryKind} kind
 * @param {Category} category
 * @param {Category[]} all
 */
function actions(kind, category, all) {
  const api = categories(kind);
  /** @param {string} privilege */
  const may = (privilege) => can(`${kind}_categories:${privilege}`);

  const edit = () =>
    formDialog(
      `Edit ${category.name}`,
      editing({
        resource: category,
        fields: fields(kind, (part) => may(`edit:${part}`)),
        valuesOf: ({ name, color, order }) => ({ name, color, order: `${order ?? ""}` }),
        reload: () => api.get(category.name),
        save: (latest, changes) => api.update(latest, withNumericOrder(changes)).then(refreshPage),
      }),
    );
  const remove = () =>
    confirmDialog(`Delete the category ${category.name}?`, {
      consequence: `No ${kind} is in it.`,
      submit: "Delete",
      onSubmit: () => api.delete(category).then(refreshPage),
    });

  const editable = may("edit:name") || may("edit:color");
  const movesMembers = can(kind === "tag" ? "tags:merge" : "pools:edit:category");
  const mergeable = may("delete") && movesMembers && !category.default;
  const removable = may("delete") && !category.default && category.usages === 0;
  return moreMenu(
    [
      {
        label: "Covers",
        icon: "image",
        action: addressOf.covers(category.name),
        allowed: kind === "tag" && can("tags:list") && can("posts:list"),
      },
      { label: "Edit", icon: "edit", action: edit, allowed: editable },
      {
        label: "Make the default",
        icon: "check",
        action: () => api.makeDefault(category.name).then(refreshPage),
        allowed: may("set_default") && !category.default,
      },
      {
        label: "Merge",
        icon: "merge",
        action: () => merge(kind, category, all),
        allowed: mergeable,
      },
      { label: "Delete", icon: "trash", action: remove, allowed: removable, danger: true },
    ],
    `Actions for ${category.name}`,
  );
}

/**
 * @param {CategoryKind} kind
 * @param {Category} category
 * @param {Category[]} all
 */
function merge(kind, { name }, all) {
  const others = all
    .filter((other) => other.name !== name)
    .toSorted((a, b) => Number(a.default) - Number(b.default));
  const twins = kind === "tag" && " A tag that both have becomes one.";
  formDialog(`Merge ${name}`, {
    intro: h("p", `Its ${kind}s move to the other category, and it is deleted.`, twins),
    fields: {
      into: selectField(
        "Merge into",
        others.map((other) => [other.name, other.name]),
      ),
    },
    submit: "Merge",
    tone: "danger",
    onSubmit: async ({ into }) => {
      const send = () => edits.mergeCategories(kind, { remove: name, into });
      await undoableEdit(send, { report: () => `Merged ${name} into ${into}.` });
      refreshPage();
    },
  });
}

/** @param {{ order?: string }} values */
const withNumericOrder = ({ order, ...rest }) => (order ? { ...rest, order: Number(order) } : rest);
