// The routes of the szurubooru API that the client uses, by resource.

import { request, sendFile } from "./http.js";

/** @import { Category, CategoryKind, Comment, List, Lookalikes, Paged, Pool } from "./types.js" */
/** @import { Post, PostRef, Search, Snapshot, Tag, TagRef, User, UserToken } from "./types.js" */

/** @param {(string | number)[]} segments */
const at = (...segments) => ["api", ...segments.map(encodeURIComponent)].join("/");

/**
 * The routes that every kind of resource has. Changes and deletions carry the version that was read.
 * @template {{ version: number }} T
 * @param {string} kind
 * @param {(resource: T) => string | number} keyOf
 */
function resource(kind, keyOf) {
  return {
    /** @type {(key: string | number) => Promise<T>} */
    get: (key) => request("GET", at(kind, key)),

    /** @type {(current: T, changes: object, files?: Record<string, Blob>) => Promise<T>} */
    update: (current, changes, files) =>
      request("PUT", at(kind, keyOf(current)), {
        body: { ...changes, version: current.version },
        files,
      }),

    /** @type {(current: T) => Promise<void>} */
    delete: (current) =>
      request("DELETE", at(kind, keyOf(current)), { body: { version: current.version } }),
  };
}

export const posts = {
  ...resource("post", (/** @type {Post} */ post) => post.id),

  /** @type {(id: number, score: number) => Promise<Post>} */
  score: (id, score) => request("PUT", at("post", id, "score"), { body: { score } }),

  /** @type {(id: number) => Promise<Post>} */
  feature: (id) => request("POST", at("featured-post"), { body: { id } }),

  /** @type {(picture: { contentToken: string } | { content: Blob }) => Promise<Lookalikes>} */
  lookalikes: (picture) =>
    request("POST", at("posts", "reverse-search"), {
      query: { fields: "id,thumbnailUrl", explain: "true" },
      ...("content" in picture ? { files: picture } : { body: picture }),
      readsOnly: true,
    }),

  /** @type {(ids: number[]) => Promise<List<PostRef>>} */
  thumbnails: (ids) =>
    request("GET", at("posts"), {
      query: { query: `id:${ids.join(",")}`, limit: ids.length, fields: "id,thumbnailUrl" },
    }),
};

export const uploads = {
  /**
   * @type {(file: Blob, onProgress: (fraction: number) => void, signal?: AbortSignal) =>
   *   Promise<{ token: string }>}
   */
  send: (file, onProgress, signal) => sendFile(at("uploads"), file, { onProgress, signal }),

  /** @type {(contentUrl: string) => Promise<{ token: string }>} */
  download: (contentUrl) => request("POST", at("uploads"), { body: { contentUrl } }),
};

export const tags = {
  ...resource("tag", (/** @type {Tag} */ tag) => tag.names[0]),

  /** @type {(search: Search) => Promise<Paged<TagRef>>} */
  listBriefly: (search) =>
    request("GET", at("tags"), { query: { ...search, fields: "names,category,usages" } }),

  /** @type {(values: object) => Promise<Tag>} */
  create: (values) => request("POST", at("tags"), { body: values }),

  /** @type {(name: string) => Promise<List<{ tag: TagRef, occurrences: number }>>} */
  siblings: (name) =>
    request("GET", at("tag-siblings", name), { query: { fields: "names,category,usages" } }),
};

export const pools = {
  ...resource("pool", (/** @type {Pool} */ pool) => pool.id),

  /** @type {(search: Search) => Promise<Paged<Pool>>} */
  list: (search) => request("GET", at("pools"), { query: search }),

  /** @type {(search: Search) => Promise<Paged<Pick<Pool, "id" | "names" | "postCount">>>} */
  listBriefly: (search) =>
    request("GET", at("pools"), { query: { ...search, fields: "id,names,postCount" } }),

  /** @type {(id: number) => Promise<string>} */
  nameOf: async (id) =>
    (await request("GET", at("pool", id), { query: { fields: "names" } })).names[0],

  /** @type {(values: object) => Promise<Pool>} */
  create: (values) => request("POST", at("pool"), { body: values }),
};

/** @param {CategoryKind} kind */
export const categories = (kind) => ({
  ...resource(`${kind}-category`, (/** @type {Category} */ category) => category.name),

  /** @type {() => Promise<List<Category>>} */
  list: () => request("GET", at(`${kind}-categories`)),

  /** @type {(values: object) => Promise<Category>} */
  create: (values) => request("POST", at(`${kind}-categories`), { body: values }),

  /** @type {(name: string) => Promise<Category>} */
  makeDefault: (name) => request("PUT", at(`${kind}-category`, name, "default"), { body: {} }),
});

export const comments = {
  ...resource("comment", (/** @type {Comment} */ comment) => comment.id),

  /** @type {(search: Search) => Promise<Paged<Comment>>} */
  list: (search) => request("GET", at("comments"), { query: search }),

  /** @type {(postId: number, text: string) => Promise<Comment>} */
  create: (postId, text) => request("POST", at("comments"), { body: { postId, text } }),

  /** @type {(id: number, score: number) => Promise<Comment>} */
  score: (id, score) => request("PUT", at("comment", id, "score"), { body: { score } }),
};

export const users = {
  ...resource("user", (/** @type {User} */ user) => user.name),

  /** @type {(search: Search) => Promise<Paged<User>>} */
  list: (search) => request("GET", at("users"), { query: search }),

  /** @type {(values: object) => Promise<User>} */
  create: (values) => request("POST", at("users"), { body: values }),

  /** @type {(nameOrEmail: string) => Promise<void>} */
  requestReset: (nameOrEmail) => request("GET", at("password-reset", nameOrEmail)),

  /** @type {(name: string, token: string) => Promise<{ password: string }>} */
  confirmReset: (name, token) => request("POST", at("password-reset", name), { body: { token } }),
};

/** @param {string} user */
export const tokensOf = (user) => ({
  /** @type {(values: object) => Promise<UserToken>} */
  create: (values) => request("POST", at("user-token", user), { body: values }),

  /** @type {(current: UserToken, enabled: boolean) => Promise<UserToken>} */
  enable: ({ token, version }, enabled) =>
    request("PUT", at("user-token", user, token), { body: { version, enabled } }),

  /** @type {(current: UserToken) => Promise<void>} */
  delete: ({ token, version }) =>
    request("DELETE", at("user-token", user, token), { body: { version } }),
});

export const snapshots = {
  /** @type {(search: Search) => Promise<Paged<Snapshot>>} */
  list: (search) => request("GET", at("snapshots"), { query: search }),
};
