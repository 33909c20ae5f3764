// The routes of the model behind search by meaning, and of the tags that are learned with it.

import { request } from "./http.js";
import { at } from "./native.js";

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
  status: () => request("GET", at("model")),

  /** @type {() => Promise<Job>} */
  download: () => request("POST", at("model")),

  /** @type {() => Promise<void>} */
  remove: () => request("DELETE", at("model")),

  /** @type {(paused: boolean) => Promise<void>} */
  pause: (paused) => request("PUT", at("model", "indexing"), { body: { paused } }),
};

export const learned = {
  /** @type {(id: number) => Promise<List<SuggestedTag> & { automatic: string[] }>} */
  tagsFor: (id) => request("GET", at("post", id, "suggested-tags")),

  /** @type {(name: string, slice: Slice) => Promise<LikelyPosts>} */
  postsFor: (name, slice) => request("GET", at("tag", name, "likely-posts"), { query: slice }),

  /** @type {(name: string, verdicts: { accept?: number[], reject?: number[] }) => Promise<Edit>} */
  judge: (name, verdicts) => request("POST", at("tag", name, "verdicts"), { body: verdicts }),

  /** @type {(name: string, automatic: boolean) => Promise<void>} */
  setAutomatic: (name, automatic) =>
    request("PUT", at("tag", name, "automatic"), { body: { automatic } }),

  /** @type {(name: string) => Promise<{ count: number }>} */
  takeBack: (name) => request("DELETE", at("tag", name, "automatic")),
};
