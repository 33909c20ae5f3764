// The heading and tabs that a user's pages share.

import { addressOf } from "../../components/addresses.js";
import { isWithinReach } from "../../components/ranks.js";
import { avatar, canFor } from "../../components/user-link.js";
import { h } from "../../ui/dom.js";
import { capitalized, relativeTime } from "../../ui/format.js";
import { tabs } from "../../ui/layout.js";

/** @import { User } from "../../api/types.js" */
/** @import { Child } from "../../ui/dom.js" */
/** @import { Page } from "../../ui/navigation.js" */

/**
 * @param {User} user
 * @param {string} part Such as `name` or `pass`.
 */
export const canEditUser = (user, part) =>
  isWithinReach(user.rank) && canFor(user.name, `users:edit:*:${part}`);

/**
 * @param {User} user
 * @param {"" | "/edit" | "/list-tokens"} tab
 * @param {Child} content
 * @returns {Page}
 */
export function accountPage(user, tab, content) {
  const home = addressOf.user(user.name);
  const editable = ["name", "pass", "email", "avatar", "rank"].some((x) => canEditUser(user, x));
  const items = [
    { label: "Profile", href: home },
    { label: "Account", href: `${home}/edit`, allowed: editable },
    {
      label: "Tokens",
      href: `${home}/list-tokens`,
      allowed: canFor(user.name, "user_tokens:list:*"),
    },
  ];
  const about = [capitalized(user.rank), " · joined ", relativeTime(user.creationTime)];
  const allowed = items.find(({ href }) => href === home + tab)?.allowed ?? true;
  return {
    title: user.name,
    element: h(
      "div.page.narrow",
      h("header.profile", avatar(user), h("div", h("h1", user.name), h("p.muted", about))),
      tabs("User", items, home + tab),
      allowed ? content : h("p.muted", "Your rank does not allow this for this user."),
    ),
  };
}
