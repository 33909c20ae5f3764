// Draws the page that the address names, and brings the user back to where they were on it.

import { isNotFound, isRefusal } from "../api/http.js";
import { can, loadSession, session } from "../api/session.js";
import { button } from "../ui/buttons.js";
import { messageOf } from "../ui/format.js";
import { emptyPage, emptyState } from "../ui/layout.js";
import { currentAddress, isUnderBase, navigate, navigationEvents } from "../ui/navigation.js";
import { waitFor } from "../ui/type-ahead.js";
import { matchRoute } from "./routes.js";
import { showLoading, showPage } from "./shell.js";

/** @import { Child } from "../ui/dom.js" */
/** @import { IconName } from "../ui/icons.js" */
/** @import { Page, Visit } from "../ui/navigation.js" */

const SCROLL_PAUSE_MILLISECONDS = 150;

/** @type {{ page: Page, life: AbortController } | null} */
let shown = null;
/** @type {AbortController | null} The old page stays on the screen while this one loads. */
let loading = null;

export function startRouter() {
  history.scrollRestoration = "manual";
  addEventListener("click", followLink);
  addEventListener("popstate", arrive);
  navigationEvents.addEventListener("leave", rememberPosition);
  navigationEvents.addEventListener("arrive", () => waitFor(draw));

  // Back, Forward and Reload give no notice, so the position is also kept as it changes.
  let timer = 0;
  addEventListener("scroll", () => {
    clearTimeout(timer);
    timer = setTimeout(rememberPosition, SCROLL_PAUSE_MILLISECONDS);
  });
  arrive();
}

const arrive = () => navigationEvents.dispatchEvent(new Event("arrive"));

async function draw() {
  loading?.abort();
  const life = (loading = new AbortController());
  const position = history.state?.position;
  showLoading();
  /** @type {Promise<null>} */
  const overtaken = new Promise((resolve) => (life.signal.onabort = () => resolve(null)));
  const loaded = pageFor({ signal: life.signal, position }).catch(failurePage);
  const page = await Promise.race([loaded, overtaken]);
  if (!page || life.signal.aborted) return false;

  shown?.life.abort();
  [shown, loading] = [{ page, life }, null];
  showPage(page);
  scrollTo(0, typeof position === "number" ? position : 0);
  page.onShow?.();
  return true;
}

/**
 * @param {Omit<Visit, "params">} visit
 * @returns {Promise<Page>}
 */
async function pageFor(visit) {
  const route = matchRoute(currentAddress());
  const [module] = await Promise.all([route?.load(), session ?? loadSession()]);
  if (!route || !module) return problemPage("search", "Not found", "There is no such page.");

  const allowed = () => route.privilege === null || can(route.privilege);
  if (allowed()) {
    try {
      return await module.default({ ...visit, params: route.params });
    } catch (error) {
      // The token may have been revoked, or the rank lowered, since the session was read.
      if (isRefusal(error)) await loadSession();
      if (allowed()) throw error;
    }
  }
  if (session.user) return problemPage("lock", "Not allowed", refusal());
  const signIn = await import("../pages/access/sign-in.js");
  return signIn.default();
}

const refusal = () =>
  session.readOnly
    ? "This library is being served read-only."
    : "Your rank does not allow this page. An administrator can change that.";

/** @param {unknown} error */
function failurePage(error) {
  if (isNotFound(error)) return problemPage("search", "Not found", messageOf(error));
  // A module that failed to load is not fetched again until the document is.
  const retry = button("Try again", () => location.reload(), { icon: "refresh" });
  return problemPage("alert", "This page could not be shown", messageOf(error), retry);
}

/**
 * @param {IconName} icon
 * @param {string} title
 * @param {Child} explanation
 * @param {Child} [action]
 * @returns {Page}
 */
function problemPage(icon, title, explanation, action = button("Go to the posts", "posts")) {
  const content = emptyState(icon, title, explanation, action);
  return emptyPage(title, content);
}

function rememberPosition() {
  // While a page loads, the history's entry is no longer that of the page on the screen.
  if (loading || !shown) return;
  const position = shown.page.position ? shown.page.position() : scrollY;
  history.replaceState({ ...history.state, position }, "");
}

/** @param {MouseEvent} event */
function followLink(event) {
  const link = event.target instanceof Element ? event.target.closest("a") : null;
  const modified = event.ctrlKey || event.metaKey || event.shiftKey || event.altKey;
  if (!link || modified || event.defaultPrevented || !isUnderBase(link.href)) return;
  const address = link.href.slice(document.baseURI.length);
  if (link.target || link.hasAttribute("download") || !matchRoute(address)) return;
  event.preventDefault();
  navigate(address);
}
