// Which module draws which address, and the privilege that it takes.

/** @import { Page, Visit } from "../ui/navigation.js" */

/**
 * In a pattern, `:name` takes any one segment and `#name` a number. Further segments are ignored,
 * so szurubooru's `/tag/NAME/edit` leads to the tag. The first match wins.
 * @typedef {[
 *   pattern: string,
 *   privilege: string | null,
 *   load: () => Promise<{ default: (visit: Visit) => Page | Promise<Page> }>,
 * ]} Route
 */

/** @type {Route[]} */
const ROUTES = [
  ["posts/by-picture", "posts:reverse_search", () => import("../pages/gallery/by-picture.js")],
  ["posts", "posts:list", () => import("../pages/gallery/gallery.js")],
  ["post/#id/read/#page", "posts:view", () => import("../pages/post/reader.js")],
  ["post/#id", "posts:view", () => import("../pages/post/post.js")],
  [
    "upload/subscriptions",
    "uploads:use_downloader",
    () => import("../pages/upload/subscriptions.js"),
  ],
  ["upload", "posts:create:identified", () => import("../pages/upload/upload.js")],

  ["inbox", "posts:edit:tags", () => import("../pages/review/inbox.js")],
  ["duplicates/copies", "posts:merge", () => import("../pages/review/copies.js")],
  ["duplicates", "posts:merge", () => import("../pages/review/duplicates.js")],
  ["trash", "posts:delete", () => import("../pages/review/trash.js")],

  ["tags/covers/:category", "tags:list", () => import("../pages/tags/covers.js")],
  ["tags/covers", "tags:list", () => import("../pages/tags/covers.js")],
  ["tags/implications", "tags:list", () => import("../pages/tags/tree.js")],
  ["tags/twins", "tags:list", () => import("../pages/tags/twins.js")],
  ["tags", "tags:list", () => import("../pages/tags/list.js")],
  ["tag/:name/more", "posts:bulk-edit:tags", () => import("../pages/tags/find-more.js")],
  ["tag/:name", "tags:view", () => import("../pages/tags/tag.js")],
  ["tag-categories", "tag_categories:list", () => import("../pages/tags/categories.js")],
  ["pools", "pools:list", () => import("../pages/pools/list.js")],
  ["pool/#id/read/#page", "pools:view", () => import("../pages/pools/reader.js")],
  ["pool/#id/arrange", "pools:edit:posts", () => import("../pages/pools/arrange.js")],
  ["pool/#id", "pools:view", () => import("../pages/pools/pool.js")],
  ["pool-categories", "pool_categories:list", () => import("../pages/pools/categories.js")],

  ["comments", "comments:list", () => import("../pages/activity/comments.js")],
  ["history", "snapshots:list", () => import("../pages/activity/history.js")],
  ["jobs", "jobs:manage", () => import("../pages/activity/jobs.js")],

  ["shares", "shares:manage", () => import("../pages/shares/list.js")],
  ["share/:token/#place/read/#page", null, () => import("../pages/shares/reader.js")],
  ["share/:token/#place", null, () => import("../pages/shares/post.js")],
  ["share/:token", null, () => import("../pages/shares/gallery.js")],
  ["preferences", "posts:list", () => import("../pages/account/preferences.js")],
  ["setup", null, () => import("../pages/access/setup.js")],
  ["login", null, () => import("../pages/access/sign-in.js")],
  ["register", "users:create:self", () => import("../pages/access/register.js")],
  ["password-reset/:ticket", null, () => import("../pages/access/new-password.js")],
  ["password-reset", null, () => import("../pages/access/forgotten-password.js")],
  ["user/:name/list-tokens", "users:view", () => import("../pages/account/tokens.js")],
  ["user/:name/edit", "users:view", () => import("../pages/account/edit.js")],
  ["user/:name", "users:view", () => import("../pages/account/profile.js")],

  ["users", "users:list", () => import("../pages/settings/users.js")],
  ["settings/copies", "library:manage", () => import("../pages/settings/copies.js")],
  ["settings/folders", "library:manage", () => import("../pages/settings/folders.js")],
  ["settings/keys", "library:manage", () => import("../pages/settings/keys.js")],
  ["settings/meaning", "library:manage", () => import("../pages/settings/meaning.js")],
  ["settings/ratings", "library:manage", () => import("../pages/settings/ratings.js")],
  ["settings", "library:manage", () => import("../pages/settings/statistics.js")],

  ["help", "posts:list", () => import("../pages/gallery/help.js")],
];

/** @param {string} address */
export function matchRoute(address) {
  const [path, search] = address.split("?");
  const segments = (path || "posts").split("/").filter(Boolean);
  for (const [pattern, privilege, load] of ROUTES) {
    const parts = pattern.split("/");
    if (!parts.every((part, index) => fits(part, segments[index]))) continue;

    const trailing = segments.slice(parts.length).join("/").split(";");
    const pairs = [
      ...new URLSearchParams(search),
      ...trailing.map((pair) => pair.split(/=(.*)/s, 2).map(decode)),
      ...parts.flatMap((part, at) =>
        /^[:#]/.test(part) ? [[part.slice(1), decode(segments[at])]] : [],
      ),
    ];
    /** @type {Record<string, string>} */
    const params = Object.fromEntries(pairs);
    return { privilege, load, params };
  }
  return null;
}

/**
 * @param {string} part
 * @param {string | undefined} segment
 */
function fits(part, segment) {
  if (segment === undefined) return false;
  return part.startsWith("#") ? /^\d+$/.test(segment) : part.startsWith(":") || part === segment;
}

/** @param {string} text */
function decode(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    // An address typed by hand can hold a bare percent sign, as in the tag `100%`.
    return text;
  }
}
