// The routes of pocketbooru's own API, by resource.

import { browserName } from "./browser-name.js";
import { request, sendFile } from "./http.js";

/** @import { BulkChange, Card, Credentials, DuplicateGroup, Edit, Folder } from "./types.js" */
/** @import { HydrusAccess, Job, List, NewUpload, Paged, PostDetails } from "./types.js" */
/** @import { RatingService, SavedSearch, Search, SearchKey, Session, Slice } from "./types.js" */
/** @import { ReplacedFile, Statistics, Suggestions, TagCount, Verdict } from "./types.js" */
/** @import { ListedTag, TokenUse, TypedTag } from "./types.js" */
/** @import { Arrival, Conversion, MonthCount, Subfolder } from "./types.js" */
/** @import { CategoryKind, CoveredTag, TagEdit, Twins } from "./types.js" */

/** @type {(...segments: (string | number)[]) => string} The path of a route. */
export const at = (...segments) => ["native", ...segments.map(encodeURIComponent)].join("/");

/**
 * A request has room for more ids as one text than as a list.
 * @param {number[]} ids
 */
const packed = (ids) => (ids.length > 100_000 ? ids.join(" ") : ids);

export const sessions = {
  /** @type {() => Promise<Session>} */
  current: () => request("GET", at("session")),

  /** @type {(name: string, password: string) => Promise<Credentials>} */
  open: (name, password) =>
    request("POST", at("session"), {
      body: { name, password, browser: browserName() },
      signsIn: true,
    }),

  /** @type {() => Promise<void>} */
  close: () => request("DELETE", at("session")),
  /** @type {(values: import("./types.js").Preferences) => Promise<import("./types.js").Preferences>} */
  savePreferences: (values) => request("PUT", at("preferences"), { body: values, readsOnly: true }),

  /** @type {(values: { token: string, name: string, password: string }) => Promise<Credentials>} */
  setUp: (values) =>
    request("POST", at("setup"), { body: { ...values, browser: browserName() }, signsIn: true }),

  /** @type {(values: { present: string, password: string }) => Promise<void>} */
  changePassword: (values) => request("PUT", at("password"), { body: values }),
};

/** @type {(user: string) => Promise<List<TokenUse>>} */
export const tokensInUse = (user) => request("GET", at("user", user, "tokens"));

/** @type {(search: Search) => Promise<Paged<ListedTag>>} */
export const searchTags = (search) => request("GET", at("tags"), { query: search });

export const tagLists = {
  /** @type {(query: string) => Promise<string[]>} */
  names: async (query) => (await request("GET", at("tags", "names"), { query: { query } })).results,

  /** @type {(search: Search) => Promise<Paged<CoveredTag>>} */
  covers: (search) => request("GET", at("tags", "covers"), { query: search }),

  /** @type {(search: Search) => Promise<Paged<Twins>>} */
  twins: (search) => request("GET", at("tags", "twins"), { query: search }),
};

export const typedTags = {
  /** @type {(names: string[]) => Promise<List<TypedTag>>} */
  read: (names) => request("POST", at("tags", "read"), { body: { names }, readsOnly: true }),

  /** @type {(names: string[]) => Promise<List<string>>} */
  make: (names) => request("POST", at("tags"), { body: { names } }),
};

export const cards = {
  /** @type {(search: Search) => Promise<Paged<Card>>} */
  search: (search) => request("GET", at("posts"), { query: search }),

  /** @type {(query: string) => Promise<number[]>} */
  ids: async (query) => (await request("GET", at("posts", "ids"), { query: { query } })).ids,

  /** @type {(poolId: number, slice: Slice) => Promise<Paged<Card>>} */
  inPool: (poolId, slice) => request("GET", at("pool", poolId, "posts"), { query: slice }),

  /** @type {(id: number) => Promise<PostDetails>} */
  details: (id) => request("GET", at("post", id)),

  /** @type {(id: number) => Promise<number[]>} */
  frameTimes: async (id) => (await request("GET", at("post", id, "frames"))).times,
};

/** A search by format or by file name asks for files, and any other for shots. */
export const isStacked = (/** @type {string} */ query) =>
  !/(^|\s)[-~]?(format|file-name):/i.test(query);

/** @type {(path: string, query: string, more?: object) => Promise<any>} */
const ofTiles = (path, query, more) =>
  request("GET", path, { query: { query, stacked: String(isStacked(query)), ...more } });

