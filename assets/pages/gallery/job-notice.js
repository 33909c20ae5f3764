// Shows a running job, such as an import, in a corner of the gallery.

import { jobEvents, jobProgress, runningJobs } from "../../components/job-watch.js";
import { fill, h } from "../../ui/dom.js";

/** @param {AbortSignal} signal */
export function jobNotice(signal) {
  const element = h("a.gallery-job", { href: "jobs" });

  function show() {
    const job = runningJobs().at(0);
    element.hidden = !job;
    if (job) fill(element, h("span.truncated", job.title), jobProgress(job));
  }

  jobEvents.addEventListener("change", show, { signal });
  show();
  return element;
}
