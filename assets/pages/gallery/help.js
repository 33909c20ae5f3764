// How to search. The keys come from the server, so this page cannot fall behind it.

import { addressOf } from "../../components/addresses.js";
import { loadCategories } from "../../components/categories.js";
import { escapeName } from "../../components/query.js";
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
  ["( cat or dog ) sofa", "Brackets group terms, and have a space on each side"],
  ["sun*", "Any tag that starts with “sun”"],
  ["re\\:zero", "A backslash makes the next character part of the name. Completion adds it"],
  ["text:beach", "A word in a tag, note, description, comment, file or folder name, or document"],
  ['text:"red kite" text:corn*', "Words in a row, and the start of a word"],
  [
    'about:"a red dress"',
    "What a picture shows, whatever its tags. It needs the model, from Settings",
  ],
  ["file-name:IMG_0042*", "The name that a file came with"],
  ["folder:2019", "What came from that folder, or from one inside it"],

  ["rating:g", "Safety as other sites write it: g, general, s, sensitive, q, e or explicit"],
  ["width:1920..", "A range. Also ..1920, 800..1920 and >1920"],
  ["file-size:2mb..", "Sizes and durations take units"],
  ["taken:2024-05", "A year, month or day, or today or yesterday, or a range of them"],
  ["place:italy camera:*pixel*", "Where a photograph was taken, and with what"],
  ["stars:4..", "Four or five stars. stars:0 finds what has none"],
  ["special:inbox", "What has not been archived yet"],
  ["sort:score,asc", "An order, reversed"],
];

/** @returns {Promise<Page>} */
export default async function help() {
  const title = "Searching";
  const keys = await searchKeys();
  const filters = keys.filter(({ name }) => name !== "sort");
  const sorts = keys.find(({ name }) => name === "sort")?.values ?? [];
  return {
    title,
    element: h(
      "div.page.narrow.help",
      pageHeader(title, { subtitle: "Type terms with spaces between them. Click one to try it." }),
      section("The basics", examples([...BASICS, ...(await categoryExample())])),
      section(
        "Keys",
        table(filters, [
          { heading: "Key", cell: ({ name }) => h("span.code", `${name}:`) },
          { heading: "Meaning", cell: describeKey },
        ]),
      ),
      section(
        "Orders",
        table(sorts, [
          { heading: "Order", cell: ({ name }) => h("span.code", `sort:${name}`) },
          { heading: "Meaning", cell: ({ description }) => description },
        ]),
      ),
    ),
  };
}

/**
 * Only a category that the library has can stand before a colon.
 * @returns {Promise<Entry[]>}
 */
async function categoryExample() {
  const meaning = "Tags in a category, such as artist:ada_lune. Any of your categories will do";
  const last = (await loadCategories("tag")).slice(-1);
  return last.map(({ name }) => [`${escapeName(name)}:a*`, meaning]);
}

/** @param {SearchKey} key */
function describeKey({ name, description, values }) {
  const choices = values.map((value) =>
    h("a.chip.code", { href: addressOf.gallery(`${name}:${value.name}`) }, value.name),
  );
  return [description, choices.length > 0 && h("div.chips", choices)];
}

/** @param {Entry[]} rows */
const examples = (rows) =>
  table(rows, [
    { heading: "Search", cell: ([text]) => h("a.code", { href: addressOf.gallery(text) }, text) },
    { heading: "Meaning", cell: ([, meaning]) => meaning },
  ]);
