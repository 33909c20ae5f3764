// What surrounds every page: the top bar, the notices and the keys that work everywhere.

import { ApiError, onRefusal } from "../api/http.js";
import { can, loadSession, session, signInHasEnded } from "../api/session.js";
import { blacklistKey } from "../components/blacklist.js";
import { checkCopies, copyWarning } from "../components/copy-warning.js";
import { checkJobs, jobEvents } from "../components/job-watch.js";
import { undoLast } from "../components/undoable.js";
import { openDialog } from "../ui/dialog.js";
import { assign, fill, h } from "../ui/dom.js";
import { guardAgainstDoublePresses } from "../ui/double-press.js";
import { keepForNextPage, keyCaps, shortcutListener } from "../ui/keys.js";
import { navigate, refreshPage } from "../ui/navigation.js";
import { toastRegion } from "../ui/toast.js";
import { isWaiting } from "../ui/type-ahead.js";
import { allowedDestinations } from "./destinations.js";
import { topBar } from "./top-bar.js";

/** @import { Session } from "../api/types.js" */
/** @import { Shortcut } from "../ui/keys.js" */
/** @import { Page } from "../ui/navigation.js" */

const main = h("main", { tabindex: -1 });
const barHolder = h("div.contents");
const skip = h("button.skip-link", { onclick: () => main.focus() }, "Skip to the content");

/** @type {{ session: Session, view: ReturnType<typeof topBar> } | null} */
let bar = null;
/** @type {Page | null} */
let shown = null;
const pageShortcuts = () => shown?.shortcuts ?? [];

fill(document.body, skip, barHolder, copyWarning, main, toastRegion);
jobEvents.addEventListener("change", () => bar?.view.showJobs());
guardAgainstDoublePresses();
addEventListener("keydown", (event) => keepForNextPage(event, pageShortcuts()), { capture: true });
addEventListener(
  "keydown",
  // The page that is leaving must not act on a key that was meant for the next one.
  shortcutListener(() =>
    bar ? [...(isWaiting() ? [] : pageShortcuts()), ...commonShortcuts()] : [],
  ),
);

addEventListener("click", releaseFocus, { capture: true });

/** @type {Promise<boolean> | null} Requests that are refused together ask once. */
let renewal = null;
onRefusal(() => (renewal ??= renewSignIn().finally(() => (renewal = null))));

async function renewSignIn() {
  if (!(await signInHasEnded())) return false;
  const { signInAgain } = await import("../pages/access/sign-in-again.js");
  if (await signInAgain(session.user?.name ?? "")) return true;
  await loadSession();
  refreshPage();
  throw new ApiError("SignInEnded", "Your sign-in has ended, so that was not done.");
}

/**
 * Around a picture Space and Enter are the page's keys, so a button that was clicked must not keep
 * the focus and take them.
 * @param {MouseEvent} event
 */
function releaseFocus({ target, detail }) {
  const isByKey = detail === 0;
  if (isByKey || !(target instanceof Element)) return;
  const button = target.closest(":is(.stage-toolbar, .reader-footer, .slideshow-controls) button");
  if (button) (button.closest("dialog") ?? main).focus({ preventScroll: true });
}

export function showLoading() {
  assign(document.body, { "data-loading": true });
}

/** @param {Page} page */
export function showPage(page) {
  // There is no session if the server could not be reached.
  if (session && bar?.session !== session) {
    bar = { session, view: topBar(showShortcuts) };
    fill(barHolder, bar.view.element);
    bar.view.showJobs();
    checkJobs();
    checkCopies();
  }
  const first = !main.hasChildNodes();
  const typingInBar = barHolder.querySelector("input:focus");
  const usedControl = main.querySelector(":focus-visible")?.ariaLabel;

  assign(document.body, { "data-loading": false, "data-chrome": page.chrome });
  document.title = `${page.title} · ${session?.libraryName ?? "pocketbooru"}`;
  shown = page;
  fill(main, page.element);
  bar?.view.showPlace(page);
  if (!first && !typingInBar) (controlNamed(usedControl) ?? main).focus({ preventScroll: true });
}

/**
 * A control that leads to another page, such as Next, keeps the keyboard's focus if that page has
 * it too.
 * @param {string | null | undefined} label
 */
function controlNamed(label) {
  const control = label && main.querySelector(`[aria-label="${CSS.escape(label)}"]:enabled`);
  return control instanceof HTMLElement ? control : null;
}

/** @returns {Shortcut[]} */
const commonShortcuts = () => [
  { keys: ["/"], label: "Search", run: () => bar?.view.focusSearch(), allowed: can("posts:list") },
  {
    keys: ["u", "Ctrl+z"],
    label: "Undo",
    run: undoLast,
    allowed: session.user !== null,
    early: true,
  },
  blacklistKey(),
  { keys: ["?"], label: "Show these keys", run: showShortcuts },
  ...allowedDestinations().map(({ label, href, key }) => ({
    keys: [`g ${key}`],
    label: `Go to ${label}`,
    run: () => navigate(href),
  })),
];

function showShortcuts() {
  /** @type {(title: string, shortcuts: Shortcut[]) => HTMLElement | false} */
  const group = (title, shortcuts) => {
    const rows = shortcuts
      .filter(({ allowed = true }) => allowed)
      .map(({ keys, label }) => h("div", h("dt", label), h("dd", keys.slice(0, 6).map(keyCaps))));
    return rows.length > 0 && h("section", h("h3.overline", title), h("dl.shortcuts", rows));
  };
  openDialog("Keyboard shortcuts", () => [
    group("On this page", pageShortcuts()),
    group("Everywhere", commonShortcuts()),
  ]);
}