/** A search as the gallery shows it, where the files of one shot share a tile. */
export const tiles = {
  /** @type {(query: string, slice: Slice) => Promise<Paged<Card>>} */
  search: (query, slice) => ofTiles(at("posts"), query, slice),

  /** @type {(query: string) => Promise<number[]>} */
  ids: async (query) => (await ofTiles(at("posts", "ids"), query)).ids,

  /** @type {(id: number, query: string) => Promise<{ previous: number | null, next: number | null }>} */
  around: (id, query) => ofTiles(at("post", id, "around"), query),

  /** @type {(query: string) => Promise<List<MonthCount>>} */
  months: (query) => ofTiles(at("posts", "months"), query),

  /** @type {(query: string, parent: string) => Promise<List<Subfolder>>} */
  folders: (query, parent) => ofTiles(at("posts", "folders"), query, { parent }),

  /** @type {(ids: number[]) => Promise<{ ids: number[] }>} */
  companions: (ids) =>
    request("POST", at("posts", "companions"), { body: { ids: packed(ids) }, readsOnly: true }),
};

/**
 * How far a video's copy has come.
 * @param {number} id
 * @param {{ format: string, starts?: boolean, token?: string }} options The token is a share link's.
 * @returns {Promise<Conversion>}
 */
export function conversionOf(id, { format, starts, token }) {
  const method = starts ? "POST" : "GET";
  return token
    ? request(method, at("shared", token, "video", id), { query: { format }, readsOnly: true })
    : request(method, at("post", id, "video", format), { readsOnly: true });
}

export const searches = {
  /** @type {() => Promise<List<SearchKey>>} */
  keys: () => request("GET", at("search-keys")),

  /** @type {(search: Search) => Promise<List<TagCount>>} */
  commonTags: (search) => request("GET", at("posts", "tags"), { query: search }),

  /** @type {(search: Search) => Promise<List<TagCount>>} */
  commonTagsByCategory: (search) =>
    request("GET", at("posts", "tags", "by-category"), { query: search }),

  /** @type {(query: string) => Promise<Suggestions>} */
  suggestions: (query) => request("GET", at("posts", "suggestions"), { query: { query } }),
};

export const savedSearches = {
  /** @type {() => Promise<List<SavedSearch>>} */
  list: () => request("GET", at("saved-searches")),

  /** @type {(values: Omit<SavedSearch, "id">) => Promise<SavedSearch>} */
  create: (values) => request("POST", at("saved-searches"), { body: values }),

  /** @type {(id: number, values: Omit<SavedSearch, "id">) => Promise<SavedSearch>} */
  update: (id, values) => request("PUT", at("saved-search", id), { body: values }),

  /** @type {(id: number) => Promise<void>} */
  delete: (id) => request("DELETE", at("saved-search", id)),
};

/** @type {(texts: string[]) => Promise<{ html: string[] }>} */
export const renderMarkdown = (texts) =>
  request("POST", at("markdown"), { body: { texts }, readsOnly: true });

/** The changes that the server can take back. */
export const edits = {
  /** @type {(ids: number[], change: BulkChange) => Promise<Edit>} */
  changePosts: (ids, change) =>
    request("POST", at("bulk-edits"), { body: { ids: packed(ids), ...change } }),

  /** @type {(id: number, file: { contentToken: string } | { replacedFile: number }) => Promise<Edit>} */
  replaceFile: (id, file) => request("PUT", at("post", id, "file"), { body: file }),

  /** @type {(merge: { remove: number, into: number, takeFile: boolean }) => Promise<Edit>} */
  mergePosts: (merge) => request("POST", at("posts", "merge"), { body: merge }),

  /** @type {(merge: { remove: string, into: string, keepNames: boolean }) => Promise<Edit>} */
  mergeTags: (merge) => request("POST", at("tags", "merge"), { body: merge }),

  /** @type {(edits: TagEdit[]) => Promise<Edit>} */
  changeTags: (edits) => request("POST", at("tags", "edits"), { body: { edits } }),

  /** @type {(kind: CategoryKind, merge: { remove: string, into: string }) => Promise<Edit>} */
  mergeCategories: (kind, merge) =>
    request("POST", at(`${kind}-categories`, "merge"), { body: merge }),

  /** @type {(merge: { remove: number, into: number, keepNames: boolean }) => Promise<Edit>} */
  mergePools: (merge) => request("POST", at("pools", "merge"), { body: merge }),

  /** @type {(id: number) => Promise<{ count: number, complete: boolean }>} */
  undo: (id) => request("POST", at("bulk-edit", id, "undo")),
};

export const trash = {
  /** @type {(slice: Slice) => Promise<Paged<Card> & { keepDays: number | null }>} */
  list: (slice) => request("GET", at("trash"), { query: slice }),

  /** @type {() => Promise<number[]>} */
  ids: async () => (await request("GET", at("trash", "ids"))).ids,

  /** @type {(slice: Slice) => Promise<Paged<ReplacedFile>>} */
  replacedFiles: (slice) => request("GET", at("trash", "replaced-files"), { query: slice }),

  /** @type {(ids: number[]) => Promise<Edit>} */
  restore: (ids) => request("POST", at("trash", "restore"), { body: { ids: packed(ids) } }),

  /** @type {(chosen: { ids: number[], replacedFiles: number[] }) => Promise<{ count: number, fileCount: number }>} */
  empty: (chosen) =>
    request("POST", at("trash", "empty"), { body: { ...chosen, ids: packed(chosen.ids) } }),
};

