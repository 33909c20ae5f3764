// Takes files from the user: dropped, pasted or picked, folders included.

import { button } from "../ui/buttons.js";
import { assign, h } from "../ui/dom.js";
import { icon } from "../ui/icons.js";

/** @import { IconName } from "../ui/icons.js" */

/** @typedef {{ path: string, file: File }} GivenFile The path includes any dropped folders. */

/**
 * A box that invites files. While it is showing, the whole window takes drops and pastes.
 * @param {object} options
 * @param {IconName} options.icon
 * @param {string} options.title
 * @param {string} options.hint
 * @param {boolean} options.many Whether several files, and folders, can be picked.
 * @param {(files: GivenFile[]) => unknown} options.onFiles
 * @param {(url: string) => unknown} [options.onUrl]
 * @param {AbortSignal} options.signal
 */
export function fileDrop({ icon: name, title, hint, many, onFiles, onUrl, signal }) {
  /** @type {(label: string, folder: boolean) => HTMLElement[]} */
  const picker = (label, folder) => {
    const input = h("input", { type: "file", hidden: true, multiple: many, "aria-label": label });
    input.webkitdirectory = folder;
    input.addEventListener("change", () => {
      const files = [...(input.files ?? [])].map(given);
      input.value = "";
      if (files.length > 0) onFiles(files);
    });
    return [input, button(label, () => input.click(), { icon: folder ? "folder" : "image" })];
  };
  const pickers = many
    ? [picker("Choose files", false), picker("Choose a folder", true)]
    : picker("Choose a picture", false);
  const element = h(
    "div.file-drop",
    icon(name),
    h("div", h("strong", title), h("p.muted", hint)),
    h("div.actions", pickers),
  );

  /** @param {DataTransfer | null} data */
  async function take(data) {
    if (!data) return;
    const urls = data.getData("text/plain").match(/^https?:\/\/\S+/gm) ?? [];
    const files = await filesOf(data);
    if (files.length > 0) await onFiles(files);
    else for (const url of urls) onUrl?.(url);
  }

  /** @param {DragEvent} event */
  function onDrag(event) {
    event.preventDefault();
    assign(element, { "data-over": event.type === "dragover" });
    if (event.type === "drop") take(event.dataTransfer);
  }

  /** @param {ClipboardEvent} event */
  function onPaste({ target, clipboardData }) {
    const typing = target instanceof Element && target.matches("input, textarea");
    if (!typing || clipboardData?.files.length) take(clipboardData);
  }

  document.addEventListener("dragover", onDrag, { signal });
  document.addEventListener("dragleave", onDrag, { signal });
  document.addEventListener("drop", onDrag, { signal });
  document.addEventListener("paste", onPaste, { signal });
  return element;
}

/** @param {File} file */
const given = (file) => ({ path: file.webkitRelativePath || file.name, file });

/**
 * @param {DataTransfer} data
 * @returns {Promise<GivenFile[]>}
 */
async function filesOf(data) {
  // The items are gone after the first await, so all are opened before it.
  const pending = [...data.items].map((item) => {
    const entry = item.webkitGetAsEntry();
    if (entry?.isDirectory) return filesUnder(entry);
    const file = item.getAsFile();
    return file ? [given(file)] : [];
  });
  return (await Promise.all(pending)).flat();
}

/**
 * @param {FileSystemEntry} entry
 * @returns {Promise<GivenFile[]>}
 */
async function filesUnder(entry) {
  if (entry.isFile) {
    const fileEntry = /** @type {FileSystemFileEntry} */ (entry);
    const file = await new Promise((resolve, reject) => fileEntry.file(resolve, reject));
    return [{ path: entry.fullPath.slice(1), file }];
  }
  const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
  const files = [];
  for (;;) {
    /** @type {FileSystemEntry[]} A folder is read in batches, and an empty one ends it. */
    const batch = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (batch.length === 0) return files.flat();
    files.push(...(await Promise.all(batch.map(filesUnder))));
  }
}
