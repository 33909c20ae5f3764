// Gets a video that this browser cannot play in a format that it can, which the server makes.

import { conversionOf } from "../api/native.js";
import { button } from "../ui/buttons.js";
import { fill, h } from "../ui/dom.js";
import { icon } from "../ui/icons.js";
import { pause } from "../ui/pause.js";

/** @import { Card, Conversion } from "../api/types.js" */

const PAUSE_MILLISECONDS = 700;

const FORMAT = h("video").canPlayType('video/mp4; codecs="avc1.64001f, mp4a.40.2"')
  ? "mp4"
  : "webm";

/**
 * Follows a conversion to its end, or until an element has left the page.
 * @param {number} id
 * @param {object} options
 * @param {boolean} options.starts Whether to ask for it, if it is not under way.
 * @param {Element} options.within
 * @param {string} [options.token] Of the share link through which the post is seen.
 * @param {(progress: number | null) => void} [options.onProgress]
 * @returns {Promise<Conversion>}
 */
export async function followConversion(id, { starts, within, token, onProgress }) {
  let conversion = await conversionOf(id, { format: FORMAT, starts, token });
  while ((conversion.state === "waiting" || conversion.state === "running") && within.isConnected) {
    onProgress?.(conversion.progress ?? null);
    await pause(PAUSE_MILLISECONDS);
    conversion = await conversionOf(id, { format: FORMAT, token });
  }
  return conversion;
}

/**
 * A notice that follows the conversion, or says why there is none and offers the file.
 * @param {Card & { fileName?: string, downloadUrl?: string | null }} card
 * @param {{ starts: boolean, onReady: (url: string) => void }} options
 */
export function conversionNotice(card, { starts, onReady }) {
  const { id, format, displayUrl, downloadUrl = displayUrl, fileName = "", shared } = card;
  const text = h("p", { role: "status" });
  const rest = h("div.actions");
  const element = h(
    "div.viewer-notice.conversion",
    { hidden: true },
    h("div.row", icon("play"), text),
    rest,
  );
  const download = downloadUrl && button("Download the file", downloadUrl, { download: fileName });

  /** @type {(reason: string, ...controls: import("../ui/dom.js").Child[]) => void} */
  function say(reason, ...controls) {
    element.hidden = false;
    const message = `This browser cannot play this ${format} file. ${reason}`;
    if (text.textContent !== message) text.textContent = message;
    fill(rest, controls);
  }

  /** @param {number | null} value */
  const onProgress = (value) =>
    say("The server is converting it.", h("progress", { value, "aria-label": "Converting" }));

  /** @param {boolean} starts */
  async function follow(starts) {
    const options = { starts, within: element, token: shared?.token, onProgress };
    /** @type {Conversion} */
    const end = await followConversion(id, options).catch((error) => ({
      state: "failed",
      reason: error.message,
    }));
    const start = (/** @type {string} */ label) =>
      button(label, () => follow(true), { tone: "primary" });
    if (!element.isConnected) return;
    if (end.state === "ready") {
      element.remove();
      onReady(end.url);
    } else if (end.state === "impossible") say(end.reason, download);
    else if (end.state === "failed") say(end.reason, start("Try again"), download);
    else say("", start("Convert and play"), download);
  }
  follow(starts);
  return element;
}
