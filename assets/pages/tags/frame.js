// What the lists of tags share: their tabs and their filter.

import { can } from "../../api/session.js";
import { addressOf } from "../../components/addresses.js";
import { tagName } from "../../components/tag-names.js";
import { h } from "../../ui/dom.js";
import { number } from "../../ui/format.js";
import { tabs } from "../../ui/layout.js";

/** @import { TagRef } from "../../api/types.js" */

/** @param {string} path */
export const tagListing = (path) => ({
  path,
  noun: "tag",
  placeholder: "Part of a name",
  keys: ["name", "category", "description", "usages", "implies", "suggests"],
  tabs: tabs(
    "Views of the tags",
    [
      { label: "All tags", href: "tags" },
      { label: "Covers", href: "tags/covers", allowed: can("posts:list") },
      { label: "Implications", href: "tags/implications" },
      { label: "Twins", href: "tags/twins", allowed: can("tags:merge") },
    ],
    path,
  ),
});

/** @type {[value: string, label: string][]} */
export const USUAL_SORTS = [
  ["total-usages", "Most used"],
  ["name", "By name"],
];

/** @param {TagRef} tag */
export const tagLink = (tag) => h("a.strong", { href: addressOf.tag(tag.names[0]) }, tagName(tag));

/** @type {(tag: TagRef, count: number) => HTMLElement} */
export const postsLink = (tag, count) =>
  h("a.link", { href: addressOf.tagged(tag.names[0]) }, number(count));
