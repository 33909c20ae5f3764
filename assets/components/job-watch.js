// Keeps up with the server's jobs: often while one runs, seldom otherwise, never in a hidden tab.

import { jobs } from "../api/native.js";
import { can } from "../api/session.js";
import { h } from "../ui/dom.js";

/** @import { Job } from "../api/types.js" */

const BUSY_MILLISECONDS = 1000;
const IDLE_MILLISECONDS = 10_000;

/** Announces `change`. */
export const jobEvents = new EventTarget();

/** @type {Job[]} */
export let knownJobs = [];

let timer = 0;

/** Those under way or about to be, and not those that wait to be tried again. */
export const runningJobs = () =>
  knownJobs.filter((job) => job.state === "running" && !job.retryable);

/** Asks for the jobs now, and from then on. */
export async function checkJobs() {
  try {
    const listed = can("jobs:manage") ? await jobs.list() : null;
    const latest = listed ? [...listed.results, ...listed.queued] : [];
    if (JSON.stringify(latest) === JSON.stringify(knownJobs)) return;
    knownJobs = latest;
    jobEvents.dispatchEvent(new Event("change"));
  } finally {
    checkLater();
  }
}

/** @param {Job} job */
export const jobProgress = ({ title, done, total }) =>
  h("progress", { "aria-label": title }, total ? { max: total, value: done ?? 0 } : {});

/** @param {Job} job */
const isRunningSoon = ({ state, dueTime }) =>
  state === "running" && !(dueTime && Date.parse(dueTime) > Date.now() + IDLE_MILLISECONDS);

function checkLater() {
  clearTimeout(timer);
  const pause = knownJobs.some(isRunningSoon) ? BUSY_MILLISECONDS : IDLE_MILLISECONDS;
  // The user did not ask for this check, so its failure is not theirs to see; the next one retries.
  const check = () => (document.hidden ? checkLater() : checkJobs().catch(() => {}));
  timer = setTimeout(check, pause);
}
