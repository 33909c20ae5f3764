// A user's picture and name.

import { can, isMe } from "../api/session.js";
import { h } from "../ui/dom.js";
import { addressOf } from "./addresses.js";

/** @import { UserRef } from "../api/types.js" */

/** @param {UserRef} user */
export const avatar = (user) => h("img.avatar", { src: user.avatarUrl, alt: "" });

/** @param {UserRef | null} user */
export function userLink(user) {
  if (!user) return h("span.user.muted", "Anonymous");
  const content = [avatar(user), user.name];
  return can("users:view")
    ? h("a.user", { href: addressOf.user(user.name) }, content)
    : h("span.user", content);
}

/**
 * Checks a privilege that has one name for oneself and another for anyone.
 * @param {string} userName
 * @param {string} privilege With `*` where `self` or `any` goes.
 */
export const canFor = (userName, privilege) =>
  can(privilege.replace("*", isMe(userName) ? "self" : "any"));
