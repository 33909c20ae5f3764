// A post's page: the picture on a stage, and all that is known of it beside that.

import { posts } from "../../api/booru.js";
import { can } from "../../api/session.js";
import { addressOf, addressOfResults } from "../../components/addresses.js";
import { noteSeen } from "../../components/last-seen.js";
import { OpenPost } from "../../components/open-post.js";
import { postTags } from "../../components/post-tags.js";
import { runSlideshow } from "../../components/slideshow.js";
import { createViewer } from "../../components/viewer.js";
import { iconButton } from "../../ui/buttons.js";
import { h } from "../../ui/dom.js";
import { navigate, returnTo } from "../../ui/navigation.js";
import { toastError } from "../../ui/toast.js";
import { aboutPost } from "./about.js";
import { postActions } from "./actions.js";
import { postComments } from "./comments.js";
import { postNotes } from "./notes.js";
import { reactions } from "./reactions.js";
import { relatedPosts } from "./related.js";

/** @import { Page, Visit } from "../../ui/navigation.js" */

/**
 * @param {Visit} visit
 * @returns {Promise<Page>}
 */
export default async function post({ params }) {
  const id = Number(params.id);
  const query = params.query ?? "";
  const open = await OpenPost.load(id);
  const around = can("posts:list") && (await posts.around(id, query).catch(toastError));
  const { prev, next } = around || {};

  // Stepping replaces the history's entry, so that one Back always returns to the results.
  /** @param {{ id: number } | null | undefined} post */
  const goTo = (post) => post && navigate(addressOf.post(post.id, query), { replace: true });
  const back = () => returnTo(addressOfResults(query));
  const slideshow = async () => goTo(await runSlideshow(open.details, query));

  const viewer = createViewer(open.details, {
    loop: open.post.flags.includes("loop"),
    onSwipe: (direction) => goTo(direction === 1 ? next : prev),
  });
  const notes = postNotes(open, viewer.frame);
  const tags = postTags(open);
  const liking = reactions(open);
  const actions = postActions(open, { onGone: () => (next || prev ? goTo(next ?? prev) : back()) });
  const comments = postComments(open);

  /** @type {(side: "left" | "right", label: string, post?: { id: number } | null) => HTMLElement} */
  const stepButton = (side, label, post) =>
    iconButton(side, label, () => goTo(post), { disabled: !post });
  const toolbar = h(
    "div.stage-toolbar",
    can("posts:list") && iconButton("back", "Back to the results", back),
    h("h1", `Post ${id}`),
    can("posts:list") && [
      stepButton("left", "Previous post", prev),
      stepButton("right", "Next post", next),
    ],
    h("span.spacer"),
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

  return {
    title: `Post ${id}`,
    query,
    chrome: "immersive",
    element: h("div.split", h("div.stage", toolbar, viewer.element, notes.editorSlot), panel),
    onShow() {
      noteSeen(id);
      for (const neighbour of [next, prev]) if (neighbour) OpenPost.readAhead(neighbour.id);
    },
    shortcuts: [
      { keys: ["ArrowLeft"], label: "Previous post", run: () => notes.editing() || goTo(prev) },
      { keys: ["ArrowRight"], label: "Next post", run: () => notes.editing() || goTo(next) },
      { keys: ["Escape"], label: "Back to the results", run: () => notes.editing() || back() },
      { keys: ["s"], label: "Slideshow", run: slideshow, allowed: can("posts:list") },
      { keys: ["t"], label: "Add tags", run: tags.focus, allowed: can("posts:edit:tags") },
      ...[viewer, liking, notes, actions, comments].flatMap((part) => part.shortcuts),
    ],
  };
}
