// The places that the top bar and the "go to" keys lead to.

import { can } from "../api/session.js";
import { matchRoute } from "./routes.js";

/** @import { IconName } from "../ui/icons.js" */

/**
 * @typedef {object} Destination
 * @property {string} label
 * @property {string} href
 * @property {IconName} icon
 * @property {string} key What follows `g`.
 * @property {RegExp} [covers] The addresses under it. Those that have this are in the bar itself.
 */

/** @type {Destination[]} */
const DESTINATIONS = [
  { label: "Posts", href: "posts", icon: "image", key: "p", covers: /^(posts?\b|$)/ },
  { label: "Inbox", href: "inbox", icon: "inbox", key: "i", covers: /^inbox/ },
  { label: "Tags", href: "tags", icon: "tag", key: "t", covers: /^tags?\b/ },
  { label: "Pools", href: "pools", icon: "book", key: "o", covers: /^pools?\b/ },
  { label: "Upload", href: "upload", icon: "upload", key: "u", covers: /^upload/ },
  { label: "Comments", href: "comments", icon: "comment", key: "c" },
  { label: "History", href: "history", icon: "history", key: "h" },
  { label: "Duplicates", href: "duplicates", icon: "copy", key: "d" },
  { label: "Trash", href: "trash", icon: "trash", key: "x" },
  { label: "Jobs", href: "jobs", icon: "jobs", key: "j" },
  { label: "Share links", href: "shares", icon: "link", key: "l" },
  { label: "Users", href: "users", icon: "user", key: "m" },
  { label: "Settings", href: "settings", icon: "settings", key: "s" },
];

export const allowedDestinations = () =>
  DESTINATIONS.filter(({ href }) => can(matchRoute(href)?.privilege ?? ""));
