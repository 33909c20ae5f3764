// Reads a pool or a file like a book: a page or a spread at a time, in either direction.

import { addressOf } from "./addresses.js";
import { createViewer, preload } from "./viewer.js";
import { button, iconButton, stepButton } from "../ui/buttons.js";
import { h } from "../ui/dom.js";
import { clamp } from "../ui/gestures.js";
import { emptyPage, emptyState } from "../ui/layout.js";
import { navigate, refreshPage, returnTo } from "../ui/navigation.js";
import { preference } from "../ui/preferences.js";

/** @import { IconName } from "../ui/icons.js" */
/** @import { Card } from "../api/types.js" */
/** @import { Page } from "../ui/navigation.js" */

const spreads = preference("reader-spreads", false);
const rightToLeft = preference("reader-right-to-left", false);

/**
 * @typedef {object} Book
 * @property {string} name
 * @property {"pool" | "post"} kind
 * @property {string} home The address to go back to.
 * @property {(page: number) => string} addressOfPage
 * @property {(offset: number, limit: number) => Promise<{ total: number, results: Card[] }>} pages
 * @property {(first: Card) => void} onShow
 */

/**
 * @param {Book} book
 * @param {number} page From 1.
 * @returns {Promise<Page>}
 */
export async function readerPage(book, page) {
  const { name, kind, home } = book;
  const backLabel = `Back to the ${kind}`;
  const perView = spreads.get() ? 2 : 1;
  const { total, results } = await book.pages(page - 1, perView * 2);
  if (results.length === 0) {
    const back = button(backLabel, home);
    const content = emptyState("book", "No such page", `This ${kind} has no page ${page}.`, back);
    return emptyPage(name, content);
  }
  const shown = results.slice(0, perView);
  results.slice(perView).forEach(preload);

  /** @param {number} target */
  function goTo(target) {
    if (target === page || target > total) return;
    navigate(book.addressOfPage(clamp(target, 1, total)), { replace: true });
  }
  /** @param {1 | -1} by */
  const turn = (by) => goTo(Math.max(1, page + by * perView));
  /** @param {1 | -1} side 1 is the right. */
  const turnTo = (side) => turn(rightToLeft.get() === (side === 1) ? -1 : 1);
  const close = () => returnTo(home);

  const viewers = shown.map((card) => createViewer(card, { loop: true, onSwipe: turnTo }));
  const slider = h("input", {
    type: "range",
    min: 1,
    max: total,
    value: page,
    "aria-label": "Page",
  });
  slider.addEventListener("change", () => goTo(slider.valueAsNumber));
  const dir = rightToLeft.get() ? "rtl" : "ltr";

  const toolbar = h(
    "div.stage-toolbar",
    iconButton("back", backLabel, close),
    h("h1.truncated", name),
    h("span.spacer"),
    setting(spreads, "book", "Two pages at a time"),
    setting(rightToLeft, "leftward", "Read from right to left"),
    kind === "pool" &&
      button(`Post ${shown[0].id}`, addressOf.post(shown[0].id), { tone: "quiet" }),
  );
  const pages = shown.map((_, index) => page + index).join("–");
  const [backward, forward] = /** @type {("left" | "right")[]} */ (
    rightToLeft.get() ? ["right", "left"] : ["left", "right"]
  );
  const footer = h(
    "div.reader-footer",
    { dir },
    stepButton(backward, "Previous page", () => turn(-1), { disabled: page === 1 }),
    slider,
    h("span.count", { dir: "ltr" }, `${pages} of ${total}`),
    stepButton(forward, "Next page", () => turn(1), { disabled: page + perView > total }),
  );
  const spread = h(
    "div.spread",
    { dir },
    viewers.map(({ element }) => element),
  );

  return {
    title: `${name}, page ${page}`,
    chrome: "bare",
    element: h("div.stage", toolbar, spread, footer),
    onShow: () => book.onShow(shown[0]),
    shortcuts: [
      { keys: ["ArrowLeft"], label: "Turn to the left", run: () => turnTo(-1) },
      { keys: ["ArrowRight"], label: "Turn to the right", run: () => turnTo(1) },
      { keys: ["Space"], label: "Next page", run: () => turn(1) },
      { keys: ["Home"], label: "First page", run: () => goTo(1) },
      { keys: ["End"], label: "Last page", run: () => goTo(total) },
      { keys: ["Escape"], label: backLabel, run: close },
      ...viewers[0].shortcuts,
    ],
  };
}

/**
 * @param {typeof spreads} choice
 * @param {IconName} icon
 * @param {string} label
 */
function setting(choice, icon, label) {
  const toggle = () => {
    choice.set(!choice.get());
    refreshPage();
  };
  return iconButton(icon, label, toggle, { "aria-pressed": choice.get() });
}

/**
 * The pages of a comic or a document, each as a picture.
 * @param {Card | undefined} post
 * @returns {Book["pages"]}
 */
export const pagesOf = (post) => async (offset, limit) => {
  const total = post?.pages ?? 0;
  /** @type {(number: number) => Card} */
  function asPicture(number) {
    const url = `${post?.pagesUrl}${number}`;
    const urls = { displayUrl: url, screenUrl: url, thumbnailUrl: url };
    return {
      .../** @type {Card} */ (post),
      ...urls,
      type: "image",
      pages: null,
      blacklisted: false,
    };
  }
  const length = Math.min(limit, total - offset);
  return { total, results: Array.from({ length }, (_, at) => asPicture(offset + at + 1)) };
};
