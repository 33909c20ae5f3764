// The fixtures. Each test gets a library of its own, and fails on any error in the browser's console.

import AxeBuilder from "@axe-core/playwright";
import { test as base, expect } from "@playwright/test";
import { Library } from "./library.js";

export { expect };

export const test = base.extend({
  /** Flags for the server. */
  flags: [[[]], { option: true }],

  /** Who is signed in when the test starts. With null the library has no users at all. */
  user: ["admin", { option: true }],

  /** The milliseconds that each call of an API takes on top, as over a real network. */
  latency: [0, { option: true }],

  library: async ({ flags: [flags], user }, use) => {
    const library = new Library();
    if (user) await library.addUser(user, "administrator");
    await library.start(...flags);
    await use(library);
    await library.discard();
  },

  app: async ({ page, library, user, isMobile, latency }, use) => {
    if (latency > 0) await page.addInitScript(slowDownCalls, latency);
    const app = new App(page, library, isMobile);
    if (user) await app.become(user);
    await use(app);
    expect(app.problems).toEqual([]);
  },
});

/** Runs in the browser. Scripts and pictures stay quick, which keeps the tests short. */
function slowDownCalls(latency) {
  const { fetch, setTimeout } = globalThis;
  const oneWay = () => new Promise((resolve) => setTimeout(resolve, latency / 2));
  globalThis.fetch = async (...request) => {
    await oneWay();
    return fetch(...request).finally(oneWay);
  };
}

/** The client as a user meets it. */
class App {
  problems = [];
  #expectedFailures = [];
  #page;
  #library;

  constructor(page, library, isPhone) {
    this.#page = page;
    this.#library = library;
    this.isPhone = isPhone;
    this.tiles = page.locator(".tile");
    this.dialog = page.getByRole("dialog");
    this.toast = page.locator(".toast");
    this.searchBox = page.getByRole("combobox", { name: "Search posts" });

    page.on("pageerror", (error) => this.problems.push(error.stack));
    page.on("dialog", (dialog) => this.problems.push(`A script opened: ${dialog.message()}`));
    page.on("console", (message) => {
      const { url } = message.location();
      const expected = this.#expectedFailures.some((pattern) => pattern.test(url));
      if (message.type() === "error" && !expected) this.problems.push(`${message.text()} (${url})`);
    });
    page.on("request", (request) => {
      const { protocol, hostname } = new URL(request.url());
      const foreign = protocol.startsWith("http") && hostname !== "127.0.0.1";
      if (foreign) this.problems.push(`A request went to ${request.url()}`);
    });
  }

  /** Lets requests to these addresses fail. The browser logs every failure as an error. */
  expectFailure(pattern) {
    this.#expectedFailures.push(pattern);
  }

