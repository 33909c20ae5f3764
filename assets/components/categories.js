// The colours and order of tag and pool categories.

import { categories } from "../api/booru.js";
import { can } from "../api/session.js";
import { h } from "../ui/dom.js";

/** @import { Category, CategoryKind } from "../api/types.js" */
/** @import { Child } from "../ui/dom.js" */

/** @type {Record<CategoryKind, Category[]>} */
const known = { tag: [], pool: [] };

/**
 * Reads the categories afresh, in the order in which they are shown.
 * @param {CategoryKind} kind
 */
export async function loadCategories(kind) {
  const list = can(`${kind}_categories:list`) ? (await categories(kind).list()).results : [];
  known[kind] = list.toSorted((a, b) => (a.order ?? 0) - (b.order ?? 0));
  return known[kind];
}

/**
 * Reads the tag categories again if one of these is new, as after an import.
 * @param {{ category: string }[]} tags
 */
export async function learnCategoriesOf(tags) {
  if (tags.some(({ category }) => !find("tag", category))) await loadCategories("tag");
}

/**
 * @param {CategoryKind} kind
 * @returns {[value: string, label: string][]} The default category first.
 */
export const categoryChoices = (kind) =>
  known[kind]
    .toSorted((a, b) => Number(b.default) - Number(a.default))
    .map(({ name }) => [name, name]);

/**
 * Text in a category's colour. The style sheet keeps any colour readable in both themes.
 * @param {CategoryKind} kind
 * @param {string} category
 * @param {Child} content
 */
export function inCategoryColor(kind, category, content) {
  const color = find(kind, category)?.color ?? "";
  if (!CSS.supports("color", color)) return h("span", content);
  return h("span.category-color", { style: { "--category": color } }, content);
}

/** Who made a picture, and who is in it. */
const WHO = /^(artists?|creators?|characters?|persons?|people)$/i;

/**
 * Whether a tag category has the tags that describe a picture, and not those that name things.
 * @param {string} name
 */
export const isGeneral = (name) => find("tag", name)?.default || /^(general|meta)$/i.test(name);

/**
 * The tag categories: those that were put before the default one, then artists, characters and
 * people, then the rest, and the general ones last. Each of these groups is in its own order.
 */
export function categoriesByInterest() {
  const ofDefault = known.tag.find((category) => category.default)?.order ?? 0;
  /** @param {Category} category */
  const group = ({ name, order = 0 }) =>
    order < ofDefault ? 0 : isGeneral(name) ? 3 : WHO.test(name) ? 1 : 2;
  return known.tag.toSorted((a, b) => group(a) - group(b));
}

/**
 * Groups tags by category, in that order.
 * @template {{ category: string }} T
 * @param {T[]} tags
 * @returns {[category: string, tags: T[]][]}
 */
export function byCategory(tags) {
  const ordered = categoriesByInterest();
  /** @param {string} name */
  const place = (name) => ordered.findIndex((category) => category.name === name);
  return [...Map.groupBy(tags, (tag) => tag.category)].sort(([a], [b]) => place(a) - place(b));
}

/**
 * The heading over a group of tags. The default category is no more than "tags".
 * @param {string} category
 */
export const categoryHeading = (category) =>
  h("h3.overline", category === "default" ? "Tags" : category);

/**
 * Names a category in a subtitle, unless there is nothing to tell.
 * @param {string} category
 */
export const categoryNote = (category) => category !== "default" && `${category} category`;

/** @type {(kind: CategoryKind, name: string) => Category | undefined} */
const find = (kind, name) => known[kind].find((category) => category.name === name);
