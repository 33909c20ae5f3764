// The box in which posts are searched for.

import { can, session } from "../api/session.js";
import { iconButton } from "../ui/buttons.js";
import { completionList } from "../ui/completion.js";
import { h } from "../ui/dom.js";
import { icon } from "../ui/icons.js";
import { navigate } from "../ui/navigation.js";
import { addressOf } from "./addresses.js";
import { asMeaning } from "./query.js";
import { completeTerm, described } from "./search-completions.js";

/**
 * @param {object} [narrowing] Makes it a box that narrows down the page which it is on.
 * @param {string} narrowing.label
 * @param {(query: string) => string} narrowing.addressFor
 */
export function searchBox(narrowing) {
  const input = h("input", {
    type: "search",
    placeholder: narrowing?.label ?? "Search by tags",
    enterkeyhint: "search",
    "aria-label": narrowing?.label ?? "Search posts",
  });
  const element = h(
    "form.search-box",
    { role: "search", "aria-label": narrowing ? "This page" : "Posts" },
    icon(narrowing ? "filter" : "search"),
    input,
    !narrowing &&
      can("posts:reverse_search") &&
      iconButton("camera", "Search by picture", "posts/by-picture"),
    !narrowing && iconButton("help", "Search help", "help/search"),
  );

  /** Where the term under the caret starts, is typed up to, and ends. */
  function termBounds() {
    const caret = input.selectionStart ?? input.value.length;
    const start = input.value.slice(0, caret).search(/\S*$/);
    const end = caret + input.value.slice(caret).search(/\s|$/);
    return { start, caret, end };
  }

  const completions = completionList(input, {
    frame: element,
    suggest: async () => {
      const { start, caret } = termBounds();
      const about = session.hasModel && asMeaning(input.value);
      const terms = await completeTerm(input.value.slice(start, caret));
      return about ? [...terms, described(about, "Search by meaning")] : terms;
    },
    accept: (term) => {
      if (term === asMeaning(input.value)) {
        input.value = term;
        return element.requestSubmit();
      }
      const { start, end } = termBounds();
      input.setRangeText(term, start, end, "end");
      // A completed key goes straight on to its values.
      if (term.endsWith(":")) input.dispatchEvent(new Event("input"));
    },
  });
  element.append(completions.element);

  element.addEventListener("submit", (event) => {
    event.preventDefault();
    input.blur();
    navigate((narrowing?.addressFor ?? addressOf.gallery)(input.value.trim()));
  });
  input.addEventListener("keydown", (event) => {
    if (event.key !== "Escape") return;
    // The browser would clear the text.
    event.preventDefault();
    input.blur();
  });

  return {
    element,

    /** @param {string} query */
    show(query) {
      if (document.activeElement !== input) input.value = query;
    },

    focus() {
      if (/\S$/.test(input.value)) input.value += " ";
      input.focus();
      input.setSelectionRange(input.value.length, input.value.length);
    },
  };
}
