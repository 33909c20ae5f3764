// The frame of a page that lists search results other than posts: a filter, the list and a pager.

import { isRefusal } from "../api/http.js";
import { button } from "../ui/buttons.js";
import { fill, h } from "../ui/dom.js";
import { count, number } from "../ui/format.js";
import { icon } from "../ui/icons.js";
import { emptyState, errorNotice, pageHeader } from "../ui/layout.js";
import { navigate, rewriteAddress, visitCount } from "../ui/navigation.js";
import { pause } from "../ui/pause.js";
import { offsetIn, withParams } from "./addresses.js";
import { orderMenu } from "./order-menu.js";
import { escapeName, sortsOf, termsOf, withSort } from "./query.js";

/** @import { Paged, Search } from "../api/types.js" */
/** @import { Child } from "../ui/dom.js" */
/** @import { Shortcut } from "../ui/keys.js" */
/** @import { Page, Visit } from "../ui/navigation.js" */

const PAGE_SIZE = 48;
const PAUSE_MILLISECONDS = 150;

/**
 * @template T
 * @typedef {object} Listing
 * @property {string} path
 * @property {string} title
 * @property {string} noun What one result is called.
 * @property {string} placeholder
 * @property {string[]} [keys] The search keys. Any other word is looked for as a part of the name.
 *   With them the list follows as one types. Without them, Enter sends the filter as it is.
 * @property {[value: string, label: string][]} [sorts] The first is the default.
 * @property {Child} [actions]
 * @property {Child} [tabs]
 * @property {boolean} [narrow]
 * @property {(search: Search) => Promise<Paged<T>>} read
 * @property {(results: T[], found: { query: string, total: number }) => Child | Promise<Child>} show
 * @property {Child} whenEmpty
 * @property {{ element: HTMLElement, shortcuts: Shortcut[] }} [bar] For acting on the results.
 */

/**
 * @template T
 * @param {Visit} visit
 * @param {Listing<T>} listing
 * @returns {Promise<Page>}
 */
export async function listPage({ params }, listing) {
  const { path, title, actions, bar } = listing;
  const [subtitle, content] = [h("span", { role: "status" }), h("div.contents")];
  const visit = visitCount();
  let turn = 0;

  /** @type {(query: string, offset: number, mine: number) => Promise<void>} */
  async function load(query, offset, mine) {
    const found = await results(listing, query, offset, () => mine === turn);
    if (!found || mine !== turn) return;
    fill(subtitle, found.summary);
    fill(content, found.content);
  }

  /** @param {string} query */
  async function follow(query) {
    const mine = ++turn;
    await pause(PAUSE_MILLISECONDS);
    if (mine !== turn || visit !== visitCount()) return;
    rewriteAddress(withParams(path, { query }));
    await load(query, 0, mine);
  }

  const query = params.query ?? "";
  await load(query, offsetIn(params), turn);
  const filter = filterForm(query, listing, listing.keys && follow);
  const parts = [
    listing.tabs,
    pageHeader(title, { subtitle, actions }),
    filter,
    content,
    bar?.element,
  ];
  const focusFilter = () => filter.querySelector("input")?.focus();
  return {
    title,
    element: h(listing.narrow ? "div.page.narrow" : "div.page", parts),
    shortcuts: [
      { keys: ["f"], label: "Filter the list", run: focusFilter },
      ...(bar?.shortcuts ?? []),
    ],
  };
}

/**
 * @template T
 * @param {Listing<T>} listing
 * @param {string} filter
 * @param {number} offset
 * @param {() => boolean} isWanted False once the filter has changed again.
 * @returns {Promise<{ summary?: string, content: Child } | null>}
 */
async function results(listing, filter, offset, isWanted) {
  try {
    const query = fullQuery(filter, listing);
    const { total, results } = await listing.read({ query, offset, limit: PAGE_SIZE });
    // A selection follows the rows that were made last, so none are made that will not be shown.
    if (!isWanted()) return null;
    const summary = count(total, listing.noun);
    if (results.length > 0) {
      const shown = await listing.show(results, { query, total });
      return { summary, content: [shown, pager(listing.path, filter, offset, total)] };
    }
    const nothing = emptyState(
      "search",
      "Nothing found",
      `No ${listing.noun} matches this filter.`,
    );
    return { summary, content: filter || offset ? nothing : listing.whenEmpty };
  } catch (error) {
    if (isRefusal(error)) throw error;
    return { content: errorNotice(error) };
  }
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
 * @param {(query: string) => unknown} [onInput]
 */
function filterForm(query, { path, title, placeholder, sorts }, onInput) {
  const label = `Filter ${title.toLowerCase()}`;
  const input = h("input", { type: "search", placeholder, "aria-label": label });
  /** @param {string} query */
  const show = (query) => navigate(withParams(path, { query }));
  const order = sorts && orderMenu(sorts, query, (sort) => show(withSort(input.value, sort)));
  // A sort that the menu offers is shown there alone.
  const offered = sorts?.find(([sort]) => sort === sortsOf(query).join(" "))?.[0];
  input.value = offered ? withSort(query, "") : query;

  function typed() {
    const keepsOrder = offered && sortsOf(input.value).length === 0;
    return keepsOrder ? withSort(input.value, offered) : input.value.trim();
  }

  /** @param {Event} event */
  function apply(event) {
    event.preventDefault();
    show(typed());
  }

  input.addEventListener("input", () => onInput?.(typed()));
  // The page's keys work again once the box has let go.
  input.addEventListener("keydown", (event) => {
    if (event.key !== "ArrowDown") return;
    event.preventDefault();
    const first = input.form?.nextElementSibling?.querySelector("input, a, button");
    if (first instanceof HTMLElement) first.focus();
  });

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
