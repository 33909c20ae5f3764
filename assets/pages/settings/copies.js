// The backups and syncs that the server keeps up, and the verification of the originals.

import { copies } from "../../api/schedules.js";
import { warnOfCopies } from "../../components/copy-warning.js";
import { checkJobs } from "../../components/job-watch.js";
import { followed } from "../../components/polling.js";
import { scheduleEntry, scheduleField } from "../../components/schedules.js";
import { button } from "../../ui/buttons.js";
import { confirmDialog, formDialog } from "../../ui/dialog.js";
import { h } from "../../ui/dom.js";
import { checkField, textField } from "../../ui/fields.js";
import { capitalized, count } from "../../ui/format.js";
import { badge, emptyState, notice } from "../../ui/layout.js";
import { moreMenu } from "../../ui/menu.js";
import { refreshPage } from "../../ui/navigation.js";
import { settingsPage } from "./frame.js";

/** @import { Copies, Copy } from "../../api/schedules.js" */
/** @import { Visit } from "../../ui/navigation.js" */

const ON_DRIVE = "Whenever its drive appears";
const ON_REQUEST = "Only when asked";

/** @param {Visit} visit */
export default async function copiesPage({ signal }) {
  const known = await copies.list();
  return settingsPage(
    "settings/copies",
    {
      title: "Copies",
      subtitle: "The server renews them by itself, and warns you of one that falls behind.",
      actions: [
        known.canNameFolders && button("Add a backup", addBackup, { icon: "plus" }),
        button("Add a sync", addSync, { icon: "plus" }),
      ],
    },
    !known.canNameFolders &&
      notice("info", h("p", "A copy in a folder is added on the server's own machine.")),
    followed(known, copies.list, draw, signal),
  );
}

/** @param {Copies} known */
function draw(known) {
  warnOfCopies(known);
  return [
    known.results.length > 0
      ? h("ul.card.entries", known.results.map(copyEntry))
      : emptyState("copy", "No copies yet", "One drive is one accident away from none."),
    h("ul.card.entries", verificationEntry(known.verification)),
  ];
}

/**
 * @param {number | null} hours
 * @param {string} unscheduled
 * @param {(hours: number | null) => Promise<unknown>} save
 * @returns {import("../../ui/menu.js").MenuItem}
 */
const scheduleItem = (hours, unscheduled, save) => ({
  label: "Change the schedule",
  icon: "calendar",
  action: () =>
    formDialog("Change the schedule", {
      fields: { hours: scheduleField(unscheduled) },
      values: { hours },
      submit: "Save",
      onSubmit: (values) => save(values.hours).then(refreshPage),
    }),
});

/** @param {Copy} copy */
function copyEntry(copy) {
  const { id, kind, place, overdue, query } = copy;
  const forget = () =>
    confirmDialog(`Forget this ${kind}?`, {
      consequence: "It is no longer renewed. What it holds is not touched.",
      submit: "Forget",
      onSubmit: () => copies.forget(id).then(refreshPage),
    });
  return scheduleEntry(copy, {
    title: [
      h("strong", place),
      badge(capitalized(kind)),
      query && h("span.code", query),
      overdue && badge("Overdue", "danger"),
    ],
    unscheduled: ON_DRIVE,
    run: () => copies.run(id),
    menu: moreMenu(
      [
        scheduleItem(copy.hours, ON_DRIVE, (hours) => copies.reschedule(id, hours)),
        { label: "Forget", icon: "close", action: forget, danger: true },
      ],
      `Actions for ${place}`,
    ),
  });
}

/** @param {Copies["verification"]} verification */
function verificationEntry(verification) {
  const { hours, damaged } = verification;
  const item = scheduleItem(hours, ON_REQUEST, copies.scheduleVerification);
  const remedy = "They are repaired when a copy that has them whole is plugged in and renewed.";
  return scheduleEntry(
    verification,
    {
      title: h("strong", "Verify the originals"),
      unscheduled: ON_REQUEST,
      run: copies.verify,
      menu: moreMenu([item], "Actions for the verification"),
    },
    damaged > 0 && notice("warning", h("p", `${count(damaged, "original")} damaged. ${remedy}`)),
  );
}

function addBackup() {
  const hint = "On the machine that serves the library. Its drive must be there now.";
  formDialog("Add a backup", {
    fields: {
      place: textField("Folder", { required: true, hint }),
      hours: scheduleField(ON_DRIVE),
      includeInPlace: checkField("Also copy the files of the folders in place"),
    },
    values: { hours: 24 },
    submit: "Add",
    onSubmit: (values) => add({ kind: "backup", ...values }),
  });
}

function addSync() {
  const place = "Another library's folder, an empty folder, or another pocketbooru's address.";
  formDialog("Add a sync", {
    fields: {
      place: textField("Folder or address", { required: true, hint: place }),
      user: textField("Administrator there", { hint: "For an address.", autocomplete: "off" }),
      token: textField("Their token", {
        type: "password",
        autocomplete: "new-password",
        hint: "For an address. It is not shown again.",
      }),
      query: textField("Only the posts of this search", { placeholder: "All posts" }),
      hours: scheduleField(ON_DRIVE),
    },
    values: { hours: 24 },
    submit: "Add",
    onSubmit: (values) => add({ kind: "sync", ...values }),
  });
}

/** @type {typeof copies.add} */
const add = (values) => copies.add(values).then(checkJobs).then(refreshPage);
