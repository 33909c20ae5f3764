// A post's page: the picture on a stage, and all that is known of it beside that.

import { tiles } from "../../api/native.js";
import { can } from "../../api/session.js";
import { addressOf, addressOfResults } from "../../components/addresses.js";
import { noteSeen } from "../../components/last-seen.js";
import { OpenPost } from "../../components/open-post.js";
import { postTags } from "../../components/post-tags.js";
import { runSlideshow } from "../../components/slideshow.js";
import { undoLast } from "../../components/undoable.js";
import { createViewer } from "../../components/viewer.js";
import { iconButton, stepButton } from "../../ui/buttons.js";
import { h } from "../../ui/dom.js";
import { navigate, returnTo } from "../../ui/navigation.js";
import { toastError } from "../../ui/toast.js";
import { aboutPost } from "./about.js";
import { postActions } from "./actions.js";
import { postComments } from "./comments.js";
import { motionButton } from "./motion.js";
import { postNotes } from "./notes.js";
import { reactions } from "./reactions.js";
import { relatedPosts } from "./related.js";

/** @import { Shortcut } from "../../ui/keys.js" */
/** @import { Page, Visit } from "../../ui/navigation.js" */

/**
 * @param {Visit} visit
 * @returns {Promise<Page>}
 */
export default async function post({ params, signal }) {
  const id = Number(params.id);
  const query = params.query ?? "";
  const neighbours = can("posts:list") ? tiles.around(id, query) : null;
  // A post that is missing fails both requests, and is reported once.
  neighbours?.catch(() => {});
  const open = await OpenPost.load(id);
  const around = await neighbours?.catch(toastError);
  const { previous: prev, next } = around || {};

  // Stepping replaces the history's entry, so that one Back always returns to the results.
  /** @param {number | null | undefined} post */
  const goTo = (post) => post && navigate(addressOf.post(post, query), { replace: true });
  const back = () => returnTo(addressOfResults(query));
  const slideshow = async () => goTo((await runSlideshow(open.details, query)).id);

  const viewer = createViewer(open.details, {
    loop: open.post.flags.includes("loop"),
    converts: true,
    onSwipe: (direction) => goTo(direction === 1 ? next : prev),
  });
  const notes = postNotes(open, viewer.frame);
  const tags = postTags(open);
  const liking = reactions(open);
  const onGone = () => signal.aborted || (next || prev ? goTo(next ?? prev) : back());
  const actions = postActions(open, { query, onGone });
  const comments = postComments(open);

  const toolbar = h(
    "div.stage-toolbar",
    can("posts:list") && iconButton("back", "Back to the results", back),
    h("h1", `Post ${id}`),
    can("posts:list") && [
      stepButton("left", "Previous post", () => goTo(prev), { disabled: !prev }),
      stepButton("right", "Next post", () => goTo(next), { disabled: !next }),
    ],
    h("span.spacer"),
    motionButton(open, viewer.frame),
    viewer.buttons,
    notes.button,
    can("posts:list") && iconButton("slideshow", "Slideshow", slideshow),
    actions.menu,
  );
  const panel = h(
    "aside.panel",
    { "aria-label": "About this post" },
    h("div.row.post-reactions", liking.element, h("span.spacer"), actions.buttons),
    tags.element,
    aboutPost(open),
    relatedPosts(open),
    comments.element,
  );

  /** @type {Shortcut[]} */
  const always = [
    {
      keys: ["t"],
      label: "Add tags",
      run: tags.focus,
      allowed: open.can("posts:edit:tags"),
      early: true,
    },
    {
      keys: ["Ctrl+z"],
      label: "Undo",
      run: () => void undoLast(),
      alsoIn: tags.input,
      allowed: open.can("posts:edit:tags"),
    },
    ...tags.shortcuts,
    ...viewer.shortcuts,
  ];
  /** @type {Shortcut[]} */
  const onPost = [
    { keys: ["ArrowLeft"], label: "Previous post", run: () => goTo(prev) },
    { keys: ["ArrowRight"], label: "Next post", run: () => goTo(next) },
    { keys: ["Escape"], label: "Back to the results", run: back, early: true },
    { keys: ["s"], label: "Slideshow", run: slideshow, allowed: can("posts:list") },
    ...[liking, notes, actions, comments].flatMap((part) => part.shortcuts),
  ];

  return {
    title: `Post ${id}`,
    query,
    chrome: "immersive",
    element: h("div.split", h("div.stage", toolbar, viewer.element, notes.editorSlot), panel),
    onShow() {
      noteSeen(id);
      for (const neighbour of [next, prev]) if (neighbour) OpenPost.readAhead(neighbour);
    },
    // In the note editor, keys are about the notes and not about the post.
    get shortcuts() {
      return [...(notes.isEditing() ? notes.editorShortcuts : onPost), ...always];
    },
  };
}
