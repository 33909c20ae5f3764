// The folders that a search's posts came from, as a tree that opens a level at a time.

import { tiles } from "../../api/native.js";
import { can } from "../../api/session.js";
import { addressOf } from "../../components/addresses.js";
import { escapeName, takeRequired, unescapeName, withTerm } from "../../components/query.js";
import { iconButton } from "../../ui/buttons.js";
import { assign, fill, h } from "../../ui/dom.js";
import { shortNumber } from "../../ui/format.js";
import { icon } from "../../ui/icons.js";
import { errorNotice } from "../../ui/layout.js";

/** @import { Subfolder } from "../../api/types.js" */

const OWN_TERM = /^folder:\//i;
/** How many of one folder's subfolders are drawn at a time. */
const STEP = 200;

/** It stays open from one search to the next, and is closed again after a reload. */
let isOpen = false;

/** @param {string} path */
const termOf = (path) => `folder:${escapeName(path).replace(/\s/g, "\\$&")}`;

/** @param {string} query */
export function folderTree(query) {
  if (!can("posts:view:file_names")) return null;
  const { taken, rest } = takeRequired(query, OWN_TERM);
  const chosen = unescapeName(taken[0]?.replace(/^folder:/i, "") ?? "").toLowerCase();

  /** @type {(parent: string, list: HTMLElement) => Promise<void>} */
  async function fillLevel(parent, list) {
    try {
      const { results } = await tiles.folders(rest, parent);
      const showFrom = (/** @type {number} */ start) => {
        list.append(...results.slice(start, start + STEP).map((it) => row(parent, it)));
        const onclick = () => {
          more.remove();
          showFrom(start + STEP);
        };
        const more = h("li", h("button.link", { type: "button", onclick }, "Show more"));
        if (start + STEP < results.length) list.append(more);
      };
      fill(list, results.length === 0 && h("li.muted", "These posts came from no folders."));
      showFrom(0);
    } catch (error) {
      fill(list, h("li", errorNotice(error)));
    }
  }

  /** @type {(parent: string, folder: Subfolder) => HTMLElement} */
  function row(parent, { name, count, hasFolders }) {
    const path = `${parent}/${name}`;
    const isChosen = path.toLowerCase() === chosen;
    const href = addressOf.gallery(isChosen ? rest : withTerm(rest, termOf(path)));
    const inside = h("ul", { hidden: true });
    function toggle() {
      inside.hidden = !inside.hidden;
      assign(opener, { "aria-expanded": !inside.hidden });
      if (!inside.hasChildNodes()) return fillLevel(path, inside);
    }
    const opener = iconButton("right", `Folders in ${name}`, toggle, { "aria-expanded": false });
    if (hasFolders && `${chosen}/`.startsWith(`${path.toLowerCase()}/`)) toggle();
    const link = h("a.truncated", { href, title: name, "aria-current": isChosen }, name);
    return h(
      "li",
      h("div.row", hasFolders && opener, link, h("span.count", shortNumber(count))),
      inside,
    );
  }

  const top = h("ul");
  const element = h(
    "details.folder-tree",
    { open: isOpen || chosen !== "" },
    h("summary", icon("folder"), "Folders"),
    top,
  );
  element.addEventListener("toggle", () => {
    isOpen = element.open;
    if (isOpen && !top.hasChildNodes()) fillLevel("", top);
  });
  return element;
}
