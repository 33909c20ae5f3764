// Folders that the library indexes where they lie.

import { folders } from "../../api/native.js";
import { command } from "../../components/command.js";
import { checkJobs } from "../../components/job-watch.js";
import { followed } from "../../components/polling.js";
import { button } from "../../ui/buttons.js";
import { confirmDialog, formDialog } from "../../ui/dialog.js";
import { h } from "../../ui/dom.js";
import { checkField, textField } from "../../ui/fields.js";
import { number } from "../../ui/format.js";
import { badge, emptyState, notice, table } from "../../ui/layout.js";
import { moreMenu } from "../../ui/menu.js";
import { refreshPage } from "../../ui/navigation.js";
import { toast } from "../../ui/toast.js";
import { settingsPage } from "./frame.js";

/** @import { Folder } from "../../api/types.js" */
/** @import { Visit } from "../../ui/navigation.js" */

/** @param {Visit} visit */
export default async function foldersPage({ signal }) {
  const known = await folders.list();
  const list = followed(known, folders.list, folderTable, signal);

  const inPlace = command("import --in-place FOLDER");
  return settingsPage(
    "settings/folders",
    {
      title: "Folders",
      subtitle: "Their files are indexed where they lie, watched, and never written to.",
      actions: known.canAdd && button("Add a folder", add, { icon: "plus", tone: "primary" }),
    },
    !known.canAdd &&
      notice("info", h("p", "A folder is added on the server's own machine, or with ", inPlace)),
    list,
  );
}

/** @param {{ results: Folder[], canAdd: boolean }} known */
function folderTable({ results, canAdd }) {
  if (results.length === 0) {
    return emptyState("folder", "No folders yet", "Add one to keep its layout as it is.");
  }
  /** @param {Folder} folder */
  const place = ({ path, online }) =>
    h("span.row.wrapping", h("span.code", path), !online && badge("Offline", "danger"));
  return table(results, [
    { heading: "Folder", cell: place },
    { heading: "Posts", kind: "number", cell: (folder) => number(folder.postCount) },
    { heading: "Missing", kind: "number", cell: (folder) => number(folder.offlineCount) },
    { heading: "Actions", kind: "actions", cell: (folder) => actions(folder, canAdd) },
  ]);
}

const pathField = () =>
  textField("Path", { required: true, hint: "On the machine that serves the library." });

/** @type {[kinds: string[], label: string][]} */
const KINDS = [
  [["image", "animation"], "Pictures"],
  [["video", "flash"], "Videos"],
  [["audio"], "Sound"],
  [["document"], "Documents"],
  [["comic"], "Comics"],
];

/** @returns {import("../../ui/fields.js").Field<string[]>} */
function kindsField() {
  const boxes = KINDS.map(([, label]) => checkField(label, { checked: true }));
  const ticked = () => KINDS.filter((_, at) => boxes[at].read());
  const element = h(
    "div.field",
    { role: "group", "aria-label": "Take" },
    h("label", "Take"),
    h(
      "div.row.wrapping",
      boxes.map((box) => box.element),
    ),
  );
  element.addEventListener("change", () =>
    element
      .querySelector("input")
      ?.setCustomValidity(ticked().length > 0 ? "" : "Tick at least one kind."),
  );
  return {
    label: "Take",
    element,
    // With none named, the folder also takes the kinds that later releases learn.
    read: () => (ticked().length === KINDS.length ? [] : ticked().flatMap(([kinds]) => kinds)),
    write: (only) =>
      boxes.forEach((box, at) => box.write(only.length === 0 || only.includes(KINDS[at][0][0]))),
  };
}

async function scanStarted() {
  toast("The scan has started. Its progress is under Jobs.");
  await checkJobs();
  refreshPage();
}

function add() {
  formDialog("Add a folder", {
    fields: {
      path: pathField(),
      folderTags: checkField("Make tags of folder names"),
      folderPools: checkField("Make a pool of each folder"),
      only: kindsField(),
    },
    submit: "Add",
    onSubmit: (values) => folders.add(values).then(scanStarted),
  });
}

/** @type {(folder: Folder, canAdd: boolean) => HTMLElement | null} */
function actions({ id, path }, canAdd) {
  const move = () =>
    formDialog("Where is the folder now?", {
      fields: { path: pathField() },
      values: { path },
      submit: "Look there",
      onSubmit: (values) => folders.scanAt(id, values.path).then(scanStarted),
    });
  const forget = () =>
    confirmDialog("Forget this folder?", {
      consequence: "It is no longer watched, and its posts go offline. Its files are not touched.",
      submit: "Forget",
      onSubmit: () => folders.forget(id).then(refreshPage),
    });
  return moreMenu(
    [
      {
        label: "Scan now",
        icon: "refresh",
        action: () => folders.scanAt(id, path).then(scanStarted),
      },
      { label: "It has moved", icon: "folder", action: move, allowed: canAdd },
      { label: "Forget", icon: "close", action: forget, danger: true },
    ],
    `Actions for ${path}`,
  );
}
