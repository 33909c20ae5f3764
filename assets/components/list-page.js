// The frame of a page that lists search results other than posts: a filter, the list and a pager.

import { isRefusal } from "../api/http.js";
import { button } from "../ui/buttons.js";
import { h } from "../ui/dom.js";
import { count, number } from "../ui/format.js";
import { icon } from "../ui/icons.js";
import { emptyState, errorNotice, pageHeader } from "../ui/layout.js";
import { navigate } from "../ui/navigation.js";
import { withParams } from "./addresses.js";
import { orderMenu } from "./order-menu.js";
import { escapeName, sortsOf, termsOf, withSort } from "./query.js";

/** @import { Paged, Search } from "../api/types.js" */
/** @import { Child } from "../ui/dom.js" */
/** @import { Page, Visit } from "../ui/navigation.js" */

const PAGE_SIZE = 48;

/**
 * @template T
 * @typedef {object} Listing
 * @property {string} path
 * @property {string} title
 * @property {string} noun What one result is called.
 * @property {string} placeholder
 * @property {string[]} [keys] The search keys. Any other word is looked for as a part of the name.
 *   Without them, the filter is sent as it is.
 * @property {[value: string, label: string][]} [sorts] The first is the default.
 * @property {Child} [actions]
 * @property {Child} [tabs]
 * @property {boolean} [narrow]
 * @property {(search: Search) => Promise<Paged<T>>} read
 * @property {(results: T[]) => Child | Promise<Child>} show
 * @property {Child} whenEmpty
 */

/**
 * @template T
 * @param {Visit} visit
 * @param {Listing<T>} listing
 * @returns {Promise<Page>}
 */
export async function listPage({ params }, listing) {
  const { title, noun, actions } = listing;
  const query = params.query ?? "";
  const offset = Math.max(0, Number.parseInt(params.offset) || 0);

  let subtitle, content;
  try {
    const search = { query: fullQuery(query, listing), offset, limit: PAGE_SIZE };
    const { total, results } = await listing.read(search);
    subtitle = count(total, noun);
    if (results.length > 0) {
      content = [await listing.show(results), pager(listing.path, query, offset, total)];
    } else if (query || offset) {
      content = emptyState("search", "Nothing found", `No ${noun} matches this filter.`);
    } else {
      content = listing.whenEmpty;
    }
  } catch (error) {
    if (isRefusal(error)) throw error;
    content = errorNotice(error);
  }
  const header = pageHeader(title, { subtitle, actions });
  const parts = [listing.tabs, header, filterForm(query, listing), content];
  return { title, element: h(listing.narrow ? "div.page.narrow" : "div.page", parts) };
}

/**
 * People who filter a list expect a word to match a part of a name, in the default order.
 * @param {string} query
 * @param {{ keys?: string[], sorts?: [string, string][] }} listing
 */
function fullQuery(query, { keys, sorts }) {
  if (!keys) return query;
  const keyed = new RegExp(`^-?(sort|order|${keys.join("|")}|[a-z-]+-(count|date|time)):`, "i");
  const terms = termsOf(query).map((term) => {
    if (keyed.test(term) || /[*\\]/.test(term)) return term;
    const part = `*${escapeName(term)}*`;
    const [, category, name] = (keys.includes("category") && /^([^:]+):(.*)/.exec(term)) || [];
    if (!category) return part;
    return `( ${part} or category:${escapeName(category)} *${escapeName(name)}* )`;
  });
  if (sorts && sortsOf(query).length === 0) terms.push(`sort:${sorts[0][0]}`);
  return terms.join(" ");
}

/**
 * @param {string} query
 * @param {Pick<Listing<unknown>, "path" | "title" | "placeholder" | "sorts">} listing
 */
function filterForm(query, { path, title, placeholder, sorts }) {
  const label = `Filter ${title.toLowerCase()}`;
  const input = h("input", { type: "search", placeholder, "aria-label": label });
  /** @param {string} query */
  const show = (query) => navigate(withParams(path, { query }));
  const order = sorts && orderMenu(sorts, query, (sort) => show(withSort(input.value, sort)));
  // A sort that the menu offers is shown there alone.
  const offered = sorts?.find(([sort]) => sort === sortsOf(query).join(" "))?.[0];
  input.value = offered ? withSort(query, "") : query;

  /** @param {Event} event */
  function apply(event) {
    event.preventDefault();
    const keepsOrder = offered && sortsOf(input.value).length === 0;
    show(keepsOrder ? withSort(input.value, offered) : input.value.trim());
  }

  return h(
    "form.list-filter",
    { role: "search", "aria-label": title, onsubmit: apply },
    h("div.search-box", icon("filter"), input),
    order,
  );
}

/**
 * @param {string} path
 * @param {string} query
 * @param {number} offset
 * @param {number} total
 */
function pager(path, query, offset, total) {
  if (total <= PAGE_SIZE && offset === 0) return null;
  const end = Math.min(offset + PAGE_SIZE, total);
  /** @param {number} offset */
  const at = (offset) => withParams(path, { query, offset: Math.max(0, offset) });
  return h(
    "nav.pager",
    { "aria-label": "Pages" },
    h("span.muted", `${number(offset + 1)}–${number(end)} of ${number(total)}`),
    offset > 0 && button("Previous", at(offset - PAGE_SIZE)),
    end < total && button("Next", at(end)),
  );
}
