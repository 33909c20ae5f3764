// Shows one post as large as its box allows: a picture that zooms, a video or a sound.

import { button } from "../ui/buttons.js";
import { assign, fill, h } from "../ui/dom.js";
import { trackGestures } from "../ui/gestures.js";
import { icon } from "../ui/icons.js";
import { addressOf } from "./addresses.js";
import { bookmarkOf } from "./bookmarks.js";
import { conversionNotice } from "./converted-video.js";
import { describePost } from "./thumbnails.js";
import { playUgoira } from "./ugoira.js";
import { muted, playerControls, zoomControls } from "./viewer-controls.js";
import { Zoom } from "./zoom.js";

/** @import { Card } from "../api/types.js" */
/** @import { Controls } from "./viewer-controls.js" */

const LARGE_SCREEN_PIXELS = 6_000_000;

/**
 * @param {Card} card
 * @param {object} [options]
 * @param {boolean} [options.loop]
 * @param {boolean} [options.converts] Whether a video that does not play is converted unasked.
 * @param {(direction: 1 | -1) => void} [options.onSwipe]
 */
export function createViewer(card, { loop = false, converts = false, onSwipe } = {}) {
  const [width, height] = [card.width ?? 640, card.height ?? 480];
  const media = mediaOf(card, loop);
  // The thumbnail is usually in the cache, and stands in until the file has loaded.
  const standIn = h("img", { src: card.thumbnailUrl, alt: "" });
  const frame = h("div.viewer-frame", standIn, media);
  const style = { "--shape": width / height, "--natural-width": `${width}px` };
  const element = h("div.viewer", { style, "data-type": card.type, "data-post": card.id }, frame);

  /** @param {string} message */
  const explain = (message) =>
    element.append(h("p.viewer-notice", { role: "status" }, icon("alert"), message));
  if (!media || card.type === "audio") standIn.alt = describePost(card);
  if (!media) explain(card.offline ? OFFLINE : unplayable(card));
  else if (card.pages && !card.blacklisted) element.append(h("div.viewer-offer", readButton(card)));
  if (card.blacklisted) element.append(blacklistCover(element, card));
  media?.addEventListener("load", () => standIn.remove());
  media?.addEventListener("loadeddata", () => {
    if (!(media instanceof HTMLVideoElement)) return;
    // A browser that lacks the video's codec may still play its sound.
    if (media.videoWidth === 0) media.dispatchEvent(new Event("error"));
    else standIn.remove();
  });
  if (media instanceof HTMLImageElement && card.type === "animation" && card.pagesUrl) {
    const play = () => playUgoira(media, card).catch(() => explain(unplayable(card)));
    media.addEventListener("load", play, { once: true });
  }
  let isConverted = false;
  media?.addEventListener("error", () => {
    media.remove();
    if (card.type !== "video" || isConverted) return explain(unplayable(card));
    isConverted = true;
    const onReady = (/** @type {string} */ src) => standIn.after(Object.assign(media, { src }));
    frame.prepend(standIn);
    element.append(conversionNotice(card, { starts: converts && element.isConnected, onReady }));
  });

  const zoom = media instanceof HTMLImageElement ? new Zoom(element, frame, width) : null;
  if (media instanceof HTMLImageElement && card.screenUrl) {
    zoom?.addEventListener("zoom", () => showWhole(media, card), { once: true });
  }
  trackGestures(element, {
    onDrag: (dx, dy) => zoom?.pan(dx, dy),
    onPinch: (factor, center) => zoom?.by(factor, center),
    onClick: (spot) => zoom?.toggle(spot),
    onSwipe: (direction) => zoom?.zoomed || onSwipe?.(direction),
  });

  const player = media instanceof HTMLMediaElement ? media : null;
  /** @type {Controls} */
  let controls = { buttons: [], shortcuts: [] };
  if (zoom) controls = zoomControls(zoom, element);
  if (player) controls = playerControls(player);
  return { element, frame, zoom, player, ...controls };
}

/**
 * Puts a post's picture in the browser's cache before it is asked for.
 * @param {Card | undefined} card
 */
export function preload(card) {
  if (!card) return;
  const isPicture = card.type === "image" || card.type === "animation";
  new Image().src = isPicture && !card.offline ? firstUrl(card) : card.thumbnailUrl;
}

/**
 * A screen that shows much more than a screen copy has gets the whole picture from the start.
 * @param {Card} card
 */
function firstUrl({ width, height, screenUrl, displayUrl }) {
  const shape = (width ?? 1) / (height ?? 1);
  const shownWidth = Math.min(innerWidth, innerHeight * shape) * devicePixelRatio;
  return screenUrl && shownWidth ** 2 / shape < LARGE_SCREEN_PIXELS ? screenUrl : displayUrl;
}

/**
 * The screen copy stays until the whole picture is ready, or for good if that fails.
 * @param {HTMLImageElement} image
 * @param {Card} card
 */
function showWhole(image, { displayUrl }) {
  const whole = h("img", { src: displayUrl });
  whole.addEventListener("load", () => (image.src = displayUrl));
}

/**
 * Blurs a viewer, and gives the button that shows its post after all.
 * @param {HTMLElement} viewer
 * @param {Card} card
 */
function blacklistCover(viewer, card) {
  viewer.toggleAttribute("data-blacklisted", true);
  const show = () => {
    viewer.toggleAttribute("data-blacklisted", false);
    fill(cover, card.pages && readButton(card));
  };
  const cover = h(
    "div.viewer-offer",
    button("On your blacklist. Show it", show, { icon: "eye", tone: "primary" }),
  );
  return cover;
}

const OFFLINE = "This file is offline. It comes back when its folder does.";

/** @param {Card} card */
function readButton({ id, shared }) {
  if (shared) return button("Read", shared.readAt, { tone: "primary", icon: "book" });
  const page = bookmarkOf(id);
  const label = page > 1 ? `Continue at page ${page}` : "Read";
  return button(label, addressOf.postPage(id, page), { tone: "primary", icon: "book" });
}

/** @param {Card} card */
const unplayable = ({ format }) => `This ${format} file cannot be shown here. Try downloading it.`;

/**
 * @param {Card} card
 * @param {boolean} loop
 */
function mediaOf(card, loop) {
  if (card.offline || card.type === "flash") return null;
  if (card.type === "audio") {
    return h("audio", { src: card.displayUrl, controls: true, "aria-label": describePost(card) });
  }
  if (card.type !== "video") {
    return h("img", { src: firstUrl(card), alt: describePost(card), draggable: "false" });
  }
  const video = h("video", { src: card.displayUrl, "aria-label": describePost(card) });
  assign(video, { controls: true, autoplay: true, playsinline: true, loop });
  video.muted = muted.get();
  return video;
}
