// The dialogs that merge a post into another.

import { cards, edits } from "../../api/native.js";
import { addressOf } from "../../components/addresses.js";
import { safetyLabel } from "../../components/safety.js";
import { describeFile, thumbnail } from "../../components/thumbnails.js";
import { undoableEdit } from "../../components/undoable.js";
import { formDialog } from "../../ui/dialog.js";
import { h } from "../../ui/dom.js";
import { checkField, textField } from "../../ui/fields.js";
import { notice } from "../../ui/layout.js";
import { navigate } from "../../ui/navigation.js";

/** @import { Card } from "../../api/types.js" */

/**
 * @param {number} id
 * @param {string} query The search to stay in.
 */
export function merge(id, query) {
  formDialog(`Merge post ${id}`, {
    fields: { other: textField("With post number", { required: true, pattern: "[0-9]+" }) },
    submit: "Compare",
    onSubmit: async ({ other }) => {
      if (Number(other) === id) throw new Error("Give the number of another post.");
      const [removed, kept] = await Promise.all([id, Number(other)].map(cards.details));
      confirmMerge(removed, kept, query);
    },
  });
}

/**
 * @param {Card} removed
 * @param {Card} kept
 * @param {string} query
 */
function confirmMerge(removed, kept, query) {
  const hasOnlyCopy = kept.offline && !removed.offline;
  formDialog(`Merge post ${removed.id} into post ${kept.id}`, {
    intro: [
      h("div.covers", side(removed, "goes to the trash"), side(kept, "stays")),
      h(
        "p",
        `Post ${kept.id} gets the other's tags, description, sources, notes, comments, places in `,
        "pools, relations, scores and favourites, and the stricter of the two safeties.",
      ),
      hasOnlyCopy && notice("warning", h("p", `Post ${removed.id} has the only file at hand.`)),
    ],
    fields: { takeFile: checkField(`Give it the file of post ${removed.id} too`) },
    values: { takeFile: hasOnlyCopy },
    submit: "Merge",
    tone: "danger",
    onSubmit: async ({ takeFile }) => {
      const send = () => edits.mergePosts({ remove: removed.id, into: kept.id, takeFile });
      await undoableEdit(send, { report: () => `Merged post ${removed.id} into post ${kept.id}.` });
      navigate(addressOf.post(kept.id, query), { replace: true });
    },
  });
}

/** @type {(card: Card, fate: string) => HTMLElement} */
const side = (card, fate) =>
  h(
    "figure.cover-card",
    thumbnail(card),
    h(
      "figcaption",
      h("p", `Post ${card.id} ${fate}`),
      h("p.hint", describeFile(card)),
      safetyLabel(card.safety),
    ),
  );
