// The buttons and keys of a viewer: for zooming a picture, or for playing a video or a sound.

import { iconButton } from "../ui/buttons.js";
import { assign } from "../ui/dom.js";
import { clamp, spotOf } from "../ui/gestures.js";
import { preference } from "../ui/preferences.js";

/** @import { Shortcut } from "../ui/keys.js" */
/** @import { Zoom } from "./zoom.js" */

/**
 * @typedef {object} Controls
 * @property {HTMLElement[]} buttons
 * @property {Shortcut[]} shortcuts
 */

const ZOOM_STEP = 1.5;
const PAN_PIXELS = 120;
const SEEK_SECONDS = 5;

export const muted = preference("muted", true);

/**
 * @param {Zoom} zoom
 * @param {HTMLElement} viewport
 * @returns {Controls}
 */
export function zoomControls(zoom, viewport) {
  viewport.addEventListener("wheel", (event) => {
    // A pinch on a touchpad arrives as the wheel with Ctrl.
    if (event.ctrlKey) zoom.by(Math.exp(-clamp(event.deltaY, -30, 30) / 100), spotOf(event));
    else if (zoom.zoomed) zoom.pan(-event.deltaX, -event.deltaY);
    else return;
    event.preventDefault();
  });

  /** @param {string} key */
  function pan(key) {
    const towards = (/** @type {string} */ side) => (key.endsWith(side) ? PAN_PIXELS : 0);
    zoom.pan(towards("Left") - towards("Right"), towards("Up") - towards("Down"));
  }

  const [zoomIn, zoomOut] = [() => zoom.by(ZOOM_STEP), () => zoom.by(1 / ZOOM_STEP)];
  const arrows = ["Left", "Right", "Up", "Down"].map((side) => `Shift+Arrow${side}`);
  return {
    buttons: [
      iconButton("zoomOut", "Zoom out", zoomOut, { "data-pointer": "fine" }),
      iconButton("zoomIn", "Zoom in", zoomIn, { "data-pointer": "fine" }),
    ],
    shortcuts: [
      { keys: ["z"], label: "Fit, or actual size", run: () => zoom.toggle() },
      { keys: ["+", "="], label: "Zoom in", run: zoomIn },
      { keys: ["-"], label: "Zoom out", run: zoomOut },
      { keys: arrows, label: "Move the zoomed picture", run: pan },
    ],
  };
}

/**
 * @param {HTMLMediaElement} player
 * @returns {Controls}
 */
export function playerControls(player) {
  function toggleLoop() {
    player.loop = !player.loop;
    assign(loop, { "aria-pressed": player.loop });
  }
  const toggleMute = () => (player.muted = !player.muted);
  const togglePlay = () => (player.paused ? player.play() : player.pause());
  /** @param {string} key */
  const seek = (key) => (player.currentTime += key === "," ? -SEEK_SECONDS : SEEK_SECONDS);

  const loop = iconButton("loop", "Loop", toggleLoop, { "aria-pressed": player.loop });
  const mute = iconButton("mute", "Mute", toggleMute, { "aria-pressed": player.muted });
  player.addEventListener("volumechange", () => {
    if (player instanceof HTMLVideoElement) muted.set(player.muted);
    assign(mute, { "aria-pressed": player.muted });
  });
  return {
    buttons: [loop, mute],
    shortcuts: [
      { keys: ["Space"], label: "Play or pause", run: togglePlay },
      { keys: [",", "."], label: "Seek back or forward", run: seek },
      { keys: ["m"], label: "Mute", run: toggleMute },
      { keys: ["l"], label: "Loop", run: toggleLoop },
    ],
  };
}
