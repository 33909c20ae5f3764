// Keeps a page up with what other programs do to the library, such as an import on the command line.

import { fill, h } from "../ui/dom.js";
import { jobEvents } from "./job-watch.js";

/** @import { Child } from "../ui/dom.js" */

const PAUSE_MILLISECONDS = 5000;

/**
 * Runs a check now and then while the page is in sight, and at once when the user comes back to its
 * window or a job gets on.
 * @param {() => Promise<unknown>} check
 * @param {AbortSignal} signal
 */
export function poll(check, signal) {
  let running = false;

  async function run() {
    if (running || document.hidden) return;
    running = true;
    // The user did not ask for this check, so its failure is not theirs to see.
    await check().catch(() => {});
    running = false;
  }

  const timer = signal.aborted ? 0 : setInterval(run, PAUSE_MILLISECONDS);
  signal.addEventListener("abort", () => clearInterval(timer));
  addEventListener("focus", run, { signal });
  jobEvents.addEventListener("change", run, { signal });
}

/**
 * Draws what the server has, and again whenever that changes.
 * @template T
 * @param {T} known
 * @param {() => Promise<T>} load
 * @param {(known: T) => Child} draw
 * @param {AbortSignal} signal
 */
export function followed(known, load, draw, signal) {
  const element = h("div.stack", draw(known));
  let shown = JSON.stringify(known);
  poll(async () => {
    const latest = await load();
    // Drawing it again would close a menu that is open in it.
    if (JSON.stringify(latest) === shown || element.querySelector(":popover-open")) return;
    shown = JSON.stringify(latest);
    fill(element, draw(latest));
  }, signal);
  return element;
}
