// Sends requests to the server, and turns every failure into an ApiError that can be shown.

import { authorizationHeader } from "./credentials.js";

export class ApiError extends Error {
  /**
   * @param {string} name The szurubooru API's name for it, such as `PostNotFoundError`.
   * @param {string} description
   */
  constructor(name, description) {
    super(description);
    this.name = name;
  }
}

/**
 * Whether someone else changed a resource between our reading and our saving it.
 * @param {unknown} error
 */
export const isConflict = (error) => error instanceof ApiError && error.name === "IntegrityError";

/** @param {unknown} error */
export const isNotFound = (error) =>
  error instanceof ApiError && error.name.endsWith("NotFoundError");

/** @param {unknown} error */
export const isRefusal = (error) => error instanceof ApiError && error.name === "AuthError";

const unreachable = () =>
  new ApiError("NetworkError", "The server cannot be reached. Check the connection and try again.");

/** @type {() => Promise<boolean>} */
let renewSignIn = async () => false;

/**
 * Says what to do when the server refuses a request, which may mean that the sign-in has ended.
 * @param {() => Promise<boolean>} renew Tells whether the request is worth sending again.
 */
export function onRefusal(renew) {
  renewSignIn = renew;
}

let writes = 0;

/** Grows with each change that this tab asks for: what was read under an older count is stale. */
export const writeCount = () => writes;

/**
 * @typedef {object} RequestOptions
 * @property {Record<string, string | number | undefined>} [query]
 * @property {object} [body]
 * @property {Record<string, Blob>} [files] Sent as a multipart form, with the body as its metadata.
 * @property {boolean} [readsOnly] Marks a POST that changes nothing.
 * @property {boolean} [signsIn] Marks a request whose refusal no sign-in would mend.
 */

/**
 * @param {"GET" | "POST" | "PUT" | "DELETE"} method
 * @param {string} path Relative to the base path.
 * @param {RequestOptions} [options]
 * @returns {Promise<any>}
 */
export async function request(method, path, options = {}) {
  const { query = {}, body, files = {}, readsOnly = method === "GET", signsIn } = options;
  const url = new URL(path, document.baseURI);
  for (const [name, value] of Object.entries(query)) {
    if (value !== undefined) url.searchParams.set(name, String(value));
  }

  const multipart = Object.keys(files).length > 0;
  const payload = multipart ? formData(files, body) : body && JSON.stringify(body);

  // A change counts when it is sent, and again when it has been made.
  if (!readsOnly) writes += 1;
  async function send() {
    const headers = new Headers({ Accept: "application/json", ...authorizationHeader() });
    headers.set("Time-Zone", timeZone());
    if (body && !multipart) headers.set("Content-Type", "application/json");
    try {
      const response = await fetch(url, { method, headers, body: payload });
      return decode(response.status, await response.text());
    } catch (error) {
      throw error instanceof ApiError ? error : unreachable();
    } finally {
      if (!readsOnly) writes += 1;
    }
  }
  return signsIn ? send() : againIfSignedOut(send);
}

/** Its name, and then its offset for a server that does not know the name. */
function timeZone() {
  const ahead = -Math.round(new Date().getTimezoneOffset());
  const clock = new Date(Math.abs(ahead) * 60_000).toISOString().slice(11, 16);
  return `${Intl.DateTimeFormat().resolvedOptions().timeZone}, ${ahead < 0 ? "-" : "+"}${clock}`;
}

/** @param {() => Promise<any>} send */
async function againIfSignedOut(send) {
  try {
    return await send();
  } catch (error) {
    if (isRefusal(error) && (await renewSignIn())) return send();
    throw error;
  }
}

/**
 * Posts one file. This uses XMLHttpRequest because fetch cannot report an upload's progress.
 * @param {string} path
 * @param {Blob} content
 * @param {(fraction: number) => void} onProgress
 * @param {AbortSignal} [signal]
 * @returns {Promise<any>}
 */
export const sendFile = (path, content, onProgress, signal) =>
  againIfSignedOut(() => sendFileOnce(path, content, onProgress, signal));

/** @type {typeof sendFile} */
async function sendFileOnce(path, content, onProgress, signal) {
  const xhr = new XMLHttpRequest();
  xhr.open("POST", new URL(path, document.baseURI));
  const headers = { Accept: "application/json", ...authorizationHeader() };
  for (const [name, value] of Object.entries(headers)) xhr.setRequestHeader(name, value);
  xhr.upload.addEventListener("progress", (event) => onProgress(event.loaded / event.total));
  signal?.addEventListener("abort", () => xhr.abort());

  await new Promise((resolve) => {
    xhr.addEventListener("loadend", resolve);
    xhr.send(formData({ content }));
  });
  signal?.throwIfAborted();
  if (xhr.status === 0) throw unreachable();
  return decode(xhr.status, xhr.responseText);
}

/**
 * @param {Record<string, Blob>} files
 * @param {object} [metadata]
 */
function formData(files, metadata) {
  const form = new FormData();
  if (metadata) {
    form.append("metadata", new Blob([JSON.stringify(metadata)], { type: "application/json" }));
  }
  for (const [name, file] of Object.entries(files)) form.append(name, file);
  return form;
}

/**
 * @param {number} status
 * @param {string} text
 */
function decode(status, text) {
  let reply;
  try {
    reply = JSON.parse(text);
  } catch {
    // pocketbooru always answers in JSON, so this page came from something in between.
    const cause = status === 413 ? "The file is larger than it allows." : "Try again later.";
    throw new ApiError("ProxyError", `A proxy answered with status ${status}. ${cause}`);
  }
  if (status >= 400) throw new ApiError(reply.name, reply.description);
  return reply;
}
