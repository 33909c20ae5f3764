// Plays an ugoira, whose frames the server gives one by one.

import { cards } from "../api/native.js";
import { pause } from "../ui/pause.js";

/** @import { Card } from "../api/types.js" */

const FRAMES_AHEAD = 4;
const SHORTEST_MS = 10;

/**
 * Shows each frame in turn in the picture, for as long as that is on the page.
 * @param {HTMLImageElement} picture
 * @param {Card} card
 */
export async function playUgoira(picture, { id, pagesUrl, shared }) {
  const times = shared?.frameTimes ?? (await cards.frameTimes(id));
  /** @type {HTMLImageElement[]} */
  const frames = [];
  /** @param {number} index */
  const load = (index) =>
    (frames[index] ??= Object.assign(new Image(), { src: `${pagesUrl}${index + 1}` }));

  for (let index = 0; picture.isConnected; index = (index + 1) % times.length) {
    const frame = load(index);
    for (let ahead = 1; ahead <= FRAMES_AHEAD; ahead++) load((index + ahead) % times.length);
    await frame.decode();
    picture.src = frame.src;
    await pause(Math.max(times[index], SHORTEST_MS));
  }
}
