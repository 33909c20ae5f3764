// Files that posts had before they were given others, each with a way to put it back.

import { edits } from "../api/native.js";
import { can } from "../api/session.js";
import { button, iconButton } from "../ui/buttons.js";
import { h } from "../ui/dom.js";
import { relativeTime } from "../ui/format.js";
import { refreshPage } from "../ui/navigation.js";
import { addressOf } from "./addresses.js";
import { describeFile, thumbnail } from "./thumbnails.js";
import { undoableEdit } from "./undoable.js";

/** @import { ReplacedFile } from "../api/types.js" */

/** @param {ReplacedFile[]} files */
export const replacedFiles = (files) => h("div.covers.replaced-files", files.map(replacedFile));

/** @param {ReplacedFile} file */
function replacedFile({ id, replacedTime, contentUrl, post }) {
  async function putBack() {
    const send = () => edits.replaceFile(post.id, { replacedFile: id });
    await undoableEdit(send, { report: () => `Put back an earlier file of post ${post.id}.` });
    refreshPage();
  }
  const owner = h("a.link", { href: addressOf.post(post.id) }, `Post ${post.id}`);
  return h(
    "figure.cover-card",
    thumbnail(post),
    h(
      "figcaption",
      h("p", owner, " · ", relativeTime(replacedTime)),
      h("p.hint", describeFile(post)),
      h(
        "div.row",
        can("posts:edit:content") && button("Put back", putBack),
        iconButton("download", "Download this file", contentUrl, { download: true }),
      ),
    ),
  );
}
