// Saves the files of many posts as one ZIP.

import { prepareZip } from "../api/native.js";
import { can } from "../api/session.js";
import { formDialog } from "../ui/dialog.js";
import { h } from "../ui/dom.js";
import { count, fileSize } from "../ui/format.js";
import { toast } from "../ui/toast.js";

/** Above these, the user is asked first. */
const MANY_FILES = 200;
const MANY_BYTES = 1e9;

export const canDownloadZip = () => can("posts:list") && can("posts:view");

/**
 * @param {{ ids: number[] } | { query: string }} wanted
 * @param {string} name
 */
export async function downloadZip(wanted, name) {
  const zip = await prepareZip(wanted);
  const amount = `${count(zip.count, "file")} (${fileSize(zip.size)})`;
  const leftOut =
    zip.offline > 0 ? ` The ZIP names ${count(zip.offline, "offline file")} that it lacks.` : "";

  function save() {
    const link = h("a", { href: zip.url, download: `${name.slice(0, 80) || "posts"}.zip` });
    link.click();
    toast(`Downloading ${amount}.${leftOut}`);
  }
  if (zip.count <= MANY_FILES && zip.size <= MANY_BYTES) return save();
  const intro = h("p", `They come as one ZIP file.${leftOut}`);
  formDialog(`Download ${amount}?`, { intro, fields: {}, submit: "Download", onSubmit: save });
}
