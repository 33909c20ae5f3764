// The dialogs that change a post.

import { posts } from "../../api/booru.js";
import { can } from "../../api/session.js";
import { addressOf } from "../../components/addresses.js";
import { editing } from "../../components/editing.js";
import { SAFETY_CHOICES } from "../../components/safety.js";
import { thumbnail } from "../../components/thumbnails.js";
import { button } from "../../ui/buttons.js";
import { formDialog } from "../../ui/dialog.js";
import { h } from "../../ui/dom.js";
import {
  checkField,
  fileField,
  selectField,
  textArea,
  textField,
  wordsField,
} from "../../ui/fields.js";
import { navigate, refreshPage } from "../../ui/navigation.js";
import { toast } from "../../ui/toast.js";

/** @import { Post, PostRef } from "../../api/types.js" */
/** @import { OpenPost } from "../../components/open-post.js" */

export const canEditDetails = () =>
  ["description", "source", "relations", "safety", "flags"].some((x) => can(`posts:edit:${x}`));

/** @param {OpenPost} open */
export function editDetails(open) {
  const fields = {
    description: textArea("Description", { allowed: can("posts:edit:description") }),
    source: textArea("Sources", {
      hint: "One on each line.",
      rows: 2,
      spellcheck: "false",
      allowed: can("posts:edit:source"),
    }),
    relations: wordsField("Related posts", {
      hint: "Their numbers, with spaces between them.",
      pattern: "[0-9 ]*",
      allowed: can("posts:edit:relations"),
    }),
    safety: selectField("Safety", SAFETY_CHOICES, {
      allowed: can("posts:edit:safety"),
    }),
    loop: checkField("Loop the video", {
      allowed: open.details.type === "video" && can("posts:edit:flags"),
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

/**
 * A file has nothing to be merged with, so it goes onto the post's latest version.
 * @param {number} id
 * @param {Record<string, Blob>} files
 */
async function sendFiles(id, files) {
  await posts.update(await posts.get(id), {}, files);
  refreshPage();
}

/** @param {OpenPost} open */
export function replaceFile({ id }) {
  const hint = "The post keeps its tags, notes and comments.";
  formDialog("Replace the file", {
    fields: { content: fileField("New file", { required: true, hint }) },
    submit: "Replace",
    onSubmit: ({ content }) => content && sendFiles(id, { content }),
  });
}

/** @param {OpenPost} open */
export function replaceThumbnail({ id, post }) {
  /** @param {Blob} thumbnail An empty one brings back the thumbnail made from the post's file. */
  async function send(thumbnail) {
    await sendFiles(id, { thumbnail });
    toast("The thumbnail was changed.");
  }
  formDialog("Change the thumbnail", {
    fields: { picture: fileField("Picture", { required: true, accept: "image/*" }) },
    actions: post.hasCustomThumbnail && button("Use the original", () => send(new Blob())),
    submit: "Change",
    onSubmit: ({ picture }) => picture && send(picture),
  });
}

/** @param {OpenPost} open */
export function merge({ id }) {
  formDialog(`Merge post ${id}`, {
    fields: { other: textField("With post number", { required: true, pattern: "[0-9]+" }) },
    submit: "Compare",
    onSubmit: async ({ other }) => {
      if (Number(other) === id) throw new Error("Give the number of another post.");
      confirmMerge(...(await Promise.all([posts.get(id), posts.get(other)])));
    },
  });
}

/**
 * @param {Post} removed
 * @param {Post} kept
 */
function confirmMerge(removed, kept) {
  /** @type {(post: PostRef, caption: string) => HTMLElement} */
  const side = ({ id, thumbnailUrl }, caption) =>
    h(
      "figure.cover-card",
      thumbnail({ id, thumbnailUrl }),
      h("figcaption", `Post ${id} ${caption}`),
    );
  formDialog(`Merge post ${removed.id} into post ${kept.id}`, {
    intro: [
      h("div.covers", side(removed, "goes to the trash"), side(kept, "stays")),
      h("p", `Tags, relations, scores, favourites and comments move to post ${kept.id}.`),
    ],
    fields: { replaceContent: checkField(`Give it the file of post ${removed.id} too`) },
    submit: "Merge",
    tone: "danger",
    onSubmit: async (options) => {
      await posts.merge(removed, kept, options);
      navigate(addressOf.post(kept.id), { replace: true });
    },
  });
}
