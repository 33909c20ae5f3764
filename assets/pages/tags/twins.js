// Pairs of tags that are likely the same thing, such as `longhair` and `long_hair`.

import { tagLists } from "../../api/native.js";
import { can } from "../../api/session.js";
import { loadCategories } from "../../components/categories.js";
import { listPage } from "../../components/list-page.js";
import { iconButton } from "../../ui/buttons.js";
import { h } from "../../ui/dom.js";
import { emptyState, table } from "../../ui/layout.js";
import { moreMenu } from "../../ui/menu.js";
import { changeTags } from "./bulk-actions.js";
import { postsLink, tagLink, tagListing } from "./frame.js";
import { rowSelection } from "./row-selection.js";

/** @import { TagRef, Twins } from "../../api/types.js" */
/** @import { Visit } from "../../ui/navigation.js" */

/** @param {Visit} visit */
export default async function twins(visit) {
  await loadCategories("tag");
  /** @type {Map<string, Twins>} Every pair that has been shown, by the tag that would go. */
  const seen = new Map();
  /** @param {string[]} names */
  const run = (names) => merge(names.flatMap((name) => seen.get(name) ?? []));
  const { ticks, bar } = rowSelection([
    { label: "Merge", icon: "merge", key: "m", run, allowed: can("tags:merge") },
  ]);
  return listPage(visit, {
    ...tagListing("tags/twins"),
    title: "Likely twins",
    noun: "pair",
    bar,
    read: tagLists.twins,
    show(pairs) {
      for (const pair of pairs) seen.set(removedName(pair), pair);
      return table(pairs, [
        // These are guesses, so "all" is only those that can be looked over.
        ...ticks(removedName, { total: pairs.length, read: async () => pairs.map(removedName) }),
        { heading: "Tag", cell: ({ tag }) => counted(tag) },
        { heading: "Merges into", cell: ({ into }) => counted(into) },
        { heading: "Actions", kind: "actions", cell: (pair) => can("tags:merge") && actions(pair) },
      ]);
    },
    whenEmpty: emptyState("check", "No twins", "No two tags look like the same thing."),
  });
}

/** @param {Twins} pair */
const removedName = ({ tag }) => tag.names[0];

/** @param {TagRef} tag */
const counted = (tag) => [tagLink(tag), h("span.aliases", postsLink(tag, tag.usages))];

/** @param {Twins} pair */
function actions({ tag, into }) {
  const [name, other] = [tag.names[0], into.names[0]];
  const reversed = () => merge([{ tag: into, into: tag }]);
  return h(
    "div.row",
    iconButton("merge", `Merge ${name} into ${other}`, () => merge([{ tag, into }])),
    moreMenu(
      [{ label: `Merge ${other} into ${name}`, icon: "merge", action: reversed }],
      `More for ${name}`,
    ),
  );
}

/** @param {Twins[]} pairs */
function merge(pairs) {
  const keepNames = can("tags:edit:names");
  const changes = pairs.map(({ tag, into }) => ({
    tags: [tag.names[0]],
    mergeInto: into.names[0],
    keepNames,
  }));
  const [{ tags, mergeInto }] = changes;
  return changeTags(changes, (merged) =>
    pairs.length === 1
      ? `Merged ${tags[0]} into ${mergeInto}.`
      : `Merged ${merged} into their twins.`,
  );
}
