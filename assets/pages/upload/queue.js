// The uploads of this tab. They go on while the user looks at other pages.

import { imports } from "../../api/native.js";
import { jobEvents } from "../../components/job-watch.js";
import { Transfer } from "./transfer.js";

/** @import { GivenFile } from "../../components/file-drop.js" */
/** @import { Settings, TransferState } from "./transfer.js" */

/** Announces `change` when a transfer is added or removed, or has come to a new state. */
class Queue extends EventTarget {
  /** @type {Set<Transfer>} */
  transfers = new Set();
  /** @type {Settings} */
  settings = { tags: [], folderTags: false, anonymous: false, warnOfSimilar: true };
  running = false;
  /** @type {GivenFile[]} Sidecars whose pictures have not come. */
  unpaired = [];

  /**
   * The server pairs files with their sidecars, by the same rules as an import. Either may come
   * first.
   * @param {GivenFile[]} given
   */
  async addFiles(given) {
    const withFiles = [...this.transfers].filter(({ file }) => file);
    const listed = new Map(withFiles.map((transfer) => [transfer.path, transfer]));
    const loose = new Map([...this.unpaired, ...given].map((entry) => [entry.path, entry]));
    const { results, unpaired } = await imports.plan([...listed.keys(), ...loose.keys()]);

    let isUsed = unpaired.length > 0;
    for (const { path, sidecars } of results.filter(({ path }) => !unpaired.includes(path))) {
      const companions = sidecars.flatMap((sidecar) => loose.get(sidecar) ?? []);
      const file = loose.get(path)?.file;
      if (file) this.transfers.add(new Transfer(path, file, companions));
      else if (companions.length > 0) listed.get(path)?.addSidecars(companions);
      else continue;
      isUsed = true;
    }
    if (!isUsed) throw new Error("None of those files is a picture or a video.");
    this.unpaired = unpaired.flatMap((path) => loose.get(path) ?? []);
    this.#announce();
  }

  forgetUnpaired() {
    this.unpaired = [];
    this.#announce();
  }

  /** @param {string} url */
  addUrl(url) {
    this.transfers.add(new Transfer(url, null, []));
    this.#announce();
  }

  /** @param {Transfer[]} transfers */
  remove(transfers) {
    for (const transfer of transfers) {
      transfer.cancel();
      this.transfers.delete(transfer);
    }
    this.#announce();
  }

  /** @param {TransferState["name"][]} names */
  inState(...names) {
    return [...this.transfers].filter(({ state }) => names.includes(state.name));
  }

  /**
   * They go one at a time, so that ids follow the files' order and each is checked against those
   * before it.
   * @param {Transfer[]} transfers
   */
  async start(transfers) {
    for (const transfer of transfers) transfer.become({ name: "queued" });
    if (this.running) return this.#announce();
    this.running = true;
    for (let next; (next = this.inState("queued").at(0));) {
      this.#announce();
      await next.run(this.settings, this.#postsOfShot(next));
    }
    this.running = false;
    this.#announce();
  }

  /**
   * The posts of the files that differ from one only in their endings, such as a raw file's JPEG.
   * @param {Transfer} transfer
   */
  #postsOfShot({ stem, path }) {
    const others = [...this.transfers].filter(
      (other) => other.stem === stem && other.path !== path,
    );
    return others.flatMap(({ state }) =>
      state.name === "done" ? state.post : state.name === "duplicate" ? state.posts : [],
    );
  }

  followJobs() {
    const fetching = this.inState("fetching");
    for (const transfer of fetching) transfer.followJob();
    if (fetching.length > 0) this.#announce();
  }

  #announce() {
    this.dispatchEvent(new Event("change"));
  }
}

export const queue = new Queue();

jobEvents.addEventListener("change", () => queue.followJobs());
addEventListener("beforeunload", (event) => {
  if (queue.running) event.preventDefault();
});
