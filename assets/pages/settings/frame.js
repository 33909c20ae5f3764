// The tabs that the administration's pages share.

import { can } from "../../api/session.js";
import { h } from "../../ui/dom.js";
import { pageHeader, tabs } from "../../ui/layout.js";

/** @import { Child } from "../../ui/dom.js" */
/** @import { Page } from "../../ui/navigation.js" */

const TABS = [
  { label: "Library", href: "settings" },
  { label: "Folders", href: "settings/folders" },
  { label: "Meaning", href: "settings/meaning" },
  { label: "Copies", href: "settings/copies" },
  { label: "Users", href: "users" },
  { label: "Hydrus", href: "settings/keys" },
  { label: "Ratings", href: "settings/ratings" },
];

/** @param {string} current */
export const settingsTabs = (current) => can("library:manage") && tabs("Settings", TABS, current);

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
