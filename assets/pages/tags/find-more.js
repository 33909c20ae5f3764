// Finding more posts for a tag: a screenful of likely ones at a time, to be accepted or rejected.

import { learned } from "../../api/meaning.js";
import { can, session } from "../../api/session.js";
import { addressOf, offsetIn, withParams } from "../../components/addresses.js";
import { escapeName } from "../../components/query.js";
import { thumbnail } from "../../components/thumbnails.js";
import { undoableEdit, undoLast } from "../../components/undoable.js";
import { button } from "../../ui/buttons.js";
import { confirmDialog } from "../../ui/dialog.js";
import { assign, fill, h } from "../../ui/dom.js";
import { count, percent } from "../../ui/format.js";
import { icon } from "../../ui/icons.js";
import { emptyState, pageHeader, section } from "../../ui/layout.js";
import { navigate, refreshPage } from "../../ui/navigation.js";
import { toast } from "../../ui/toast.js";

/** @import { LikelyPost, LikelyPosts } from "../../api/meaning.js" */
/** @import { Page, Visit } from "../../ui/navigation.js" */

const SCREENFUL = 24;
/** A post this likely is ticked from the start. */
const SURE = 0.8;

/**
 * @param {Visit} visit
 * @returns {Promise<Page>}
 */
export default async function findMore({ params: { name, ...params }, signal }) {
  const offset = offsetIn(params);
  const found = await learned.postsFor(name, { offset, limit: SCREENFUL });
  const ids = found.results.map(({ post }) => post.id);
  const ticked = new Set(
    found.results.filter((it) => it.confidence >= SURE).map((it) => it.post.id),
  );
  const choices = found.results.map(choice);
  const save = button("", submit, { tone: "primary" });
  let isSaved = false;

  /** @param {LikelyPost} likely */
  function choice({ post, confidence }) {
    const onclick = () => (ticked.delete(post.id) || ticked.add(post.id), draw());
    return h(
      "button.likely-post",
      { type: "button", role: "checkbox", "aria-label": `Post ${post.id}`, onclick },
      thumbnail(post, "eager"),
      h("span.tile-badges", h("span", percent(confidence))),
      icon("check"),
    );
  }

  function draw() {
    choices.forEach((element, at) => assign(element, { "aria-checked": ticked.has(ids[at]) }));
    fill(save, `Accept ${ticked.size}, reject ${ids.length - ticked.size}`);
  }

  function tickAll() {
    if (ticked.size === ids.length) ticked.clear();
    else for (const id of ids) ticked.add(id);
    draw();
  }

  async function submit() {
    if (isSaved) return;
    const [accept, reject] = [[...ticked], ids.filter((id) => !ticked.has(id))];
    const report = () =>
      `Gave ${name} to ${count(accept.length, "post")}, and rejected ${reject.length}.`;
    await undoableEdit(() => learned.judge(name, { accept, reject }), { report });
    isSaved = true;
    if (!signal.aborted) await refreshPage();
  }

  /** @param {number} offset */
  const goTo = (offset) => navigate(withParams(addressOf.findMore(name), { offset }));
  const skip = () => goTo(offset + SCREENFUL);
  const grid = h(
    "div",
    h("div.likely-posts", choices),
    h("div.actions.verdict-bar", save, button("All or none", tickAll), button("Skip", skip)),
  );
  draw();

  const title = `Find more: ${name}`;
  const any = ids.length > 0;
  return {
    title,
    element: h(
      "div.page",
      pageHeader(title, {
        subtitle: any && "Tick the posts that should have the tag. It learns from the rest too.",
        actions: button("The tag", addressOf.tag(name), { icon: "tag" }),
      }),
      any ? grid : nothingLikely(offset > 0 && button("Start again", () => goTo(0))),
      can("library:manage") && automatic(name, found),
    ),
    shortcuts: [
      {
        keys: ["Ctrl+Enter"],
        label: "Accept the ticked, and reject the rest",
        run: submit,
        allowed: any,
      },
      { keys: ["a"], label: "Tick all or none", run: tickAll, allowed: any },
      { keys: ["Ctrl+z"], label: "Undo", run: () => void undoLast() },
    ],
  };
}

/** @param {HTMLElement | false} action */
function nothingLikely(action) {
  if (session.hasModel) {
    const advice = "Tag a few more by hand, or come back when more posts are indexed.";
    return emptyState("search", "No more likely posts", advice, action);
  }
  const get = can("library:manage") && button("Get it", "settings/meaning");
  return emptyState("search", "This needs the model", "An administrator downloads it once.", get);
}

/**
 * @param {string} name
 * @param {LikelyPosts} state
 */
function automatic(name, { automatic: isOn, automaticCount }) {
  const posts = count(automaticCount, "post");
  const toggle = () => learned.setAutomatic(name, !isOn).then(refreshPage);
  const takeBack = () =>
    confirmDialog(`Take ${name} off ${posts}?`, {
      consequence:
        "Those that a person has confirmed keep it, and it is no longer added by itself.",
      submit: "Take back",
      onSubmit: async () => {
        toast(`Took ${name} off ${count((await learned.takeBack(name)).count, "post")}.`);
        await refreshPage();
      },
    });
  const explanation = isOn
    ? "This tag is added by itself wherever it is at least 90% sure, and marked as automatic."
    : "This tag can be added by itself, to old and new posts, wherever it is at least 90% sure.";
  return section(
    "Without asking",
    h(
      "div.stack",
      h("p.muted", explanation),
      h(
        "div.actions",
        button(isOn ? "Stop adding it" : "Add it automatically", toggle),
        automaticCount > 0 && [
          button(`See ${posts}`, addressOf.gallery(`${escapeName(name)} special:auto-tagged`)),
          button("Take back", takeBack, { icon: "undo" }),
        ],
      ),
    ),
  );
}
