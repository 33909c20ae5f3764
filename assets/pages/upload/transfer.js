// One file or link on its way into the library.

import { posts, uploads } from "../../api/booru.js";
import { imports, jobs } from "../../api/native.js";
import { galleries } from "../../api/schedules.js";
import { can } from "../../api/session.js";
import { checkJobs, knownJobs } from "../../components/job-watch.js";
import { persistently, sendRest } from "./sending.js";
import { sha256Of } from "./sha256.js";

/** @import { Card, Job, NewUpload, PostRef } from "../../api/types.js" */
/** @import { GivenFile } from "../../components/file-drop.js" */

/**
 * @typedef {{ name: "waiting" | "queued" | "deleted" }
 *   | { name: "working", doing: string, progress?: number }
 *   | { name: "duplicate" | "similar", posts: PostRef[] }
 *   | { name: "done", post: Card, created: boolean, warnings: string[] }
 *   | { name: "fetching" | "fetched", job: Job }
 *   | { name: "failed", error: unknown }} TransferState
 */

/**
 * What applies to every upload.
 * @typedef {Pick<NewUpload, "tags" | "folderTags" | "anonymous" | "safety">
 *   & { warnOfSimilar: boolean }} Settings
 */

/** Announces `change`. */
export class Transfer extends EventTarget {
  /** @type {TransferState} */
  state = { name: "waiting" };
  /** @type {string[]} Tags for this upload alone. */
  tags = [];
  /** Whether the user has seen the posts that it is like, and wants it all the same. */
  confirmed = false;
  #token = "";
  #sha256 = "";
  #stopping = new AbortController();

  /**
   * @param {string} path A file's path, or a URL.
   * @param {File | null} file
   * @param {GivenFile[]} sidecars
   */
  constructor(path, file, sidecars) {
    super();
    this.path = path;
    this.stem = path.replace(/\.\w+$/, "");
    this.file = file;
    this.sidecars = sidecars;
  }

  /** @param {TransferState} state */
  become(state) {
    this.state = state;
    this.dispatchEvent(new Event("change"));
  }

  /**
   * A file that is in the library already waits to be sent again, for what these say of it.
   * @param {GivenFile[]} sidecars
   */
  addSidecars(sidecars) {
    const isKept = (/** @type {GivenFile} */ old) =>
      sidecars.every(({ path }) => path !== old.path);
    this.sidecars = [...this.sidecars.filter(isKept), ...sidecars];
    this.become(this.state.name === "done" ? this.#waitingAgain() : this.state);
  }

  /** @returns {TransferState} */
  #waitingAgain() {
    this.confirmed = true;
    this.#token = "";
    return { name: "waiting" };
  }

  cancel() {
    this.#stopping.abort();
    // The job may have ended in the meantime.
    if (this.state.name === "fetching") jobs.cancel(this.state.job).then(checkJobs, () => {});
  }

  /** Keeps up with the job that fetches its gallery. */
  followJob() {
    const { state } = this;
    const job = state.name === "fetching" && knownJobs.find(({ id }) => id === state.job.id);
    if (!job) return;
    if (job.state === "running") this.become({ name: "fetching", job });
    else if (job.state === "failed")
      this.become({ name: "failed", error: new Error(job.text ?? "") });
    else this.become({ name: "fetched", job });
  }

  /**
   * Leaves a link to the server, if it is a post or a gallery that gallery-dl can read.
   * @param {Omit<Settings, "warnOfSimilar">} settings
   */
  async #handOver({ tags, safety, anonymous }) {
    if (this.file || this.#token || !can("uploads:use_downloader")) return false;
    this.become({ name: "working", doing: "Looking at the link" });
    const link = { url: this.path, tags: [...tags, ...this.tags], safety, anonymous };
    const { job } = await galleries.fetch(link);
    if (!job) return false;
    await checkJobs().catch(() => {});
    this.become({ name: "fetching", job });
    if (this.#stopping.signal.aborted) this.cancel();
    this.followJob();
    return true;
  }

  /**
   * @param {Settings} settings
   * @param {PostRef[]} sameShot The posts that it is expected to look like.
   */
  async run({ warnOfSimilar, ...settings }, sameShot) {
    try {
      if (await this.#handOver(settings)) return;
      const known = this.#token ? null : await this.#send();
      const warning =
        known ?? (this.confirmed ? null : await this.#lookalikes(warnOfSimilar, sameShot));
      this.#stopping.signal.throwIfAborted();
      if (warning) return this.become(warning);
      const { sidecars } = this;
      const saved = await this.#save(settings);
      this.become(sidecars === this.sidecars ? { name: "done", ...saved } : this.#waitingAgain());
    } catch (error) {
      // The token may be what failed, since tokens expire, so a retry starts from the beginning.
      this.#token = "";
      this.become({ name: "failed", error });
    }
  }

  /** @returns {Promise<TransferState | null>} Why it was not sent, if the library knows the file. */
  async #send() {
    const { file } = this;
    if (!file) {
      this.become({ name: "working", doing: "Downloading" });
      this.#token = (await uploads.download(this.path)).token;
      return null;
    }
    const checking = this.#watch("Checking");
    this.#sha256 ||= await sha256Of(file, checking);
    const offer = await persistently(() => imports.offer(this.#sha256), checking);
    if (offer.post && !this.confirmed) {
      const { id, thumbnailUrl } = offer.post;
      return { name: "duplicate", posts: [{ id, thumbnailUrl }] };
    }
    if (offer.deleted && !this.confirmed) return { name: "deleted" };
    this.#token = await sendRest(file, { ...offer, sha256: this.#sha256 }, this.#watch("Sending"));
    return null;
  }

  /**
   * Begins a step whose progress is shown.
   * @param {string} doing
   * @returns {import("./sending.js").Watch}
   */
  #watch(doing) {
    this.become({ name: "working", doing });
    return {
      onProgress: (progress) => this.become({ name: "working", doing, progress }),
      onWait: () => this.become({ name: "working", doing: "Waiting for the connection" }),
      signal: this.#stopping.signal,
    };
  }

  /**
   * @param {boolean} warnOfSimilar
   * @param {PostRef[]} sameShot
   * @returns {Promise<TransferState | null>}
   */
  async #lookalikes(warnOfSimilar, sameShot) {
    if (!can("posts:reverse_search")) return null;
    this.become({ name: "working", doing: "Looking for duplicates" });
    const { exactPost, similarPosts } = await posts.lookalikes({ contentToken: this.#token });
    if (exactPost) return { name: "duplicate", posts: [exactPost] };
    const unexpected = similarPosts.filter(({ post }) =>
      sameShot.every(({ id }) => id !== post.id),
    );
    if (!warnOfSimilar || unexpected.length === 0) return null;
    return { name: "similar", posts: unexpected.slice(0, 4).map(({ post }) => post) };
  }

  /** @param {Omit<Settings, "warnOfSimilar">} settings */
  async #save(settings) {
    this.become({ name: "working", doing: "Adding" });
    const sidecars = this.sidecars.map(async ({ path, file }) => ({
      path,
      base64: await base64Of(file),
    }));
    return imports.add({
      ...settings,
      contentToken: this.#token,
      path: this.file ? this.path : fileNameIn(this.path),
      source: this.file ? undefined : this.path,
      sidecars: await Promise.all(sidecars),
      tags: [...settings.tags, ...this.tags],
    });
  }
}

/** @param {string} url */
const fileNameIn = (url) => new URL(url).pathname.split("/").at(-1) || "download";

/**
 * @param {File} file
 * @returns {Promise<string>}
 */
function base64Of(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).split(",")[1] ?? "");
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(file);
  });
}
