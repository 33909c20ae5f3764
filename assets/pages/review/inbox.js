// The inbox: new posts one at a time, to be tagged and archived without leaving the keyboard.

import { isRefusal } from "../../api/http.js";
import { cards } from "../../api/native.js";
import { can, editsOnlyOwnPosts, session } from "../../api/session.js";
import { addressOf, offsetIn, withParams } from "../../components/addresses.js";
import { asShortcut } from "../../components/corrections.js";
import { OpenPost } from "../../components/open-post.js";
import { correctionsOf } from "../../components/post-marks.js";
import { postTags } from "../../components/post-tags.js";
import { escapeName, withSeed, withTerm } from "../../components/query.js";
import { searchBox } from "../../components/search-box.js";
import { changePosts, undoLast } from "../../components/undoable.js";
import { createViewer, preload } from "../../components/viewer.js";
import { button, stepButton } from "../../ui/buttons.js";
import { h } from "../../ui/dom.js";
import { number } from "../../ui/format.js";
import { keyCaps } from "../../ui/keys.js";
import { emptyState, errorNotice } from "../../ui/layout.js";
import { moreMenu } from "../../ui/menu.js";
import { navigate, rewriteAddress } from "../../ui/navigation.js";
import { preference } from "../../ui/preferences.js";
import { moveOn } from "../../ui/type-ahead.js";
import { inboxMarks } from "./inbox-marks.js";

/** @import { BulkChange } from "../../api/types.js" */
/** @import { Child } from "../../ui/dom.js" */
/** @import { Shortcut } from "../../ui/keys.js" */
/** @import { Page, Visit } from "../../ui/navigation.js" */

const RECENT_TAGS = 9;

const recentTags = preference("recent-tags", /** @type {string[]} */ ([]));

/**
 * @param {Visit} visit
 * @returns {Promise<Page>}
 */
export default async function inbox(visit) {
  const offset = offsetIn(visit.params);
  const limit = withSeed(visit.params.query ?? "");
  /** @param {number} offset */
  const addressAt = (offset) => withParams("inbox", { query: limit, offset });
  if (limit !== (visit.params.query ?? "")) rewriteAddress(addressAt(offset));

  const own = editsOnlyOwnPosts() ? [`uploader:${escapeName(session.user?.name ?? "")}`] : [];
  const query = ["special:inbox", ...own].reduce(withTerm, limit);
  const found = await cards.search({ query, offset, limit: 2 }).catch((error) => {
    if (!limit || isRefusal(error)) throw error;
    return errorNotice(error);
  });
  if (found instanceof HTMLElement) return withoutPosts(limit, found);
  const { total, results } = found;
  if (total === 0) return withoutPosts(limit, nothingWaits(limit));
  if (results.length === 0) {
    return inbox({ ...visit, params: { query: limit, offset: `${total - 1}` } });
  }

  const open = await OpenPost.load(results[0].id);
  preload(results[1]);

  /** @param {number} offset */
  const goTo = (offset) => visit.signal.aborted || navigate(addressAt(offset), { replace: true });
  /** @param {1 | -1} by */
  const step = (by) =>
    moveOn(async () => {
      if (!(await tags.save())) return false;
      // If its new tags or stars have taken this post out of the search, the next has its place.
      const here = limit && by === 1 && (await cards.search({ query, offset, limit: 1 }));
      const hasLeft = here && here.results.length > 0 && here.results[0].id !== open.id;
      goTo(hasLeft ? offset : (offset + by + total) % total);
    });

  /** @type {(change: BulkChange, report: string) => Promise<void>} */
  const settle = (change, report) =>
    moveOn(async () => {
      if (!(await tags.save())) return false;
      await changePosts([open.id], change, { report: () => report });
      // The next post has moved up into this one's place.
      goTo(offset);
    });
  const archive = () => settle({ inbox: false }, `Archived post ${open.id}.`);
  const trash = () => settle({ trash: true }, `Moved post ${open.id} to the trash.`);

  const viewer = createViewer(open.details, { loop: true, onSwipe: step });
  const tags = postTags(open, rememberTags);
  const recent = recentTags.get();
  const marks = inboxMarks(open);
  const corrections = correctionsOf(open);

  /** @type {Shortcut[]} */
  const keys = [
    {
      keys: ["Enter"],
      label: "Archive, and go on",
      run: archive,
      // Typed ahead, it archives only a post that the user has just tagged.
      get early() {
        return tags.wasUsed();
      },
    },
    { keys: ["ArrowLeft"], label: "Previous post", run: () => step(-1) },
    { keys: ["ArrowRight"], label: "Skip this post", run: () => step(1) },
    { keys: ["Shift+Delete"], label: "Trash", run: trash, allowed: can("posts:delete") },
    { keys: ["Ctrl+z"], label: "Undo", run: () => void undoLast(), early: true },
    {
      keys: recent.map((_, index) => `Alt+${index + 1}`),
      label: "Add a recent tag",
      run: (key) => tags.add([recent[Number(key.at(-1)) - 1]]),
      allowed: recent.length > 0,
      early: true,
    },
    ...tags.shortcuts,
    ...marks.whileTyping,
  ];

  const toolbar = h(
    "div.stage-toolbar",
    h("h1", "Inbox"),
    stepButton("left", "Previous post", () => step(-1)),
    h("span.count", `${number(Math.min(offset + 1, total))} of ${number(total)}`),
    stepButton("right", "Next post", () => step(1)),
    h("span.spacer"),
    viewer.buttons,
    button(`Post ${open.id}`, addressOf.post(open.id, query), { tone: "quiet" }),
    button("See all", addressOf.gallery(query), { tone: "quiet" }),
    moreMenu(corrections),
  );
  const panel = h(
    "aside.panel",
    { "aria-label": "Tagging" },
    h(
      "div.row.inbox-actions",
      button("Archive", archive, { icon: "archive", tone: "primary" }),
      can("posts:delete") && button("Trash", trash, { icon: "trash" }),
    ),
    marks.element,
    tags.element,
    recentTagChips(recent, tags.add),
    open.details.path && h("p.hint", open.details.path),
    limitBox(limit),
    keyHints(keys),
  );
  const element = h("div.split.inbox", h("div.stage", toolbar, viewer.element), panel);

  return {
    title: "Inbox",
    element,
    shortcuts: [
      ...keys.map((key) => Object.assign(key, { alsoIn: tags.input })),
      ...marks.shortcuts,
      ...corrections.map(asShortcut),
      { keys: ["t"], label: "Add tags", run: tags.focus },
      ...viewer.shortcuts,
    ],
    // On a touch screen the focus would bring up a keyboard over the picture.
    onShow: () => matchMedia("(pointer: coarse)").matches || tags.focus(),
  };
}

