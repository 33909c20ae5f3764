// The uploads of this tab. They go on while the user looks at other pages.

import { imports } from "../../api/native.js";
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

  /**
   * The server pairs files with their sidecars, by the same rules as an import.
   * @param {GivenFile[]} given
   */
  async addFiles(given) {
    const byPath = new Map(given.map((entry) => [entry.path, entry]));
    const { results } = await imports.plan([...byPath.keys()]);
    if (results.length === 0) throw new Error("None of those files is a picture or a video.");
    for (const { path, sidecars } of results) {
      const companions = sidecars.flatMap((sidecar) => byPath.get(sidecar) ?? []);
      this.transfers.add(new Transfer(path, byPath.get(path)?.file ?? null, companions));
    }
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
      await next.run(this.settings);
    }
    this.running = false;
    this.#announce();
  }

  #announce() {
    this.dispatchEvent(new Event("change"));
  }
}

export const queue = new Queue();

addEventListener("beforeunload", (event) => {
  if (queue.running) event.preventDefault();
});
