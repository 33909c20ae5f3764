// Jobs: imports, downloads and scans, and the popups that Hydrus apps post.

import { jobs } from "../../api/native.js";
import { addressOf } from "../../components/addresses.js";
import { checkJobs, jobEvents, jobProgress, knownJobs } from "../../components/job-watch.js";
import { button } from "../../ui/buttons.js";
import { fill, h } from "../../ui/dom.js";
import { capitalized, count, number, relativeTime } from "../../ui/format.js";
import { badge, emptyState, pageHeader } from "../../ui/layout.js";

/** @import { Job } from "../../api/types.js" */
/** @import { Page, Visit } from "../../ui/navigation.js" */

const TONES = { running: "accent", done: undefined, failed: "danger", cancelled: undefined };

/**
 * @param {Visit} visit
 * @returns {Promise<Page>}
 */
export default async function jobsPage({ signal }) {
  await checkJobs();
  // A download that failed is the only record of its address, so it goes only by its own button.
  const finished = () => knownJobs.filter((job) => job.state !== "running" && !job.retryable);
  const clear = button("Clear the finished", () =>
    Promise.all(finished().map(jobs.dismiss)).finally(checkJobs),
  );
  const list = h("ul.card.entries");
  const none = emptyState("jobs", "No jobs", "Imports, downloads and scans report here.");

  /** @type {Map<Job["id"], ReturnType<typeof jobRow>>} Rows last, so that buttons keep the focus. */
  let rows = new Map();
  function show() {
    rows = new Map(knownJobs.map((job) => [job.id, rows.get(job.id) ?? jobRow()]));
    for (const job of knownJobs) rows.get(job.id)?.show(job);
    const elements = [...rows.values()].map(({ element }) => element);
    const same = elements.every((element, index) => list.children[index] === element);
    if (!same || elements.length !== list.children.length) fill(list, elements);
    list.hidden = rows.size === 0;
    none.hidden = rows.size > 0;
    clear.hidden = finished().length === 0;
  }
  jobEvents.addEventListener("change", show, { signal });
  show();

  const header = pageHeader("Jobs", { actions: clear });
  return { title: "Jobs", element: h("div.page.narrow", header, list, none) };
}

function jobRow() {
  /** @type {Job} */
  let current;
  const body = h("div.stack");
  const cancel = button("Cancel", () => jobs.cancel(current).then(checkJobs));
  const retry = button("Retry", () => jobs.retry(current).then(checkJobs));
  const dismiss = button("Dismiss", () => jobs.dismiss(current).then(checkJobs), { tone: "quiet" });
  return {
    element: h("li.job", body, retry, cancel, dismiss),

    /** @param {Job} job */
    show(job) {
      current = job;
      cancel.textContent = job.pausable ? "Pause" : "Cancel";
      retry.hidden = !job.retryable;
      cancel.hidden = job.state !== "running" || !job.cancellable;
      dismiss.hidden = job.state === "running";
      fill(body, describe(job));
    },
  };
}

/** @param {Job} job */
function describe(job) {
  const { title, text, state, done, total, postIds, dueTime, retryable } = job;
  const status = dueTime ? badge("Waiting") : badge(capitalized(state), TONES[state]);
  const posts = h("a.link", { href: addressOf.posts(postIds) }, count(postIds.length, "post"));
  return [
    h("p.row", h("strong", title), status),
    text && h("p.verbatim", text),
    state === "running" && !dueTime && jobProgress(job),
    h(
      "p.muted",
      relativeTime(job.creationTime),
      retryable && dueTime && ` · next attempt at ${new Date(dueTime).toLocaleTimeString()}`,
      total ? ` · ${number(done ?? 0)} of ${number(total)}` : null,
      postIds.length > 0 && [" · ", posts],
    ),
  ];
}
