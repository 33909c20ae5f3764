// What the pages of subscriptions and of copies share: a schedule's field, and an entry that shows it.

import { button } from "../ui/buttons.js";
import { h } from "../ui/dom.js";
import { selectField } from "../ui/fields.js";
import { count, relativeTime } from "../ui/format.js";
import { errorNotice } from "../ui/layout.js";
import { toast } from "../ui/toast.js";
import { checkJobs } from "./job-watch.js";

/** @import { Runs } from "../api/schedules.js" */
/** @import { Child } from "../ui/dom.js" */

const NAMES = new Map([
  [1, "Every hour"],
  [6, "Every six hours"],
  [24, "Every day"],
  [168, "Every week"],
  [720, "Every month"],
  [2160, "Every three months"],
]);

/**
 * @param {string} [unscheduled] What no schedule means, if there may be none.
 * @returns {import("../ui/fields.js").Field<number | null>}
 */
export function scheduleField(unscheduled) {
  /** @type {[string, string][]} */
  const choices = [...NAMES].map(([hours, name]) => [String(hours), name]);
  if (unscheduled) choices.push(["", unscheduled]);
  const field = selectField("When", choices);
  return {
    ...field,
    read: () => Number(field.read()) || null,
    write: (hours) => field.write(String(hours ?? "")),
  };
}

/**
 * @param {Runs} runs
 * @param {{ title: Child, unscheduled?: string, run: () => Promise<unknown>, menu: Child }} parts
 * @param {Child[]} more
 */
export function scheduleEntry(runs, { title, unscheduled, run, menu }, ...more) {
  const { hours, dueTime, lastSuccess, summary, failure } = runs;
  const schedule = hours ? (NAMES.get(hours) ?? `Every ${count(hours, "hour")}`) : unscheduled;
  const next = dueTime ? [", next ", relativeTime(dueTime)] : hours && ", and waits for its drive";
  const last = lastSuccess ? ["Last success ", relativeTime(lastSuccess), `: ${summary}`] : null;
  const runNow = button("Run now", async () => {
    await run();
    toast("It has started. Its progress is under Jobs.");
    await checkJobs();
  });
  return h(
    "li.schedule",
    h("div.row", h("div.row.wrapping", title), runNow, menu),
    h("p.muted", schedule, next, "."),
    h("p.muted", last ?? "No success yet."),
    failure && errorNotice(new Error(failure)),
    more,
  );
}
