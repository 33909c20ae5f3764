// Keeps what the user presses while the next page is on its way, and gives it to that page.

/**
 * @typedef {object} Press
 * @property {boolean} moves Whether it only goes to another post or page.
 * @property {(arrived: boolean) => void} replay Told false if the old page stayed after all.
 */

let waits = 0;
/** @type {Press[]} */
const kept = [];

/** Whether the page on the screen is about to be replaced. */
export const isWaiting = () => waits > 0;

/** Whether the user has begun to type for the next page. */
export const isTypingAhead = () => kept.some((press) => !press.moves);

/** @param {Press} press */
export function keepPress(press) {
  kept.push(press);
}

/**
 * Keeps presses until a task that replaces the page has ended.
 * @param {() => Promise<boolean>} task Tells whether it did replace the page.
 */
export async function waitFor(task) {
  let arrived = false;
  waits += 1;
  try {
    arrived = await task();
  } finally {
    waits -= 1;
    // A press may lead on to yet another page, and the rest are then for that one.
    while (!isWaiting() && kept.length > 0) kept.shift()?.replay(arrived);
  }
}

/**
 * Settles what is on the screen and goes on to the next thing. A second press meanwhile does
 * nothing, since it would settle something that the user has not seen.
 * @param {() => Promise<unknown>} task Gives false if it stayed.
 */
export async function moveOn(task) {
  if (!isWaiting()) await waitFor(async () => (await task()) !== false);
}
