// The pieces that pages are put together from.

import { h } from "./dom.js";
import { messageOf } from "./format.js";
import { icon } from "./icons.js";

/** @import { Child } from "./dom.js" */
/** @import { IconName } from "./icons.js" */

/**
 * @param {Child} title
 * @param {{ subtitle?: Child, actions?: Child }} [parts]
 */
export const pageHeader = (title, { subtitle, actions } = {}) =>
  h(
    "header.page-header",
    h("div", h("h1", title), subtitle && h("p.muted", subtitle)),
    h("div.actions", actions),
  );

/**
 * @param {string} title
 * @param {Child} content
 * @param {Child} [actions]
 */
export const section = (title, content, actions) =>
  h("section.section", h("header", h("h2", title), actions), content);

/**
 * What a page shows when it has nothing else to show.
 * @param {IconName} name
 * @param {string} title
 * @param {Child} explanation
 * @param {Child[]} more
 */
export const emptyState = (name, title, explanation, ...more) =>
  h("div.empty-state", icon(name), h("h2", title), h("p", explanation), more);

/**
 * A page with only an empty state, whose title is there for screen readers alone.
 * @type {(title: string, content: Child) => { title: string, element: HTMLElement }}
 */
export const emptyPage = (title, content) => ({
  title,
  element: h("div.page", h("h1.unseen", title), content),
});

/**
 * @param {"error" | "warning" | "info"} tone
 * @param {Child[]} content
 */
export const notice = (tone, ...content) =>
  h(
    "div.notice",
    { "data-tone": tone, role: tone === "info" ? "status" : "alert" },
    icon("alert"),
    h("div", content),
  );

/** @param {unknown} error */
export const errorNotice = (error) => notice("error", h("p.verbatim", messageOf(error)));

/**
 * @param {Child} content
 * @param {string} [tone]
 */
export const badge = (content, tone) => h("span.badge", { "data-tone": tone }, content);

/** @typedef {{ label: string, href: string, allowed?: boolean }} Tab */

/**
 * @param {string} label
 * @param {Tab[]} items
 * @param {string} currentHref
 */
export const tabs = (label, items, currentHref) =>
  h(
    "nav.tabs",
    { "aria-label": label },
    items
      .filter((tab) => tab.allowed ?? true)
      .map(({ label, href }) =>
        h("a", { href, "aria-current": href === currentHref ? "page" : null }, label),
      ),
  );

/**
 * @template T
 * @typedef {object} Column
 * @property {string} heading
 * @property {(row: T) => Child} cell
 * @property {"number" | "actions" | "tick" | "optional"} [kind] Phones leave out optional columns.
 */

/**
 * @template T
 * @param {T[]} rows
 * @param {Column<T>[]} columns
 */
export function table(rows, columns) {
  const headings = columns.map(({ heading, kind }) =>
    h("th", { scope: "col", "data-kind": kind }, h("span", heading)),
  );
  /** @param {T} row */
  const cells = (row) => columns.map(({ cell, kind }) => h("td", { "data-kind": kind }, cell(row)));
  const body = rows.map((row) => h("tr", cells(row)));
  return h("div.card", h("table.table", h("thead", h("tr", headings)), h("tbody", body)));
}

/**
 * Labelled values. Those without a value are left out.
 * @param {[label: string, value: Child][]} entries
 */
export const facts = (entries) =>
  h(
    "dl.facts",
    entries.filter(([, value]) => value).map(([label, value]) => [h("dt", label), h("dd", value)]),
  );

/**
 * Large figures with their labels.
 * @param {{ label: string, value: string, href?: string }[]} entries
 */
export const figures = (entries) =>
  h(
    "div.figures",
    entries.map(({ label, value, href }) =>
      h(href ? "a.card" : "div.card", { href }, h("strong", value), h("span.muted", label)),
    ),
  );
