// One comment, with what the user may do to it.

import { comments } from "../api/booru.js";
import { can, isMe } from "../api/session.js";
import { confirmDialog, formDialog } from "../ui/dialog.js";
import { h } from "../ui/dom.js";
import { textArea } from "../ui/fields.js";
import { relativeTime } from "../ui/format.js";
import { moreMenu } from "../ui/menu.js";
import { editing } from "./editing.js";
import { markdown } from "./markdown.js";
import { userLink } from "./user-link.js";
import { votes } from "./votes.js";

/** @import { Comment } from "../api/types.js" */

/**
 * @param {Comment} comment
 * @param {() => unknown} onChange
 */
export function commentView(comment, onChange) {
  const whose = isMe(comment.user?.name) ? "own" : "any";

  const edit = () =>
    formDialog(
      "Edit comment",
      editing({
        resource: comment,
        fields: { text: textArea("Comment", { required: true, rows: 5 }) },
        valuesOf: ({ text }) => ({ text }),
        reload: () => comments.get(comment.id),
        save: (latest, { text = latest.text }) => comments.update(latest, { text }).then(onChange),
      }),
    );

  const remove = () =>
    confirmDialog("Delete this comment?", {
      consequence: "It cannot be brought back.",
      submit: "Delete",
      onSubmit: () => comments.delete(comment).then(onChange),
    });

  const menu = moreMenu(
    [
      { label: "Edit", icon: "edit", action: edit, allowed: can(`comments:edit:${whose}`) },
      {
        label: "Delete",
        icon: "trash",
        action: remove,
        allowed: can(`comments:delete:${whose}`),
        danger: true,
      },
    ],
    "Comment actions",
  );
  const edited = comment.lastEditTime && " · edited";
  const when = h("span.count", relativeTime(comment.creationTime), edited);
  return h(
    "article.comment",
    h(
      "header",
      h("p", userLink(comment.user), when),
      can("comments:score") && votes(comment, (score) => comments.score(comment.id, score)),
      menu,
    ),
    markdown(comment.text),
  );
}
