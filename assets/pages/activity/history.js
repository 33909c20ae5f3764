// The history of changes to posts, tags, pools and categories.

import { snapshots } from "../../api/booru.js";
import { addressOf } from "../../components/addresses.js";
import { listPage } from "../../components/list-page.js";
import { userLink } from "../../components/user-link.js";
import { h } from "../../ui/dom.js";
import { capitalized, plainText, relativeTime } from "../../ui/format.js";
import { emptyState, facts } from "../../ui/layout.js";

/** @import { Difference, Snapshot } from "../../api/types.js" */
/** @import { Child } from "../../ui/dom.js" */
/** @import { Visit } from "../../ui/navigation.js" */

/** @type {Record<string, (id: string) => string>} */
const ADDRESSES = {
  post: addressOf.post,
  tag: addressOf.tag,
  pool: addressOf.pool,
  tag_category: () => "tag-categories",
  pool_category: () => "pool-categories",
};

const VERBS = { created: "added", modified: "changed", deleted: "deleted", merged: "merged" };

/** @param {Visit} visit */
export default (visit) =>
  listPage(visit, {
    path: "history",
    title: "History",
    noun: "change",
    placeholder: "type:post id:12, user:NAME or date:today",
    narrow: true,
    read: snapshots.list,
    show: (results) => h("ul.card.entries", results.map(entry)),
    whenEmpty: emptyState("history", "No changes yet", "Every edit is recorded here."),
  });

/** @param {Snapshot} snapshot */
function entry(snapshot) {
  const { operation, type, id, user, time } = snapshot;
  const subject =
    operation === "deleted" || operation === "merged" ? label(type, id) : link(type, id);
  const target = snapshot.operation === "merged" && [" into ", link(...snapshot.data)];
  return h(
    "li",
    h(
      "div.entry-heading",
      h("p", userLink(user), ` ${VERBS[operation]} `, subject, target),
      h("span.muted", relativeTime(time)),
    ),
    snapshot.operation === "modified" && difference(snapshot.data),
  );
}

/** @type {(type: string, id: string | number) => string} */
const label = (type, id) => `${type.replace("_", " ")} ${id}`;

/** @type {(type: string, id: string | number) => Child} */
const link = (type, id) => h("a.link", { href: ADDRESSES[type](`${id}`) }, label(type, id));

/**
 * @param {Difference} change
 * @returns {Child}
 */
function difference(change) {
  switch (change.type) {
    case "object change": {
      const parts = Object.entries(change.value);
      return facts(parts.map(([name, part]) => [capitalized(name), difference(part)]));
    }
    case "list change":
      return marked(change.removed, change.added);
    case "primitive change":
      return marked([change["old-value"]], [change["new-value"]]);
    case "added property":
      return marked([], [change.value]);
    case "deleted property":
      return marked([change.value], []);
  }
}

/** @type {(removed: unknown[], added: unknown[]) => Child} */
function marked(removed, added) {
  /** @type {(tag: "del" | "ins", values: unknown[]) => Child} */
  const marks = (tag, values) =>
    values
      .map(plainText)
      .filter(Boolean)
      .map((text) => h(tag, text));
  return h("div.chips", marks("del", removed), marks("ins", added));
}
