// Puts on the list what other apps have shared with the installed client. See share-worker.js.

import { queue } from "./queue.js";

export async function takeShared() {
  // Over plain HTTP there are no caches, and no sharing either.
  if (!("caches" in globalThis)) return;
  const name = new URL("assets/shared", document.baseURI).href;
  if (!(await caches.has(name))) return;
  const cache = await caches.open(name);
  /** @type {import("../../components/file-drop.js").GivenFile[]} */
  const files = [];
  for (const key of await cache.keys()) {
    const [response, about] = [await cache.match(key), new URL(key.url).searchParams];
    const [path, link] = [about.get("name"), about.get("link")];
    if (link) queue.addUrl(link);
    else if (response && path) {
      const bytes = await response.blob();
      // Some apps give all that they share one name, and the list tells files apart by theirs.
      const isTaken = files.some((other) => other.path === path);
      const own = isTaken ? path.replace(/(\.\w+)?$/, ` (${files.length + 1})$1`) : path;
      files.push({ path: own, file: new File([bytes], own, { type: bytes.type }) });
    }
  }
  await caches.delete(name);
  if (files.length > 0) await queue.addFiles(files);
}
