// Sends requests to the server, and turns every failure into an ApiError that can be shown.

import { authorizationHeader } from "./credentials.js";
import { leftOut } from "./preferences.js";

const SILENCE_MILLISECONDS = 90_000;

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

/**
 * Whether a request was lost on the way, so that the same may work a moment later.
 * @param {unknown} error
 */
export const isLost = (error) =>
  error instanceof ApiError && ["NetworkError", "GatewayError"].includes(error.name);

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
 * @property {boolean} [unfiltered] Leaves out nothing for the blacklist or the safety switches.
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
    const unwanted = !options.unfiltered && leftOut(String(query.query ?? ""));
    if (unwanted) headers.set("Leave-Out", unwanted);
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
 * @typedef {object} Sending
 * @property {(fraction: number) => void} onProgress
 * @property {AbortSignal} [signal]
 * @property {object} [metadata]
 */

/**
 * Posts one file. This uses XMLHttpRequest because fetch cannot report an upload's progress.
 * @type {(path: string, content: Blob, sending: Sending) => Promise<any>}
 */
export const sendFile = (path, content, sending) =>
  againIfSignedOut(() => sendFileOnce(path, content, sending));

/** @type {typeof sendFile} */
async function sendFileOnce(path, content, { onProgress, signal, metadata }) {
  signal?.throwIfAborted();
  const xhr = new XMLHttpRequest();
  xhr.open("POST", new URL(path, document.baseURI));
  const headers = { Accept: "application/json", ...authorizationHeader() };
  for (const [name, value] of Object.entries(headers)) xhr.setRequestHeader(name, value);
  const stop = () => xhr.abort();
  // A connection that is lost on the way to another network may never report an error.
  let silence = setTimeout(stop, SILENCE_MILLISECONDS);
  xhr.upload.addEventListener("progress", ({ loaded, total }) => {
    clearTimeout(silence);
    silence = setTimeout(stop, SILENCE_MILLISECONDS);
    onProgress(loaded / total);
  });
  signal?.addEventListener("abort", stop);

  await new Promise((resolve) => {
    xhr.addEventListener("loadend", resolve);
    xhr.send(formData({ content }, metadata));
  });
  clearTimeout(silence);
  signal?.removeEventListener("abort", stop);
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
    const name = status >= 500 ? "GatewayError" : "ProxyError";
    throw new ApiError(name, `A proxy answered with status ${status}. ${cause}`);
  }
  if (status >= 400) throw new ApiError(reply.name, reply.description);
  return reply;
}
