// The addresses of pages that take parameters. They follow szurubooru's, so old links keep working.

import { escapeName } from "./query.js";

/**
 * Appends `/key=value;key=value` for the parameters that have a value.
 * @param {string} path
 * @param {Record<string, string | number>} params
 */
export function withParams(path, params) {
  const pairs = Object.entries(params)
    .filter(([, value]) => value)
    .map(([key, value]) => `${key}=${encode(String(value))}`);
  return pairs.length > 0 ? `${path}/${pairs.join(";")}` : path;
}

/** @type {(params: Record<string, string>) => number} Where in a list an address starts. */
export const offsetIn = (params) => Math.max(0, Number.parseInt(params.offset) || 0);

export const addressOf = {
  gallery: (query = "") => withParams("posts", { query }),

  /** @type {(name: string) => string} */
  tagged: (name) => withParams("posts", { query: escapeName(name) }),

  /** @type {(ids: number[]) => string} */
  posts: (ids) => withParams("posts", { query: `id:${ids.join(",")}` }),

  /** @type {(id: number | string, query?: string) => string} */
  post: (id, query = "") => withParams(`post/${id}`, { query }),

  /** @type {(name: string) => string} */
  tag: (name) => `tag/${encodeURIComponent(name)}`,

  /** @type {(category: string) => string} */
  covers: (category) => `tags/covers/${encodeURIComponent(category)}`,

  /** @type {(name: string) => string} */
  findMore: (name) => `tag/${encodeURIComponent(name)}/more`,

  /** @type {(id: number | string) => string} */
  pool: (id) => `pool/${id}`,

  /** @type {(id: number, page: number) => string} */
  poolPage: (id, page) => `pool/${id}/read/${page}`,

  /** @type {(id: number, page: number) => string} */
  postPage: (id, page) => `post/${id}/read/${page}`,

  /** @type {(name: string) => string} */
  user: (name) => `user/${encodeURIComponent(name)}`,

  /** @type {(type: string, id: number | string) => string} */
  history: (type, id) => withParams("history", { query: `type:${type} id:${escapeName(`${id}`)}` }),
};

/**
 * Where the user found the post that is showing.
 * @param {string} query
 */
export const addressOfResults = (query) =>
  history.state?.cameFrom?.endsWith("/posts/by-picture")
    ? "posts/by-picture"
    : addressOf.gallery(query);

/**
 * Colons and commas are safe in a path, and queries are full of them.
 * @param {string} value
 */
const encode = (value) => encodeURIComponent(value).replaceAll("%3A", ":").replaceAll("%2C", ",");
