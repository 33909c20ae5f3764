// Takes the pictures of the README and of "Getting started": `POCKETBOORU_BIN=... npm run screenshot`.

import { writeFileSync } from "node:fs";
import { chromium } from "@playwright/test";
import { launchOptions } from "../support/browsers.js";
import { Library, PASSWORD } from "../support/library.js";
import { landscape } from "./landscapes.js";

const POSTS = 42;
const CATEGORIES = {
  place: { color: "#1d9bf0", tags: ["city", "dunes", "forest", "lake", "mountains", "sea"] },
  light: { color: "#e8890c", tags: ["dawn", "fog", "night", "noon", "sunset"] },
};

async function fill(library, page) {
  for (let seed = 1; seed <= POSTS; seed += 1) {
    const { svg, tags } = landscape(seed);
    await page.setContent(svg);
    await library.addPost({ content: await page.locator("svg").screenshot(), tags });
  }
  for (const [name, { color, tags }] of Object.entries(CATEGORIES)) {
    await library.request("POST", "api/tag-categories", { name, color, order: 0 });
    for (const tag of tags) await library.edit(`api/tag/${tag}`, { category: name });
  }
  await library.request("POST", "native/saved-searches", { name: "Water", query: "sea or lake" });
  await library.request("POST", "native/saved-searches", { name: "Evenings", query: "sunset" });
}

async function save(page, name) {
  const session = await page.context().newCDPSession(page);
  const { data } = await session.send("Page.captureScreenshot", { format: "webp", quality: 90 });
  writeFileSync(new URL(`../../../docs/${name}.webp`, import.meta.url), data, "base64");
}

const library = new Library();
const browser = await chromium.launch(launchOptions);
try {
  await library.addUser("admin", "administrator");
  await library.start();
  const page = await browser.newPage({ viewport: { width: 1440, height: 860 } });
  await fill(library, page);

  await page.emulateMedia({ colorScheme: "dark" });
  await page.goto(library.url);
  await page.getByLabel("Name").fill("admin");
  await page.getByLabel("Password").fill(PASSWORD);
  await page.keyboard.press("Enter");
  await page.getByLabel("Thumbnail size").fill("180");
  await page.reload({ waitUntil: "networkidle" });

  await save(page, "screenshot");

  await page.setViewportSize({ width: 900, height: 860 });
  await page.goto(`${library.url}users`);
  await page.getByRole("button", { name: "New user" }).click();
  await page.getByLabel("Name", { exact: true }).fill("gran");
  await page.getByRole("radio", { name: /^Viewer/ }).check();
  await page.getByLabel("Sees only").fill("lake");
  await page.getByText(/^That is \d+ posts now/).waitFor();
  await page.waitForLoadState("networkidle");
  await save(page, "new-user");

  const share = await library.request("POST", "native/shares", { query: "sea or lake" });
  const phone = await browser.newPage({ viewport: { width: 390, height: 640 } });
  await phone.goto(new URL(share.url, library.url).href, { waitUntil: "networkidle" });
  await save(phone, "share-link");
} finally {
  await browser.close();
  await library.discard();
}
