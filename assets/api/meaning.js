// The routes of the model behind search by meaning, and of the tags that are learned with it.

import { request } from "./http.js";

/** @import { Card, Edit, Job, List, Paged, Slice } from "./types.js" */

/**
 * @typedef {object} ModelStatus
 * @property {boolean} installed
 * @property {string} name
 * @property {number} bytes
 * @property {number} downloadBytes
 * @property {boolean} paused
 * @property {number} indexedCount
 * @property {number} postCount
 * @property {Job | null} job
 */

/** @typedef {{ name: string, category: string, confidence: number }} SuggestedTag */
/** @typedef {{ post: Card, confidence: number }} LikelyPost */
/** @typedef {Paged<LikelyPost> & { automatic: boolean, automaticCount: number }} LikelyPosts */

export const model = {
  /** @type {() => Promise<ModelStatus>} */
  status: () => request("GET", "native/model"),

  /** @type {() => Promise<Job>} */
  download: () => request("POST", "native/model"),

  /** @type {() => Promise<void>} */
  remove: () => request("DELETE", "native/model"),

  /** @type {(paused: boolean) => Promise<void>} */
  pause: (paused) => request("PUT", "native/model/indexing", { body: { paused } }),
};

/** @type {(name: string, part: string) => string} */
const ofTag = (name, part) => `native/tag/${encodeURIComponent(name)}/${part}`;

export const learned = {
  /** @type {(id: number) => Promise<List<SuggestedTag> & { automatic: string[] }>} */
  tagsFor: (id) => request("GET", `native/post/${id}/suggested-tags`),

  /** @type {(name: string, slice: Slice) => Promise<LikelyPosts>} */
  postsFor: (name, slice) => request("GET", ofTag(name, "likely-posts"), { query: slice }),

  /** @type {(name: string, verdicts: { accept?: number[], reject?: number[] }) => Promise<Edit>} */
  judge: (name, verdicts) => request("POST", ofTag(name, "verdicts"), { body: verdicts }),

  /** @type {(name: string, automatic: boolean) => Promise<void>} */
  setAutomatic: (name, automatic) =>
    request("PUT", ofTag(name, "automatic"), { body: { automatic } }),

  /** @type {(name: string) => Promise<{ count: number }>} */
  takeBack: (name) => request("DELETE", ofTag(name, "automatic")),
};
