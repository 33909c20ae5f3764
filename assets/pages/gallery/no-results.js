// What the gallery shows in place of posts.

import { cards, searches } from "../../api/native.js";
import { can, session } from "../../api/session.js";
import { addressOf } from "../../components/addresses.js";
import { command } from "../../components/command.js";
import { asMeaning } from "../../components/query.js";
import { button } from "../../ui/buttons.js";
import { fill, h } from "../../ui/dom.js";
import { count } from "../../ui/format.js";
import { emptyState, errorNotice } from "../../ui/layout.js";
import { refreshPage } from "../../ui/navigation.js";

/** @import { Suggestion } from "../../api/types.js" */

const helpButton = () => button("Search help", "help/search", { icon: "help" });

/**
 * @param {unknown} error
 * @param {string} query
 */
export const searchFailed = (error, query) =>
  h(
    "div.page.narrow",
    h("h1", "That search did not work"),
    errorNotice(error),
    h("div.actions", query && helpButton(), button("Try again", refreshPage, { icon: "refresh" })),
  );

/** @param {string} query */
export function nothingFound(query) {
  if (session.limitHasFault) {
    return emptyState(
      "lock",
      "Nothing to show for now",
      "What you may see has to be set again. Ask an administrator.",
    );
  }
  if (query) {
    const advice = "Check the spelling, or take a term out. A * stands for any letters.";
    const actions = h("div.actions", button("Show all posts", "posts"), helpButton());
    return emptyState(
      "search",
      "No posts match",
      advice,
      byMeaning(query),
      suggestions(query),
      actions,
    );
  }
  if (!can("posts:create:identified")) {
    return emptyState("image", "The library is empty", "Nothing has been added to it yet.");
  }
  return emptyState(
    "image",
    "Your library is empty",
    "Add pictures and videos. Tags in their sidecar files and keywords come along.",
    h(
      "div.first-steps",
      step("From this device", "Drop files or whole folders, or paste a link.", [
        button("Upload files", "upload", { icon: "upload", tone: "primary" }),
      ]),
      step("Copy a collection in", "Run this on the machine that serves the library.", [
        command("import FOLDER"),
      ]),
      step("Leave it where it is", "The folder is watched, and never written to.", [
        can("library:manage")
          ? button("Add a folder", "settings/folders", { icon: "folder" })
          : command("import --in-place FOLDER"),
      ]),
    ),
  );
}

/**
 * Other searches to try. They are only a help, so a failure to get them is not shown.
 * @param {string} query
 */
function suggestions(query) {
  const element = h("div.suggestions", { "aria-live": "polite" });
  searches.suggestions(query).then(
    ({ tags, text }) =>
      fill(
        element,
        tags.length > 0 && offer("With the nearest tags", tags),
        text && offer("As words in tags, notes and other text", [text]),
      ),
    () => {},
  );
  return element;
}

/** @param {string} query */
function byMeaning(query) {
  const about = session.hasModel && asMeaning(query);
  if (!about) return null;
  const element = h("div.suggestions", { "aria-live": "polite" });
  cards.search({ query: about, limit: 1 }).then(
    ({ total }) =>
      fill(
        element,
        total > 0 && offer("By what the pictures show", [{ query: about, postCount: total }]),
      ),
    () => {},
  );
  return element;
}

/** @type {(title: string, list: Suggestion[]) => HTMLElement} */
const offer = (title, list) => h("div", h("h3", title), h("div.chips", list.map(link)));

/** @param {Suggestion} suggestion */
const link = ({ query, postCount }) =>
  h(
    "a.chip",
    { href: addressOf.gallery(query) },
    h("span.code", query),
    " ",
    h("span.muted", count(postCount, "post")),
  );

/** @type {(title: string, text: string, action: HTMLElement[]) => HTMLElement} */
const step = (title, text, action) => h("div.card", h("h3", title), h("p.muted", text), action);
