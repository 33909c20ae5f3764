// The dialogs that change a post.

import { posts, uploads } from "../../api/booru.js";
import { edits } from "../../api/native.js";
import { editing } from "../../components/editing.js";
import { SAFETY_CHOICES } from "../../components/safety.js";
import { undoableEdit } from "../../components/undoable.js";
import { button } from "../../ui/buttons.js";
import { formDialog } from "../../ui/dialog.js";
import { checkField, fileField, selectField, textArea, wordsField } from "../../ui/fields.js";
import { refreshPage } from "../../ui/navigation.js";
import { toast } from "../../ui/toast.js";

/** @import { OpenPost } from "../../components/open-post.js" */

/** @param {OpenPost} open */
export const canEditDetails = (open) =>
  ["description", "source", "relations", "safety", "flags"].some((x) =>
    open.can(`posts:edit:${x}`),
  );

/** @param {OpenPost} open */
export function editDetails(open) {
  const fields = {
    description: textArea("Description", { allowed: open.can("posts:edit:description") }),
    source: textArea("Sources", {
      hint: "One on each line.",
      rows: 2,
      spellcheck: "false",
      allowed: open.can("posts:edit:source"),
    }),
    relations: wordsField("Related posts", {
      hint: "Their numbers, with spaces between them.",
      pattern: "[0-9 ]*",
      allowed: open.can("posts:edit:relations"),
    }),
    safety: selectField("Safety", SAFETY_CHOICES, {
      allowed: open.can("posts:edit:safety"),
    }),
    loop: checkField("Loop the video", {
      allowed: open.details.type === "video" && open.can("posts:edit:flags"),
    }),
  };
  formDialog(
    `Edit post ${open.id}`,
    editing({
      resource: open.post,
      fields,
      valuesOf: (post) => ({
        description: post.description ?? "",
        source: post.source ?? "",
        relations: post.relations.map(({ id }) => `${id}`),
        safety: post.safety,
        loop: post.flags.includes("loop"),
      }),
      reload: () => posts.get(open.id),
      save: async (post, { relations, loop, ...changes }) => {
        const otherFlags = post.flags.filter((flag) => flag !== "loop");
        const flags = loop === undefined ? undefined : [...otherFlags, ...(loop ? ["loop"] : [])];
        await posts.update(post, { ...changes, relations: relations?.map(Number), flags });
        await open.reload();
      },
    }),
  );
}

/** @param {OpenPost} open */
export function replaceFile({ id }) {
  /** @param {Blob} content */
  async function send(content) {
    const { token } = await uploads.send(content, () => {});
    const report = () => `Replaced the file of post ${id}.`;
    await undoableEdit(() => edits.replaceFile(id, { contentToken: token }), { report });
    refreshPage();
  }
  const hint = "The post keeps its tags, notes and comments. Its present file goes to the trash.";
  formDialog("Replace the file", {
    fields: { content: fileField("New file", { required: true, hint }) },
    submit: "Replace",
    onSubmit: ({ content }) => content && send(content),
  });
}

/** @param {OpenPost} open */
export function replaceThumbnail({ id, post }) {
  /** @param {Blob} thumbnail An empty one brings back the thumbnail made from the post's file. */
  async function send(thumbnail) {
    // A picture has nothing to be merged with, so it goes onto the post's latest version.
    await posts.update(await posts.get(id), {}, { thumbnail });
    refreshPage();
    toast("The thumbnail was changed.");
  }
  formDialog("Change the thumbnail", {
    fields: { picture: fileField("Picture", { required: true, accept: "image/*" }) },
    actions: post.hasCustomThumbnail && button("Use the original", () => send(new Blob())),
    submit: "Change",
    onSubmit: ({ picture }) => picture && send(picture),
  });
}
