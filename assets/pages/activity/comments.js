// Recent comments, each beside its post.

import { comments, posts } from "../../api/booru.js";
import { can } from "../../api/session.js";
import { commentView } from "../../components/comment.js";
import { listPage } from "../../components/list-page.js";
import { thumbnailStrip } from "../../components/thumbnails.js";
import { h } from "../../ui/dom.js";
import { emptyState } from "../../ui/layout.js";
import { refreshPage } from "../../ui/navigation.js";

/** @import { Comment } from "../../api/types.js" */
/** @import { Visit } from "../../ui/navigation.js" */

/** @param {Visit} visit */
export default (visit) =>
  listPage(visit, {
    path: "comments",
    title: "Comments",
    noun: "comment",
    placeholder: "A word, or user:NAME",
    keys: ["id", "post", "user", "author", "text"],
    narrow: true,
    read: comments.list,
    show: threads,
    whenEmpty: emptyState("comment", "No comments yet", "Comments on any post are gathered here."),
  });

/** @param {Comment[]} list */
async function threads(list) {
  const byPost = Map.groupBy(list, (comment) => comment.postId);
  const pictures = can("posts:list") ? (await posts.thumbnails([...byPost.keys()])).results : [];
  return [...byPost].map(([postId, thread]) =>
    h(
      "div.card.thread",
      thumbnailStrip(pictures.filter(({ id }) => id === postId)),
      h(
        "div.stack",
        thread.toReversed().map((comment) => commentView(comment, refreshPage)),
      ),
    ),
  );
}
