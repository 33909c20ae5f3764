import { once } from "node:events";
import { createServer } from "node:http";
import { fileURLToPath } from "node:url";
import { plainPicture } from "./support/pictures.js";
import { expect, test } from "./support/test.js";

/** It knows four colours. */
const TINY_MODEL = fileURLToPath(new URL("../fixtures/meaning/tiny", import.meta.url));

/** Posts 1 to 5 are red and `mine`, 6 to 10 are blue and `old`, and 11 to 15 are red and untagged. */
async function stock(library) {
  for (let at = 0; at < 15; at += 1) {
    const colour = Math.floor(at / 5) === 1 ? [30, 55 + at, 220] : [220, 22 + at, 30];
    const tags = [["mine"], ["old"], []][Math.floor(at / 5)];
    await library.addPost({ content: plainPicture(colour), tags });
  }
  await library.command(["model", "get", "--from", TINY_MODEL]);
  await expect.poll(async () => (await library.get("native/model")).indexedCount).toBe(15);
}

test("Settings downloads the model, and pauses and removes it", async ({ app, page, library }) => {
  let response;
  const hub = createServer((_, it) => (response = it).write(Buffer.alloc(2 << 20)));
  await once(hub.listen(0, "127.0.0.1"), "listening");
  library.environment.HF_ENDPOINT = `http://127.0.0.1:${hub.address().port}`;
  await library.restart();
  await app.become("admin");
  app.expectFailure(/about/);
  await app.open("posts/query=about:red");
  await expect(page.getByText("Search by meaning needs a model")).toBeVisible();

  await app.open("settings/meaning");
  await app.button("Download the model (1.4 GB)").click();
  await expect(page.locator("main progress")).toHaveAttribute("value", "2");
  response.end(Buffer.alloc(3 << 20));
  await expect(page.getByText("is damaged or altered")).toBeVisible();
  await app.expectAccessible();
  hub.close();

  await stock(library);
  await page.reload();
  await app.button("Pause").click();
  await expect(page.getByText("15 of 15 posts, paused")).toBeVisible();
  await app.button("Resume").click();
  await expect(app.button("Pause")).toBeVisible();
  await app.button("Remove the model").click();
  await app.button("Remove", app.dialog).click();
  await expect(app.button("Download the model (1.4 GB)")).toBeVisible();
});

test("posts are found by meaning, and a tag is one key away", async ({ app, page, library }) => {
  await stock(library);
  await app.open("posts/query=blue%20sky");
  await page.getByRole("link", { name: 'about:"blue sky" 5 posts' }).click();
  await expect(app.tiles).toHaveCount(5);
  await app.searchBox.fill("a red wall");
  await page.getByRole("option", { name: /about:"a red wall"/ }).click();
  await expect(app.tiles).toHaveCount(10);

  await app.open("post/11");
  await app.button("Add mine").click();
  await expect.poll(() => library.tagsOf(11)).toEqual(["mine"]);
  await app.expectAccessible();
  await page.locator("section", { hasText: "More like this" }).getByText("All").click();
  await expect(app.tiles).toHaveCount(10);

  await app.open("inbox");
  await expect(app.button("Add mine")).toBeVisible();
  // The suggestion goes and comes back without waiting for the post to be read again.
  const release = await app.stall(/api\/post\/15/);
  await page.keyboard.press("Alt+x");
  await expect(app.button("Add mine")).toBeHidden();
  await expect(app.toast).toContainText("Rejected mine for post 15.");
  await app.button("Undo").click();
  await expect(app.button("Add mine")).toBeVisible();
  await page.keyboard.press("Alt+a");
  release();
  await expect.poll(() => library.tagsOf(15)).toEqual(["mine"]);
});

test("Find more takes verdicts by the screenful", async ({ app, page, library }) => {
  await stock(library);
  await app.open("tag/mine");
  await app.link("Find more").click();
  await page.getByRole("checkbox", { name: "Post 12" }).click();
  await app.expectAccessible();
  await app.button("Accept 4, reject 1").dblclick();
  await expect(page.getByText("No more likely posts")).toBeVisible();
  expect(await library.search("mine id:11..")).toEqual([15, 14, 13, 11]);
  await app.button("Undo").click();
  await expect(app.button("Accept 5, reject 0")).toBeVisible();

  await app.button("Add it automatically").click();
  await expect.poll(() => library.search("special:auto-tagged")).toHaveLength(5);
  await app.open("post/11");
  await app.button("Keep mine").click();
  await expect(app.toast).toContainText("Kept mine for post 11.");
  await expect(page.getByText("Added automatically")).toBeHidden();
  await app.open("tag/mine/more");
  await app.button("Take back").click();
  await app.button("Take back", app.dialog).click();
  await expect(app.toast).toContainText("Took mine off 4 posts.");
  expect(await library.search("mine id:11..")).toEqual([11]);
});
