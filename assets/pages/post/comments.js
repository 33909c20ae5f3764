// A post's comments, and the form for another.

import { comments } from "../../api/booru.js";
import { can } from "../../api/session.js";
import { commentView } from "../../components/comment.js";
import { textArea } from "../../ui/fields.js";
import { form } from "../../ui/form.js";
import { section } from "../../ui/layout.js";

/** @import { OpenPost } from "../../components/open-post.js" */
/** @import { Shortcut } from "../../ui/keys.js" */

/** @param {OpenPost} open */
export function postComments(open) {
  const allowed = can("comments:create");
  const text = textArea("Add a comment", {
    required: true,
    rows: 2,
    placeholder: "Markdown, with @post, #tag and +user",
  });
  const composer = form({
    fields: { text },
    submit: "Comment",
    onSubmit: async (values) => {
      await comments.create(open.id, values.text);
      // The user may have begun the next one meanwhile.
      text.write(text.read().replace(values.text, "").trimStart());
      void open.reload();
    },
  });
  composer.classList.add("composer");
  const thread = open.live(
    () => open.post.comments.toSorted((a, b) => a.id - b.id),
    (list) => list.map((comment) => commentView(comment, () => open.reload())),
  );

  const focus = () => composer.querySelector("textarea")?.focus();
  /** @type {Shortcut[]} */
  const shortcuts = [{ keys: ["c"], label: "Comment", run: focus, allowed, early: true }];
  const worthShowing = allowed || open.post.comments.length > 0;
  return { element: worthShowing && section("Comments", [thread, allowed && composer]), shortcuts };
}
