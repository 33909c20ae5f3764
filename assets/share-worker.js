// The service worker that receives what other apps share. Such a request has no credentials, so it
// waits in a cache for the upload page. The worker's scope holds no page, so it sees no other request.

const TARGET = new URL("shared", location.href).href;

/** @param {Request} request */
async function keep(request) {
  const [form, cache] = [await request.formData(), await caches.open(TARGET)];
  /** @type {(about: Record<string, string>, bytes?: Blob) => Promise<void>} */
  const put = (about, bytes) =>
    cache.put(
      `${TARGET}?${new URLSearchParams({ ...about, id: crypto.randomUUID() })}`,
      new Response(bytes),
    );

  const files = form
    .getAll("files")
    .filter((file) => file instanceof File)
    .filter((file) => file.size > 0);
  for (const file of files) await put({ name: file.name }, file);
  // Android puts a link among the text.
  const links = `${form.get("url")} ${form.get("text")}`.match(/https?:\/\/\S+/g);
  if (files.length === 0) for (const link of new Set(links)) await put({ link });
  return Response.redirect(new URL("../upload", location.href), 303);
}

addEventListener("fetch", (/** @type {any} */ event) => {
  const { request } = event;
  if (request.method === "POST" && request.url === TARGET) event.respondWith(keep(request));
});
