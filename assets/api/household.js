// The routes of pocketbooru's own API for roles, limits, private posts and share links.

import { request } from "./http.js";
import { at } from "./native.js";

/** @import { Card, Edit, List, Paged, Rank, Role, Slice } from "./types.js" */

/** @typedef {{ query: string, fault: string | null }} Limit */

/**
 * @typedef {object} Household
 * @property {{ name: string, role: Role | null, limit: Limit | null }[]} users
 * @property {{ name: Role, rank: Rank, description: string }[]} roles
 * @property {boolean} visitorsCanLook
 * @property {Limit | null} visitorsLimit
 */

/**
 * @typedef {Limit & {
 *   id: number, url: string, title: string, user: string | null, originals: boolean,
 *   expirationTime: string | null,
 * }} Share
 */

/** @typedef {Card & { downloadUrl: string | null, frames: number | null }} SharedCard */
/** @typedef {Paged<SharedCard> & { title: string, expirationTime: string | null, archiveUrl: string }} Shared */

export const household = {
  /** @type {() => Promise<Household>} */
  get: () => request("GET", at("household")),
  /** @type {(user: { name: string, password: string, role: string, limit: string }) => Promise<void>} */
  addUser: (user) => request("POST", at("users"), { body: user }),
  /** @type {(name: string, body: { role: string } | { rank: string }) => Promise<void>} */
  setRole: (name, body) => request("PUT", at("user", name, "role"), { body }),
  /** @type {(user: string | null, query: string) => Promise<void>} */
  setLimit: (user, query) => request("PUT", at("limit"), { body: { user, query } }),
};

/** @type {(query: string, limit: number) => Promise<Paged<Card>>} */
export const searchUnfiltered = (query, limit) =>
  request("GET", at("posts"), { query: { query, limit }, unfiltered: true });

/** @type {(ids: number[], isPrivate: boolean) => Promise<Edit>} */
export const setPrivacy = (ids, isPrivate) =>
  request("PUT", at("posts", "privacy"), { body: { ids: ids.join(" "), private: isPrivate } });

/** @type {(id: number) => Promise<boolean>} */
export const mayEditPool = async (id) => (await request("GET", `native/pool/${id}`)).mayEdit;

export const shares = {
  /** @type {() => Promise<List<Share>>} */
  list: () => request("GET", at("shares")),
  /** @type {(values: { query: string, title: string, days?: number, originals: boolean }) => Promise<Share & { postCount: number }>} */
  create: (values) => request("POST", at("shares"), { body: values }),
  /** @type {(id: number) => Promise<void>} */
  delete: (id) => request("DELETE", at("share", id)),
  /** @type {(token: string, slice: Slice) => Promise<Shared>} */
  open: (token, slice) => request("GET", at("shared", token), { query: slice }),
};
