// The bar over every page: navigation, the search box and the account.

import { can, session, signOut } from "../api/session.js";
import { addressOf } from "../components/addresses.js";
import { knownJobs, runningJobs } from "../components/job-watch.js";
import { searchBox } from "../components/search-box.js";
import { avatar } from "../components/user-link.js";
import { button, iconButton } from "../ui/buttons.js";
import { assign, h } from "../ui/dom.js";
import { icon } from "../ui/icons.js";
import { badge } from "../ui/layout.js";
import { menuButton } from "../ui/menu.js";
import { currentAddress } from "../ui/navigation.js";
import { allowedDestinations } from "./destinations.js";

/** @import { Page } from "../ui/navigation.js" */

/**
 * The bar for the current session.
 * @param {() => void} showShortcuts
 */
export function topBar(showShortcuts) {
  const destinations = allowedDestinations();
  const links = destinations.flatMap(({ label, href, icon: name, covers }) =>
    covers ? [{ covers, link: h("a", { href }, icon(name), h("span", label)) }] : [],
  );
  const more = menuButton(
    { label: "More", class: "", content: [icon("menu"), h("span", "More")] },
    destinations.filter(({ covers }) => !covers).map((item) => ({ ...item, action: item.href })),
  );
  const search = can("posts:list") ? searchBox() : null;
  const jobs = iconButton("jobs", "Jobs", "jobs", { class: "icon-button jobs-light" });
  const logo = h("img", { src: "assets/icons/icon.svg", alt: "" });
  const navigation = [links.map(({ link }) => link), more];

  const element = h(
    "header.top-bar",
    h("a.brand", { href: "posts" }, logo, h("span", session.libraryName)),
    destinations.length > 1 && h("nav.main-nav", { "aria-label": "Main" }, navigation),
    search?.element,
    h("div.row", session.readOnly && badge("Read-only"), jobs, account(showShortcuts)),
  );

  return {
    element,
    focusSearch: () => search?.focus(),

    /** @param {Page} page */
    showPlace(page) {
      search?.show(page.query ?? "");
      for (const { link, covers } of links) {
        assign(link, { "aria-current": covers.test(currentAddress()) ? "page" : null });
      }
    },

    showJobs() {
      assign(jobs, { hidden: knownJobs.length === 0, "data-running": runningJobs().length > 0 });
    },
  };
}

/** @param {() => void} showShortcuts */
function account(showShortcuts) {
  const { user } = session;
  if (!user) return button("Sign in", "login");

  // Loading the document again leaves nothing of this user's in memory for the next one.
  const leave = () => signOut().finally(() => location.assign(document.baseURI));
  const changePassword = async () =>
    (await import("../pages/account/password.js")).changeOwnPassword();
  const profile = addressOf.user(user.name);
  return menuButton({ label: "Account", class: "icon-button", content: avatar(user) }, [
    { label: user.name, icon: "user", action: profile, allowed: can("users:view") },
    {
      label: "Change password",
      icon: "key",
      action: changePassword,
      allowed: session.canChangePassword,
    },
    { label: "Preferences", icon: "settings", action: "preferences" },
    { label: "Keyboard shortcuts", icon: "keyboard", action: showShortcuts },
    { label: "Sign out", icon: "signOut", action: leave },
  ]);
}