/** @type {(wanted: { ids: number[] } | { query: string }) => Promise<{ url: string, count: number, size: number, offline: number }>} */
export const prepareZip = (wanted) =>
  request("POST", at("zips"), {
    body: "ids" in wanted ? { ids: packed(wanted.ids) } : wanted,
    readsOnly: true,
  });

export const imports = {
  /** @type {(sha256: string) => Promise<Arrival & { post: Card | null, deleted: boolean }>} */
  offer: (sha256) => request("POST", at("uploads", "offer"), { body: { sha256 }, readsOnly: true }),

  /** @type {(part: Blob, sending: import("./http.js").Sending) => Promise<Arrival>} */
  sendPart: (part, sending) => sendFile(at("uploads", "part"), part, sending),

  /** @type {(paths: string[]) => Promise<List<{ path: string, sidecars: string[] }> & { unpaired: string[] }>} */
  plan: (paths) => request("POST", at("uploads", "plan"), { body: { paths }, readsOnly: true }),

  /** @type {(upload: NewUpload) => Promise<{ post: Card, created: boolean, warnings: string[] }>} */
  add: (upload) => request("POST", at("uploads"), { body: upload }),
};

export const duplicates = {
  /** @type {(slice: Slice) => Promise<Paged<DuplicateGroup> & { more: boolean }>} */
  groups: (slice) => request("GET", at("duplicates", "groups"), { query: slice }),

  /** @type {(ids: number[], verdict: Verdict) => Promise<Edit>} */
  settle: ([first, second, ...others], verdict) =>
    request("POST", at("duplicates", "verdict"), { body: { first, second, others, verdict } }),

  /** @type {() => Promise<List<Card[]> & { more: boolean, searching: boolean }>} */
  copies: () => request("GET", at("duplicates", "copies")),

  /** @type {(sets: number[][]) => Promise<Edit>} */
  keepBest: (sets) => request("POST", at("duplicates", "copies"), { body: { sets } }),

  /** @type {() => Promise<Job>} */
  scan: () => request("POST", at("duplicates", "scan")),
};

export const jobs = {
  /** @type {() => Promise<List<Job> & { queued: Job[] }>} */
  list: () => request("GET", at("jobs")),

  /** @type {(job: Job) => Promise<void>} */
  cancel: (job) => request("POST", at("job", job.id, "cancel")),

  /** @type {(job: Job) => Promise<void>} */
  retry: (job) => request("POST", at("job", job.id, "retry")),

  /** @type {(job: Job) => Promise<void>} */
  dismiss: (job) => request("DELETE", at("job", job.id)),
};

export const hydrusKeys = {
  /** @type {() => Promise<HydrusAccess>} */
  list: () => request("GET", at("keys")),

  /** @type {(values: { name: string, permissions?: number[] }) => Promise<{ key: string }>} */
  create: (values) => request("POST", at("keys"), { body: values }),

  /** @type {(id: number) => Promise<void>} */
  delete: (id) => request("DELETE", at("key", id)),

  /** @type {(open: boolean) => Promise<void>} */
  allowRequests: (open) => request("PUT", at("keys", "requests"), { body: { open } }),
};

export const ratingServices = {
  /** @type {() => Promise<List<RatingService>>} */
  list: () => request("GET", at("rating-services")),

  /** @type {(values: { name: string, kind: string, maxStars?: number }) => Promise<RatingService>} */
  create: (values) => request("POST", at("rating-services"), { body: values }),

  /** @type {(id: number) => Promise<void>} */
  delete: (id) => request("DELETE", at("rating-service", id)),

  /** @type {(id: number, postId: number, value: number | null) => Promise<void>} */
  rate: (id, postId, value) =>
    request("PUT", at("post", postId, "rating", id), { body: { value } }),
};

export const folders = {
  /** @type {() => Promise<List<Folder> & { canAdd: boolean }>} */
  list: () => request("GET", at("folders")),

  /** @type {(values: { path: string, folderTags: boolean, folderPools: boolean, only: string[] }) => Promise<Job>} */
  add: (values) => request("POST", at("folders"), { body: values }),

  /** @type {(id: number, path: string) => Promise<Job>} */
  scanAt: (id, path) => request("PUT", at("folder", id), { body: { path } }),

  /** @type {(id: number) => Promise<void>} */
  forget: (id) => request("DELETE", at("folder", id)),
};

/** @type {() => Promise<Statistics>} */
export const statistics = () => request("GET", at("statistics"));
