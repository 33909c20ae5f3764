// Saved searches, as tabs over the gallery. Hydrus apps see them as pages.

import { cards, savedSearches } from "../../api/native.js";
import { can, session } from "../../api/session.js";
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

const FAVORITES = { name: "Favourites", query: "special:fav" };

/**
 * @param {string} query
 * @param {{ works?: boolean }} [options] A search that does not work cannot be saved.
 */
export async function savedSearchTabs(query, { works = true } = {}) {
  const allowed = can("saved_searches:manage");
  const [list, offersFavorites] = await Promise.all([
    allowed ? savedSearches.list().catch(toastError) : undefined,
    query === FAVORITES.query || hasFavorites(),
  ]);
  const saved = list?.results ?? [];
  // A shuffle gets a new seed each time that its tab is opened.
  const current =
    saved.find((search) => search.query === query) ??
    saved.find((search) => search.query === withoutSeed(query));

  const standing = [{ name: "All posts", query: "" }];
  if (offersFavorites && !saved.some((search) => search.query === FAVORITES.query)) {
    standing.push(FAVORITES);
  }
  const isNew = works && standing.every((search) => search.query !== query);
  const items = [...standing, ...saved].map((search) => ({
    label: search.name,
    href: addressOf.gallery(search.query),
  }));
  const action = current
    ? iconButton("edit", "Edit this saved search", () => edit(current))
    : button("Save search", () => create(query), { icon: "bookmark", tone: "quiet" });
  return h(
    "div.saved-searches",
    tabs("Saved searches", items, addressOf.gallery(current?.query ?? query)),
    allowed && (current || isNew) && action,
  );
}

/** The tab comes with the first favourite. Without an answer, the gallery reports what is wrong. */
async function hasFavorites() {
  if (!session.user) return false;
  const found = await cards.search({ query: FAVORITES.query, limit: 1 }).catch(() => null);
  return Boolean(found?.total);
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