/** @param {string[]} names */
function rememberTags(names) {
  // Those that are there keep their places, and so their keys.
  recentTags.set([...new Set([...recentTags.get(), ...names])].slice(-RECENT_TAGS));
}

/**
 * @param {string[]} names
 * @param {(names: string[]) => void} add
 */
function recentTagChips(names, add) {
  const chips = names.map((name, index) =>
    h("button.chip", { type: "button", onclick: () => add([name]) }, h("kbd", index + 1), name),
  );
  return names.length > 0 && h("div", h("h2.overline", "Recent"), h("div.chips", chips));
}

/** @param {Shortcut[]} shortcuts */
const keyHints = (shortcuts) =>
  h(
    "dl.shortcuts.inbox-keys",
    shortcuts
      .filter(({ allowed = true }) => allowed)
      .map(({ keys, label }) => h("div", h("dt", label), h("dd", keyCaps(keys[0])))),
  );

/** @param {string} limit */
function limitBox(limit) {
  const addressFor = (/** @type {string} */ query) => withParams("inbox", { query });
  const box = searchBox({ label: "Limit the inbox to a search", addressFor });
  box.show(limit);
  box.element.classList.add("inbox-limit");
  return box.element;
}

/** @param {string} limit */
function nothingWaits(limit) {
  if (limit) {
    const whole = button("The whole inbox", "inbox");
    return emptyState(
      "inbox",
      "Nothing in the inbox matches",
      "Other posts may be waiting.",
      whole,
    );
  }
  const explanation = "Uploads and imports wait here until you have tagged and archived them.";
  return emptyState("inbox", "The inbox is empty", explanation, button("Posts", "posts"));
}

/** @type {(limit: string, content: Child) => Page} */
const withoutPosts = (limit, content) => ({
  title: "Inbox",
  element: h("div.page.narrow", h("h1.unseen", "Inbox"), limit && limitBox(limit), content),
});