  /** Signs in without the form, or with null signs out. */
  async become(name) {
    // The page that is open could still be making requests as the user from before.
    await this.#page.goto("about:blank");
    const { origin, pathname } = new URL(this.#library.url);
    const value = JSON.stringify(name && (await this.#library.credentialsOf(name)));
    const localStorage = [{ name: `pocketbooru:${pathname}:credentials`, value }];
    await this.#page
      .context()
      .setStorageState({ cookies: [], origins: [{ origin, localStorage }] });
  }

  async open(address) {
    await this.#page.goto(this.#library.url + address);
    await this.settled();
  }

  async settled() {
    await expect(this.#page.locator("body:not([data-loading]) main > *")).toBeVisible();
  }

  button(name, within = this.#page) {
    return within.getByRole("button", { name, exact: true });
  }

  link(name, within = this.#page) {
    return within.getByRole("link", { name, exact: true });
  }

  field(label, within = this.#page) {
    return within.getByLabel(label, { exact: true });
  }

  tile(id) {
    return this.tiles.filter({ has: this.#page.getByAltText(new RegExp(`^Post ${id}\\b`)) });
  }

  async choose(menu, item) {
    await this.settled();
    await this.button(menu).click();
    await this.#page.getByRole("menuitem", { name: item, exact: true }).click();
  }

  /** Fills in the open dialog by its labels, sends it, and waits for the page that follows. */
  async submitDialog(submit, values = {}) {
    const dialog = await this.dialog.elementHandle();
    for (const [label, value] of Object.entries(values)) {
      const field = this.field(label, this.dialog);
      const isSelect = await field.evaluate((element) => element.matches("select"));
      await (isSelect ? field.selectOption(value) : field.fill(value));
      await field.blur();
    }
    await this.button(submit, this.dialog).click();
    await dialog.waitForElementState("hidden");
    await this.settled();
  }

  async search(query) {
    await this.searchBox.fill(query);
    await this.searchBox.press("Enter");
    await this.settled();
  }

  /** The ids of the tiles that are in the document. */
  shownIds() {
    const idsOf = (images) => images.map(({ alt }) => Number(/\d+/.exec(alt)[0]));
    return this.tiles.locator("img").evaluateAll(idsOf);
  }

  async expectPosts(ids) {
    await expect.poll(() => this.shownIds()).toEqual(ids);
  }

  async expectHeading(name) {
    await expect(this.#page.getByRole("heading", { name, exact: true }).first()).toBeAttached();
  }

  /** No serious finding of axe-core, and nothing wider than the screen. */
  async expectAccessible() {
    const { violations } = await new AxeBuilder({ page: this.#page }).setLegacyMode().analyze();
    const serious = violations
      .filter(({ impact }) => impact === "serious" || impact === "critical")
      .flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html}`));
    expect(serious, this.#page.url()).toEqual([]);

    const width = await this.#page.evaluate(() => document.documentElement.scrollWidth);
    expect(width, this.#page.url()).toBeLessThanOrEqual(this.#page.viewportSize().width);
  }

  /** The two clicks of a double click, with a wait between them for the first one's effect. */
  async doubleClick(locator, between) {
    const { mouse } = this.#page;
    await locator.hover();
    for (const clickCount of [1, 2]) {
      await mouse.down({ clickCount });
      await mouse.up({ clickCount });
      if (clickCount === 1) await between();
    }
  }

  /** Holds back the page's calls to matching addresses, until the function that it gives is run. */
  async stall(pattern) {
    let release;
    const released = new Promise((resolve) => (release = resolve));
    await this.#page.route(pattern, (route) => released.then(() => route.continue()));
    return release;
  }

  /** Presses `u`, and waits for what it reports. */
  async undo(report) {
    await this.#page.keyboard.press("u");
    await expect(this.toast).toContainText(report);
    await this.settled();
  }

  /** Drags between two points: with a finger on a phone, else with the mouse. */
  async drag(from, to) {
    const points = [0, 0.25, 0.5, 0.75, 1].map((share) => ({
      x: from.x + (to.x - from.x) * share,
      y: from.y + (to.y - from.y) * share,
    }));
    if (this.isPhone) return this.touch(points.map((point) => [point]));
    const { mouse } = this.#page;
    await mouse.move(from.x, from.y);
    await mouse.down();
    for (const { x, y } of points) await mouse.move(x, y);
    await mouse.up();
  }

  /** Puts fingers down at the first list of points, moves them through the rest, and lifts them. */
  async touch(steps) {
    const session = await this.#page.context().newCDPSession(this.#page);
    const send = (type, touchPoints) =>
      session.send("Input.dispatchTouchEvent", { type, touchPoints });
    for (const [index, points] of steps.entries()) {
      await send(index === 0 ? "touchStart" : "touchMove", points);
    }
    await send("touchEnd", []);
    await session.detach();
  }
}

/** A point of an element, by shares of its width and height. */
export async function pointOn(locator, across = 0.5, down = 0.5) {
  const { x, y, width, height } = await locator.boundingBox();
  return { x: x + width * across, y: y + height * down };
}
