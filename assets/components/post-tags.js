// A post's tags by category, with the implied ones marked. Each change is saved as it is made.

import { can } from "../api/session.js";
import { iconButton } from "../ui/buttons.js";
import { fill, h } from "../ui/dom.js";
import { keepDraft } from "../ui/drafts.js";
import { shortNumber } from "../ui/format.js";
import { icon } from "../ui/icons.js";
import { badge, errorNotice } from "../ui/layout.js";
import { toastError } from "../ui/toast.js";
import { addressOf } from "./addresses.js";
import { byCategory, categoryHeading } from "./categories.js";
import { suggestedTags } from "./suggested-tags.js";
import { tagInput } from "./tag-input.js";
import { tagName } from "./tag-names.js";
import { changePosts } from "./undoable.js";

/** @import { TagRef } from "../api/types.js" */
/** @import { OpenPost } from "./open-post.js" */

/**
 * Adding and removing tags need no version, so they cannot conflict with someone else's edit.
 * @param {OpenPost} open
 * @param {(names: string[]) => void} [onAdded]
 */
export function postTags(open, onAdded) {
  const editable = open.can("posts:edit:tags");
  const problem = h("div.form-problem");
  const {
    element: box,
    input,
    commit,
  } = tagInput(add, {
    placeholder: "Add tags",
    "aria-label": "Add tags",
  });
  const redraw = () => open.reload();
  /** @type {Promise<unknown>} */
  let saving = Promise.resolve();
  let wasUsed = false;

  /** @param {string} text */
  function write(text) {
    input.value = text;
    input.dispatchEvent(new Event("input", { bubbles: true }));
  }
  // The inbox shows every post at one address.
  const text = { label: "Tags", element: box, read: () => input.value, write };
  keepDraft(`tags ${open.id}`, { text }, box);

  /** @param {string[]} names */
  function add(names) {
    const report = () => `Added ${names.join(", ")} to post ${open.id}.`;
    fill(problem);
    wasUsed = true;
    saving = changePosts([open.id], { addTags: names }, { report, redraw }).then(
      () => {
        onAdded?.(names);
        // The next post need not wait for this one to be drawn again.
        void redraw();
      },
      (error) => {
        write([...names, input.value].join(" ").trim());
        if (input.isConnected) fill(problem, errorNotice(error));
        else toastError(error);
      },
    );
  }

  input.addEventListener("keydown", (event) => {
    if (event.key !== "Escape") return;
    event.preventDefault();
    input.blur();
  });

  /** @param {string} name */
  async function remove(name) {
    const report = () => `Removed ${name} from post ${open.id}.`;
    await changePosts([open.id], { removeTags: [name] }, { report, redraw });
    await redraw();
  }

  /** @param {string} name */
  const postCount = (name) => open.details.tagPostCounts[open.details.tags.indexOf(name)];

  /** @param {TagRef & { implied?: boolean }} tag */
  function row(tag) {
    const [name] = tag.names;
    const removable = editable && !tag.implied;
    return h(
      "li",
      { "data-implied": tag.implied },
      h("a.truncated", { href: addressOf.tagged(name), title: name }, tagName(tag)),
      tag.implied ? badge("implied") : h("span.count", shortNumber(tag.usages)),
      h(
        "span.tag-actions",
        can("tags:view") && iconButton("tag", `About ${name}`, addressOf.tag(name)),
        removable && iconButton("close", `Remove ${name}`, () => remove(name)),
      ),
    );
  }

  /** @param {TagRef} tag */
  function suggestion(tag) {
    const [name] = tag.names;
    const properties = { type: "button", "aria-label": `Add ${name}`, onclick: () => add([name]) };
    return h("button.chip", properties, icon("plus"), tagName(tag));
  }

  const list = open.live(
    () => [
      ...open.post.tags.map((tag) => ({ ...tag, usages: postCount(tag.names[0]) ?? tag.usages })),
      ...open.details.impliedTags.map((tag) => ({ ...tag, implied: true })),
    ],
    (tags) =>
      tags.length === 0
        ? h("p.muted", "No tags yet.")
        : byCategory(tags).map(([category, members]) =>
            h("div", categoryHeading(category), h("ul.tag-list", members.map(row))),
          ),
  );
  const suggestions = open.live(
    () => open.details.suggestedTags,
    (tags) =>
      tags.length > 0 &&
      h("div", h("h3.overline", "Suggested"), h("div.chips", tags.map(suggestion))),
  );

  const learned = suggestedTags(open, add);

  return {
    element: h(
      "section.post-tags",
      h("h2.unseen", "Tags"),
      editable && [box, problem, learned.element],
      list,
      editable && suggestions,
    ),
    input,
    add,
    shortcuts: learned.shortcuts.map((shortcut) => ({ ...shortcut, alsoIn: input })),
    focus: () => input.focus(),

    /** Whether the user has given this post a tag here. */
    wasUsed: () => wasUsed,

    /** Saves what is still in the box, and tells whether all that was typed is saved. */
    async save() {
      commit();
      await saving;
      return input.value === "";
    },
  };
}
