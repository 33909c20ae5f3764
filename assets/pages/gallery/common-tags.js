// The commonest tags of a result, each a click from being required or excluded.

import { searches } from "../../api/native.js";
import { addressOf } from "../../components/addresses.js";
import {
  byCategory,
  categoryHeading,
  isGeneral,
  learnCategoriesOf,
} from "../../components/categories.js";
import { escapeName, termsOf, withTerm } from "../../components/query.js";
import { tagName } from "../../components/tag-names.js";
import { iconButton } from "../../ui/buttons.js";
import { openDialog } from "../../ui/dialog.js";
import { assign, fill, h } from "../../ui/dom.js";
import { shortNumber } from "../../ui/format.js";
import { errorNotice } from "../../ui/layout.js";
import { preference } from "../../ui/preferences.js";
import { folderTree } from "./folder-tree.js";

/** @import { TagCount } from "../../api/types.js" */
/** @import { Child } from "../../ui/dom.js" */

const TAGS_SHOWN = 40;
/** Of each category that comes before the general tags, so that all of those fit on a screen. */
const FIRST_FEW = 6;

const wanted = preference("common-tags", true);
const roomBeside = matchMedia("(width >= 720px)");

/**
 * A side list where there is room for one, and a dialog where there is not.
 * @param {string} query
 * @param {() => void} onResize
 */
export function commonTags(query, onResize) {
  const element = h("aside.common-tags", { "aria-label": "Common tags", hidden: !wanted.get() });
  const toggle = iconButton("tag", "Common tags", () => show(element.hidden === true));

  /** @type {HTMLElement | null} */
  let folders = null;

  /** @param {boolean} visible */
  async function show(visible) {
    if (!roomBeside.matches) {
      const content = await tagGroups(query);
      openDialog("Common tags", () => [folderTree(query), content]);
      return;
    }
    wanted.set(visible);
    element.hidden = !visible;
    onResize();
    await load();
  }

  async function load() {
    if (!roomBeside.matches) return;
    assign(toggle, { "aria-pressed": !element.hidden });
    if (!element.hidden)
      fill(
        element,
        h("h2.unseen", "Common tags"),
        (folders ??= folderTree(query)),
        await tagGroups(query),
      );
  }

  async function focus() {
    await show(true);
    /** @type {HTMLElement | null} */ (element.querySelector(".tag-list a"))?.focus();
  }

  return { element, toggle, load, focus };
}

/**
 * @param {string} query
 * @returns {Promise<Child>}
 */
async function tagGroups(query) {
  try {
    // An artist is seldom among the commonest tags of all.
    const replies = await Promise.all([
      searches.commonTags({ query, limit: TAGS_SHOWN }),
      searches.commonTagsByCategory({ query, limit: FIRST_FEW }),
    ]);
    const found = replies.flatMap(({ results }) => results);
    if (found.length === 0) return h("p.muted", "These posts have no tags yet.");
    await learnCategoriesOf(found);
    const groups = byCategory([...new Map(found.map((tag) => [tag.name, tag])).values()]);
    return groups.map(([category, tags]) => {
      const rows = tags.map((tag) => tagRow(tag, query));
      const more = isGeneral(category) || groups.length === 1 ? [] : rows.splice(FIRST_FEW);
      return h(
        "div",
        categoryHeading(category),
        h("ul.tag-list", rows),
        more.length > 0 &&
          h("details", h("summary.muted", `${more.length} more`), h("ul.tag-list", more)),
      );
    });
  } catch (error) {
    return errorNotice(error);
  }
}

/**
 * @param {TagCount} tag
 * @param {string} query
 */
function tagRow({ name, category, postCount }, query) {
  const term = escapeName(name);
  const required = termsOf(query).includes(term);
  const others = termsOf(query).filter((other) => other !== term);
  const href = addressOf.gallery(required ? others.join(" ") : withTerm(query, term));
  const title = required ? `Stop requiring ${name}` : `Require ${name}`;
  return h(
    "li",
    { "data-required": required },
    h("a.truncated", { href, title }, tagName({ names: [name], category })),
    h("span.count", shortNumber(postCount)),
    h(
      "span.tag-actions",
      iconButton("minus", `Exclude ${name}`, addressOf.gallery(withTerm(query, `-${term}`))),
    ),
  );
}
