// The routes of pocketbooru's own API for galleries on other sites, and for copies of the library.

import { request } from "./http.js";
import { at } from "./native.js";

/** @import { Job, List, NewUpload } from "./types.js" */

/**
 * @typedef {object} Runs
 * @property {number | null} hours Between runs.
 * @property {string | null} dueTime
 * @property {string | null} lastSuccess
 * @property {string | null} summary
 * @property {string | null} failure
 */

/** @typedef {Runs & { id: number, user: string, url: string, tags: string[] }} Subscription */
/** @typedef {Runs & { id: number, kind: string, place: string, query: string | null, overdue: boolean }} Copy */
/** @typedef {List<Copy> & { verification: Runs & { damaged: number }, canNameFolders: boolean }} Copies */

export const galleries = {
  /** @type {(link: { url: string } & Pick<NewUpload, "tags" | "safety" | "anonymous">) => Promise<{ job: Job | null }>} */
  fetch: (body) => request("POST", at("galleries"), { body }),
};

export const subscriptions = {
  /** @type {() => Promise<List<Subscription>>} */
  list: () => request("GET", at("subscriptions")),
  /** @type {(values: { url: string, hours: number | null, tags: string[] }) => Promise<Job>} */
  save: (body) => request("POST", at("subscriptions"), { body }),
  /** @type {(id: number) => Promise<Job>} */
  run: (id) => request("POST", at("subscription", id, "run")),
  /** @type {(id: number) => Promise<void>} */
  remove: (id) => request("DELETE", at("subscription", id)),
};

export const copies = {
  /** @type {() => Promise<Copies>} */
  list: () => request("GET", at("copies")),
  /** @type {(values: { kind: string, place: string, hours: number | null }) => Promise<void>} */
  add: (body) => request("POST", at("copies"), { body }),
  /** @type {(id: number, hours: number | null) => Promise<void>} */
  reschedule: (id, hours) => request("PUT", at("copy", id), { body: { hours } }),
  /** @type {(id: number) => Promise<Job>} */
  run: (id) => request("POST", at("copy", id, "run")),
  /** @type {(id: number) => Promise<void>} */
  forget: (id) => request("DELETE", at("copy", id)),
  /** @type {(hours: number | null) => Promise<void>} */
  scheduleVerification: (hours) => request("PUT", at("verification"), { body: { hours } }),
  /** @type {() => Promise<Job>} */
  verify: () => request("POST", at("verification", "run")),
};
