// Rating services: stars and counters that every post can have.

import { ratingServices } from "../../api/native.js";
import { button, iconButton } from "../../ui/buttons.js";
import { confirmDialog, formDialog } from "../../ui/dialog.js";
import { h } from "../../ui/dom.js";
import { selectField, textField } from "../../ui/fields.js";
import { count } from "../../ui/format.js";
import { emptyState, table } from "../../ui/layout.js";
import { refreshPage } from "../../ui/navigation.js";
import { settingsPage } from "./frame.js";

/** @import { RatingService } from "../../api/types.js" */

export default async function ratings() {
  const { results } = await ratingServices.list();
  const list = table(results, [
    { heading: "Name", cell: ({ name }) => h("strong", name) },
    { heading: "Kind", cell: ({ maxStars }) => (maxStars ? count(maxStars, "star") : "Counter") },
    {
      heading: "Actions",
      kind: "actions",
      cell: (service) => iconButton("trash", `Delete ${service.name}`, () => remove(service)),
    },
  ]);
  return settingsPage(
    "settings/ratings",
    {
      title: "Ratings",
      subtitle: "They are shown on each post, and Hydrus apps see them as rating services.",
      actions: button("New rating", create, { icon: "plus", tone: "primary" }),
    },
    results.length > 0
      ? list
      : emptyState("star", "No ratings yet", "Favourites and scores need no setting up."),
  );
}

function create() {
  const stars = textField("Stars", { type: "number", min: 2, max: 20, required: true });
  const kind = selectField("Kind", [
    ["numerical", "Stars"],
    ["counter", "Counter"],
  ]);
  kind.element.addEventListener("change", () => (stars.element.hidden = kind.read() === "counter"));
  formDialog("New rating", {
    fields: { name: textField("Name", { required: true }), kind, stars },
    values: { stars: "5" },
    submit: "Create",
    onSubmit: ({ name, kind, stars }) => {
      const maxStars = kind === "numerical" ? Number(stars) : undefined;
      return ratingServices.create({ name, kind, maxStars }).then(refreshPage);
    },
  });
}

/** @param {RatingService} service */
function remove({ id, name }) {
  confirmDialog(`Delete the rating ${name}?`, {
    consequence: "Every post's value in it is lost.",
    submit: "Delete",
    onSubmit: () => ratingServices.delete(id).then(refreshPage),
  });
}
