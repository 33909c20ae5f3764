// Shows the posts of a search one after another, over the whole screen.

import { cards, tiles } from "../api/native.js";
import { iconButton } from "../ui/buttons.js";
import { showModal } from "../ui/dialog.js";
import { assign, fill, h } from "../ui/dom.js";
import { select } from "../ui/fields.js";
import { shortcutListener } from "../ui/keys.js";
import { navigationEvents } from "../ui/navigation.js";
import { preference } from "../ui/preferences.js";
import { toastError } from "../ui/toast.js";
import { noteSeen } from "./last-seen.js";
import { createViewer, preload } from "./viewer.js";

/** @import { Card } from "../api/types.js" */

const pace = preference("slideshow-seconds", 5);

/**
 * A video plays to its end. After the last post the show starts again.
 * @param {Card} first
 * @param {string} query
 * @returns {Promise<Card>} The post that was showing when the user stopped.
 */
export function runSlideshow(first, query) {
  let current = first;
  let paused = false;
  let timer = 0;
  let steps = Promise.resolve();

  const stage = h("div.contents");
  const pause = iconButton("pause", "Pause", togglePause, { "aria-pressed": false });
  const seconds = select(
    [2, 5, 10, 30].map((value) => [`${value}`, `${value} seconds`]),
    { "aria-label": "Time for each picture", onchange: changePace },
  );
  seconds.value = `${pace.get()}`;
  const controls = h(
    "div.slideshow-controls",
    iconButton("left", "Previous post", () => step(-1)),
    pause,
    iconButton("right", "Next post", () => step(1)),
    seconds,
    document.fullscreenEnabled && iconButton("expand", "Full screen", toggleFullScreen),
    iconButton("close", "End the slideshow", () => dialog.close()),
  );
  const screen = h("div.slideshow-screen", stage, controls);
  const dialog = h("dialog.slideshow", { "aria-label": "Slideshow", tabindex: -1 }, screen);

  /** @param {Card} card */
  function show(card) {
    current = card;
    noteSeen(card.id);
    const viewer = createViewer(card, { onSwipe: step });
    viewer.player?.addEventListener("ended", () => paused || step(1));
    viewer.player?.addEventListener("error", schedule);
    fill(stage, viewer.element);
    schedule();
    neighbourOf(card, 1, query).then(preload);
  }

  function schedule() {
    clearTimeout(timer);
    const video = stage.querySelector("video");
    const endsByItself = video && !video.ended && !video.error;
    if (!paused && !endsByItself) timer = setTimeout(() => step(1), pace.get() * 1000);
  }

  /**
   * Waits for the steps before it, so that quick ones all count.
   * @param {1 | -1} direction
   */
  function step(direction) {
    steps = steps.then(() => move(direction));
  }

  /** @param {1 | -1} direction */
  async function move(direction) {
    if (!dialog.open) return;
    clearTimeout(timer);
    try {
      const card = await neighbourOf(current, direction, query);
      if (dialog.open) show(card ?? current);
    } catch (error) {
      dialog.close();
      toastError(error);
    }
  }

  function togglePause() {
    paused = !paused;
    assign(pause, { "aria-pressed": paused });
    schedule();
  }

  async function toggleFullScreen() {
    await (document.fullscreenElement ? document.exitFullscreen() : screen.requestFullscreen());
  }

  function changePace() {
    pace.set(Number(seconds.value));
    schedule();
  }

  const onKey = shortcutListener(() => [
    { keys: ["ArrowLeft"], label: "Previous post", run: () => step(-1) },
    { keys: ["ArrowRight"], label: "Next post", run: () => step(1) },
    { keys: ["Space"], label: "Pause", run: togglePause },
    { keys: ["f"], label: "Full screen", run: toggleFullScreen },
  ]);
  dialog.addEventListener("keydown", onKey);
  for (const video of document.querySelectorAll("video")) video.pause();
  // The show has an entry of its own in the history, so that Back ends it and no more.
  navigationEvents.dispatchEvent(new Event("leave"));
  history.pushState({ isSlideshow: true }, "");
  showModal(dialog);
  dialog.focus();
  show(first);

  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      clearTimeout(timer);
      if (!history.state?.isSlideshow) return resolve(current);
      navigationEvents.addEventListener("arrive", () => resolve(current), { once: true });
      history.back();
    });
  });
}

/**
 * @param {Card} card
 * @param {1 | -1} direction
 * @param {string} query
 */
async function neighbourOf(card, direction, query) {
  const { previous, next } = await tiles.around(card.id, query);
  const neighbour = direction === 1 ? next : previous;
  if (neighbour) return cards.details(neighbour);
  return direction === 1 ? (await tiles.search(query, { limit: 1 })).results.at(0) : undefined;
}
