// Saved searches, as tabs over the gallery. Hydrus apps see them as pages.

import { savedSearches } from "../../api/native.js";
import { can } from "../../api/session.js";
import { addressOf } from "../../components/addresses.js";
import { withoutSeed } from "../../components/query.js";
import { undoable } from "../../components/undoable.js";
import { button, iconButton } from "../../ui/buttons.js";
import { formDialog } from "../../ui/dialog.js";
import { h } from "../../ui/dom.js";
import { textField } from "../../ui/fields.js";
import { tabs } from "../../ui/layout.js";
import { navigate, refreshPage } from "../../ui/navigation.js";
import { toastError } from "../../ui/toast.js";

/** @import { SavedSearch } from "../../api/types.js" */

/**
 * @param {string} query
 * @param {{ works?: boolean }} [options] A search that does not work cannot be saved.
 */
export async function savedSearchTabs(query, { works = true } = {}) {
  const allowed = can("saved_searches:manage");
  const saved = (allowed && (await savedSearches.list().catch(toastError))?.results) || [];
  // A shuffle gets a new seed each time that its tab is opened.
  const current =
    saved.find((search) => search.query === query) ??
    saved.find((search) => search.query === withoutSeed(query));

  const items = [{ name: "All posts", query: "" }, ...saved].map((search) => ({
    label: search.name,
    href: addressOf.gallery(search.query),
  }));
  const action = current
    ? iconButton("edit", "Edit this saved search", () => edit(current))
    : button("Save search", () => create(query), { icon: "bookmark", tone: "quiet" });
  return h(
    "div.saved-searches",
    tabs("Saved searches", items, addressOf.gallery(current?.query ?? query)),
    allowed && (current || (query && works)) && action,
  );
}

const fields = () => ({
  name: textField("Name", { required: true }),
  query: textField("Search", { spellcheck: "false" }),
});

/** @param {SavedSearch} search */
const open = (search) => navigate(addressOf.gallery(search.query));

/** @param {string} query */
function create(query) {
  formDialog("Save this search", {
    fields: fields(),
    values: { query },
    submit: "Save",
    onSubmit: (values) => savedSearches.create(values).then(open),
  });
}

/** @param {SavedSearch} search */
function edit({ id, name, query }) {
  const remove = () =>
    undoable(async () => {
      await savedSearches.delete(id);
      refreshPage();
      const undo = () => savedSearches.create({ name, query }).then(open);
      return { report: `Removed “${name}”.`, undo };
    });
  formDialog("Edit saved search", {
    fields: fields(),
    values: { name, query },
    submit: "Save",
    actions: button("Remove", remove, { icon: "trash", tone: "quiet" }),
    onSubmit: (values) => savedSearches.update(id, values).then(open),
  });
}
