// Warns an administrator, above every page, of a copy that is overdue or has failed.

import { copies } from "../api/schedules.js";
import { can } from "../api/session.js";
import { iconButton } from "../ui/buttons.js";
import { fill, h } from "../ui/dom.js";
import { count } from "../ui/format.js";
import { notice } from "../ui/layout.js";
import { jobEvents, runningJobs } from "./job-watch.js";

const PAUSE_MILLISECONDS = 10 * 60_000;

export const copyWarning = h("aside.copy-warning", { "aria-label": "Copies" });

/** The warning that is shown, or that was closed. */
let given = "";
let running = 0;

/** @param {import("../api/schedules.js").Copies} known */
export function warnOfCopies({ results, verification }) {
  const troubles = results
    .filter(({ failure, overdue }) => failure || overdue)
    .map((it) => `The ${it.kind} at ${it.place} ${it.failure ? "has failed" : "is overdue"}.`);
  if (verification.failure) troubles.push("The originals could not be verified.");
  if (verification.damaged > 0)
    troubles.push(`${count(verification.damaged, "original")} damaged.`);
  show(troubles.join(" "));
}

/** @param {string} text */
function show(text) {
  if (text === given) return;
  given = text;
  const link = h("a.link", { href: "settings/copies" }, "See the copies");
  const close = iconButton("close", "Close the warning", () => fill(copyWarning));
  fill(copyWarning, text !== "" && notice("warning", h("div.row", h("p", text, " ", link), close)));
}

export function checkCopies() {
  if (!can("library:manage")) return show("");
  // The user did not ask for this check, so its failure is not theirs to see.
  copies.list().then(warnOfCopies, () => {});
}

setInterval(() => document.hidden || checkCopies(), PAUSE_MILLISECONDS);
jobEvents.addEventListener("change", () => {
  const before = running;
  running = runningJobs().length;
  if (running < before) checkCopies();
});
