// The tabs that the administration's pages share.

import { can } from "../../api/session.js";
import { h } from "../../ui/dom.js";
import { pageHeader, tabs } from "../../ui/layout.js";

/** @import { Child } from "../../ui/dom.js" */
/** @import { Page } from "../../ui/navigation.js" */

/** @param {string} current */
export function settingsTabs(current) {
  const items = [
    { label: "Library", href: "settings", allowed: can("statistics:view") },
    { label: "Folders", href: "settings/folders", allowed: can("folders:manage") },
    { label: "Users", href: "users", allowed: can("users:list") },
    { label: "Hydrus apps", href: "settings/keys", allowed: can("keys:manage") },
    { label: "Ratings", href: "settings/ratings", allowed: can("rating_services:manage") },
  ];
  return items.filter(({ allowed }) => allowed).length > 1 && tabs("Settings", items, current);
}

/**
 * @param {string} address
 * @param {{ title: string, subtitle: string, actions?: Child }} header
 * @param {Child[]} content
 * @returns {Page}
 */
export const settingsPage = (address, { title, ...parts }, ...content) => ({
  title,
  element: h("div.page.narrow", settingsTabs(address), pageHeader(title, parts), content),
});
