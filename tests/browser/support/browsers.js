// Finds the browsers, and names the screens that they pretend to have.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

/** The path of the first of these programs that is on PATH. */
export function findProgram(...names) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

// The headless shell comes first, since it opens pages faster than the full browser.
const chromium =
  process.env.CHROMIUM ??
  findProgram("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome");
if (!chromium) throw new Error("No Chromium is on PATH. Install it, or set CHROMIUM to its path.");

export const launchOptions = {
  executablePath: chromium,
  args: ["--disable-gpu", "--disable-quic"],
};

const firefox = process.env.FIREFOX ?? findProgram("firefox-esr");
if (!firefox && process.env.POCKETBOORU_TEST_NO_SKIPS) {
  throw new Error("No firefox-esr is on PATH. Install it, or set FIREFOX to a Firefox's path.");
}

/**
 * An ordinary Firefox, driven through WebDriver BiDi, if there is one. Playwright is held at 1.64
 * for it: later versions send a command that Firefox ESR 153 lacks.
 */
export const firefoxOptions = firefox && {
  browserName: "firefox",
  channel: "moz-firefox",
  launchOptions: {
    executablePath: firefox,
    // It would start several processes for each test.
    firefoxUserPrefs: { "dom.ipc.processPrelaunch.enabled": false, "fission.autostart": false },
  },
};

export const SCREENS = {
  laptop: { viewport: { width: 1366, height: 800 } },
  phone: { viewport: { width: 390, height: 800 }, isMobile: true, hasTouch: true },
};
