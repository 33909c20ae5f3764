// How to search. The keys come from the server, so this page cannot fall behind it.

import { addressOf } from "../../components/addresses.js";
import { searchKeys } from "../../components/search-completions.js";
import { h } from "../../ui/dom.js";
import { pageHeader, section, table } from "../../ui/layout.js";

/** @import { SearchKey } from "../../api/types.js" */
/** @import { Page } from "../../ui/navigation.js" */

/** @typedef {[example: string, meaning: string]} Entry */

/** @type {Entry[]} */
const BASICS = [
  ["sea sunset", "Both tags, or tags that imply them"],
  ["sea -boat", "The first tag without the second"],
  ["cat or dog", "Either tag. Also cat,dog and ~cat ~dog"],
  ["( cat dog ) or bird", "Brackets group terms, and have a space on each side"],
  ["sun*", "Any tag that starts with “sun”"],
  ["re\\:zero", "A backslash makes the next character part of the name. Completion adds it"],
  ["width:1920..", "A range. Also ..1920, 800..1920 and >1920"],
  ["date:2024-05", "A year, month or day, or today or yesterday, or a range of them"],
  ["sort:score,asc", "An order, reversed"],
];

/** @type {Record<string, string>} These keys' values each get a line of their own. */
const SPELLED_OUT = { special: "Special searches", sort: "Orders" };

/** @returns {Promise<Page>} */
export default async function help() {
  const title = "Searching";
  const keys = await searchKeys();
  const filters = keys.filter(({ name }) => !(name in SPELLED_OUT));
  const spelledOut = keys.filter(({ name }) => name in SPELLED_OUT);
  return {
    title,
    element: h(
      "div.page.narrow",
      pageHeader(title, { subtitle: "Type terms with spaces between them. Click one to try it." }),
      section("The basics", entries(BASICS)),
      section("Keys", entries(filters.map(entryOf))),
      spelledOut.map(({ name, values }) =>
        section(
          SPELLED_OUT[name],
          entries(values.map((value) => [`${name}:${value.name}`, value.description ?? ""])),
        ),
      ),
    ),
  };
}

/**
 * @param {SearchKey} key
 * @returns {Entry}
 */
function entryOf({ name, description, example, values }) {
  const choices = values.map((value) => value.name).join(", ");
  return [example ?? `${name}:`, choices ? `${description}: ${choices}` : description];
}

/** @param {Entry[]} rows */
const entries = (rows) =>
  table(rows, [
    {
      heading: "Search",
      cell: ([query]) => h("a.code", { href: addressOf.gallery(query) }, query),
    },
    { heading: "Finds", cell: ([, meaning]) => meaning },
  ]);
