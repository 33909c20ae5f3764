// Tags' names on the page, and as completions.

import { searchTags } from "../api/native.js";
import { can } from "../api/session.js";
import { h } from "../ui/dom.js";
import { shortNumber } from "../ui/format.js";
import { addressOf } from "./addresses.js";
import { inCategoryColor, learnCategoriesOf } from "./categories.js";
import { escapeName } from "./query.js";

/** @import { ListedTag, TagRef } from "../api/types.js" */
/** @import { Completion } from "../ui/completion.js" */

const COMPLETIONS = 10;

/** @param {Pick<TagRef, "names" | "category">} tag */
export const tagName = (tag) => inCategoryColor("tag", tag.category, tag.names[0]);

/**
 * Links to tags' own pages.
 * @param {TagRef[]} list
 */
export const tagChips = (list) =>
  h(
    "div.chips",
    list.map((tag) => h("a.chip", { href: addressOf.tag(tag.names[0]) }, tagName(tag))),
  );

/**
 * The most used tags with a name or alias that starts with the text, then those that contain it.
 * A category and a colon before the text narrow it to that category.
 * @param {string} text
 * @param {{ inside?: boolean }} [options] Whether to look inside names too.
 * @returns {Promise<Completion[]>}
 */
export async function completeTag(text, { inside = true } = {}) {
  if (text === "" || !can("tags:list")) return [];
  const queries = [`name:${escapeName(text)}*`];
  const [, category, rest] = /^([^:]+):(.*)/.exec(text) ?? [];
  if (category) queries.push(`category:${escapeName(category)} name:${escapeName(rest)}*`);
  // Anything shorter is inside too many names to be of help.
  if (inside && text.length >= 3) queries.push(`name:*${escapeName(text)}*`);
  const replies = await Promise.all(
    queries.map((query) => searchTags({ query: `${query} sort:total-usages`, limit: COMPLETIONS })),
  );
  const found = replies.flatMap((reply) => reply.results);
  await learnCategoriesOf(found);
  const distinct = new Map(found.map((tag) => [tag.names[0], tag]));
  return [...distinct.values()].slice(0, COMPLETIONS).map((tag) => completionOf(tag, text));
}

/**
 * @param {ListedTag} tag
 * @param {string} text
 */
function completionOf(tag, text) {
  const matched = tag.names.findIndex((name) => name.toLowerCase().includes(text.toLowerCase()));
  const alias = matched > 0 && h("span.muted", `${tag.names[matched]} → `);
  return {
    value: tag.names[0],
    content: [
      h("span.truncated", alias, tagName(tag)),
      h("span.count", shortNumber(tag.postCount)),
    ],
  };
}
