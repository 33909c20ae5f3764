// Gets a file's bytes to the server over a connection that may drop.

import { uploads } from "../../api/booru.js";
import { isLost } from "../../api/http.js";
import { imports } from "../../api/native.js";

/** @import { Arrival } from "../../api/types.js" */

/** @typedef {{ onProgress: (fraction: number) => void, onWait: () => void, signal: AbortSignal }} Watch */

const PART_BYTES = 4 << 20;
/** After the last, the user is told, and can retry. */
const PAUSE_SECONDS = [1, 2, 4, 8, 15, 30, 30, 30, 60, 60, 60];

/**
 * Sends a request again while it gets lost, and at once when the device is back online.
 * @template T
 * @param {() => Promise<T>} send
 * @param {Watch} watch
 */
export async function persistently(send, { onWait, signal }) {
  for (const seconds of PAUSE_SECONDS) {
    try {
      return await send();
    } catch (error) {
      if (!isLost(error)) throw error;
    }
    onWait();
    const paused = AbortSignal.any([signal, AbortSignal.timeout(seconds * 1000)]);
    await new Promise((resolve) => {
      if (paused.aborted) resolve(null);
      paused.addEventListener("abort", resolve);
      addEventListener("online", resolve, { signal: paused });
    });
    signal.throwIfAborted();
  }
  return send();
}

/**
 * Sends what the server lacks of a file, and gives its token.
 * @param {File} file
 * @param {Arrival & { sha256: string }} offer What the server has of it.
 * @param {Watch} watch
 */
export async function sendRest(file, { sha256, received, token }, watch) {
  const { onProgress, signal } = watch;
  if (file.size <= PART_BYTES) return (await uploads.send(file, onProgress, signal)).token;
  while (!token) {
    const part = file.slice(received, received + PART_BYTES);
    const sending = {
      metadata: { sha256, size: file.size, offset: received },
      onProgress: (/** @type {number} */ share) =>
        onProgress((received + share * part.size) / file.size),
      signal,
    };
    ({ received, token } = await persistently(() => imports.sendPart(part, sending), watch));
  }
  return token;
}
