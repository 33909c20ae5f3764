// The upload page: gathers files and links, and shows the queue.

import { can } from "../../api/session.js";
import { addressOf } from "../../components/addresses.js";
import { fileDrop } from "../../components/file-drop.js";
import { SAFETY_CHOICES } from "../../components/safety.js";
import { tagsField } from "../../components/tag-input.js";
import { button } from "../../ui/buttons.js";
import { assign, fill, h } from "../../ui/dom.js";
import { readFields, writeFields } from "../../ui/field-values.js";
import { checkField, selectField, textField } from "../../ui/fields.js";
import { form } from "../../ui/form.js";
import { count, number } from "../../ui/format.js";
import { notice, pageHeader } from "../../ui/layout.js";
import { queue } from "./queue.js";
import { takeShared } from "./shared.js";
import { transferRow } from "./transfer-row.js";

/** @import { Page, Visit } from "../../ui/navigation.js" */
/** @import { Transfer } from "./transfer.js" */

/**
 * @param {Visit} visit
 * @returns {Page}
 */
export default function upload({ signal }) {
  const drop = fileDrop({
    icon: "upload",
    title: "Drop files or folders, or paste a picture or a link",
    hint: "Tags in sidecar files and in the pictures' own keywords come along.",
    many: true,
    onFiles: (files) => queue.addFiles(files),
    onUrl: (url) => queue.addUrl(url),
    signal,
  });
  takeShared();
  const settings = settingsCard();
  const start = (/** @type {Transfer[]} */ transfers) => {
    settings.store();
    queue.start(transfers);
  };
  const startWaiting = () => start(queue.inState("waiting"));
  const summary = summaryBar(start, signal);

  return {
    title: "Upload",
    element: h(
      "div.page",
      pageHeader("Upload", {
        actions:
          can("uploads:use_downloader") &&
          button("Subscriptions", "upload/subscriptions", { icon: "loop" }),
      }),
      h(
        "div.upload",
        h("div.stack", drop, linkForm(), unpairedNotice(signal), transferList(signal)),
        h("div.card.upload-settings", settings.element, summary),
      ),
    ),
    shortcuts: [{ keys: ["Ctrl+Enter"], label: "Start uploading", run: startWaiting }],
  };
}

function linkForm() {
  const url = textField("Link", { type: "url", required: true, placeholder: "https://" });
  const element = form({
    fields: { url },
    submit: "Add link",
    tone: "plain",
    onSubmit: (values) => {
      queue.addUrl(values.url);
      url.write("");
    },
  });
  element.classList.add("inline");
  return element;
}

function settingsCard() {
  const fields = {
    tags: tagsField("Tags for all"),
    safety: selectField("Safety", [["", "From the sidecar, or safe"], ...SAFETY_CHOICES]),
    folderTags: checkField("Make tags of folder names"),
    warnOfSimilar: checkField("Warn of similar pictures", { allowed: can("posts:reverse_search") }),
    anonymous: checkField("Leave my name off", { allowed: can("posts:create:anonymous") }),
  };
  writeFields(fields, queue.settings);

  function store() {
    const { safety, ...values } = readFields(fields);
    queue.settings = { ...values, safety: safety || undefined };
  }
  const elements = Object.values(fields).map((field) => field.element);
  return { element: h("div.form", { onchange: store, onfocusout: store }, elements), store };
}

/** @param {AbortSignal} signal */
function unpairedNotice(signal) {
  const element = h("div.contents");

  function show() {
    const paths = queue.unpaired.map(({ path }) => path);
    const named = paths.slice(0, 3).join(", ") + (paths.length > 3 ? ", …" : "");
    const text = `No picture yet for ${count(paths.length, "sidecar")}: ${named}`;
    const forget = button("Leave out", () => queue.forgetUnpaired());
    fill(element, paths.length > 0 && notice("info", h("p", text), forget));
  }
  queue.addEventListener("change", show, { signal });
  show();
  return element;
}

/** @param {AbortSignal} signal */
function transferList(signal) {
  const list = h("ul.transfers", { "aria-label": "Uploads" });
  /** @type {Map<Transfer, HTMLElement>} */
  const rows = new Map();

  function show() {
    for (const [transfer, row] of rows) {
      if (queue.transfers.has(transfer)) continue;
      row.remove();
      rows.delete(transfer);
    }
    for (const transfer of queue.transfers) {
      if (!rows.has(transfer)) rows.set(transfer, list.appendChild(transferRow(transfer, signal)));
    }
  }
  queue.addEventListener("change", show, { signal });
  show();
  return list;
}

/** @param {Transfer} transfer */
const hasWarnings = ({ state }) => state.name === "done" && state.warnings.length > 0;

/**
 * @param {(transfers: Transfer[]) => void} start
 * @param {AbortSignal} signal
 */
function summaryBar(start, signal) {
  const status = h("p.muted", { role: "status" });
  const begin = button("Upload", () => start(queue.inState("waiting")), { tone: "primary" });
  const retry = button("Retry the failed", () => start(queue.inState("failed")));
  const view = button("View the newest posts", addressOf.gallery());
  const clear = button("Clear the finished", () => queue.remove(queue.inState("done", "fetched")));
  const known = () => queue.inState("duplicate", "deleted");
  const skip = button("Skip those that are not new", () => queue.remove(known()));

  function show() {
    const waiting = queue.inState("waiting").length;
    const tallies = {
      done: queue.inState("done", "fetched").length,
      "with warnings": queue.inState("done").filter(hasWarnings).length,
      "to go": queue.inState("queued", "working", "fetching").length,
      "not new": known().length,
      "to decide": queue.inState("similar").length,
      failed: queue.inState("failed").length,
    };
    status.textContent = Object.entries(tallies)
      .filter(([, tally]) => tally > 0)
      .map(([label, tally]) => `${number(tally)} ${label}`)
      .join(" · ");
    begin.textContent = waiting > 0 ? `Upload ${count(waiting, "file")}` : "Upload";
    assign(begin, { disabled: waiting === 0 });
    skip.hidden = tallies["not new"] === 0;
    retry.hidden = tallies.failed === 0;
    view.hidden = clear.hidden = tallies.done === 0;
  }
  queue.addEventListener("change", show, { signal });
  show();
  return h("div.upload-summary", begin, status, skip, retry, view, clear);
}
