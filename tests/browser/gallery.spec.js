import { rmSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { animation, picture } from "./support/pictures.js";
import { expect, test } from "./support/test.js";
import { recordVideo } from "./support/video.js";

const boxesOf = (tiles) =>
  tiles.evaluateAll((list) => list.map((tile) => tile.getBoundingClientRect().toJSON()));

async function showViewOptions(app) {
  if (app.isPhone) await app.button("View options").click();
}

test("rows fill the width, keep each picture's shape, and follow the size slider", async ({
  app,
  library,
}) => {
  await library.importPictures(40);
  await app.open("posts");
  const { results } = await library.get("native/posts");
  const boxes = await boxesOf(app.tiles);
  boxes.forEach((box, index) => {
    expect(box.width / box.height).toBeCloseTo(results[index].width / results[index].height, 1);
  });
  const rowEnds = [...new Map(boxes.map((box) => [box.top, box.right])).values()];
  for (const right of rowEnds.slice(0, -1)) expect(right).toBeCloseTo(rowEnds[0], 0);

  await showViewOptions(app);
  await app.field("Thumbnail size").fill("300");
  expect((await boxesOf(app.tiles))[0].height).toBeGreaterThan(boxes[0].height * 1.2);
  await app.expectAccessible();
});

test("scrolling reaches every post with few elements, and Back restores the position @firefox", async ({
  app,
  page,
  library,
}) => {
  await library.importPictures(450);
  await page.addInitScript(() => {
    window.shifted = 0;
    const add = (list) => list.getEntries().forEach(({ value }) => (window.shifted += value));
    new PerformanceObserver(add).observe({ type: "layout-shift" });
  });
  await app.open("posts");
  await expect(async () => {
    await page.evaluate(() => scrollTo(0, document.body.scrollHeight));
    expect(await app.shownIds()).toContain(1);
  }).toPass({ intervals: [50] });
  expect(await app.tiles.count()).toBeLessThan(120);
  expect(await page.evaluate(() => window.shifted)).toBeLessThan(0.01);

  await page.evaluate(() => scrollBy(0, -1200));
  await expect(app.tile(1)).not.toBeInViewport();
  const ids = await app.shownIds();
  const tile = app.tile(ids[Math.floor(ids.length / 2)]);
  await tile.scrollIntoViewIfNeeded();
  const before = await tile.boundingBox();

  await tile.click();
  await expect(page.locator(".viewer")).toBeVisible();
  await page.goBack();
  await expect.poll(() => tile.boundingBox()).toEqual(before);
  await page.reload();
  await expect.poll(() => tile.boundingBox()).toEqual(before);
});

test("thumbnails that were scrolled past stop loading @laptop", async ({ app, page, library }) => {
  await library.importPictures(90);
  await page.route("**/data/**", () => {});
  await page.goto(`${library.url}posts`, { waitUntil: "commit" });
  await expect(app.tile(90)).toBeVisible();
  const cancelled = page.waitForEvent("requestfailed");
  await page.evaluate(() => scrollTo(0, document.body.scrollHeight));
  expect((await cancelled).failure().errorText).toBe("net::ERR_ABORTED");
});

test("videos, animations and offline files have badges", async ({ app, page, library }) => {
  await library.addPost({ content: await recordVideo(page) });
  await library.addPost({ content: animation(7) });
  const folder = library.folder("drive", { "a.png": picture(9), "b.png": picture(10) });
  await library.command(["import", "--in-place", folder]);
  rmSync(`${folder}/a.png`);
  await library.command(["import", "--in-place", folder]);

  await app.open("posts");
  for (const [id, name] of [
    [1, "Video"],
    [2, "Animation"],
    [3, "Offline"],
  ]) {
    await expect(app.tile(id).getByRole("img", { name, exact: true })).toBeVisible();
  }
  await expect(app.tile(4).getByRole("img")).toHaveCount(1);
  await app.tile(3).click();
  await expect(page.getByText("This file is offline")).toBeVisible();
});

test("a common tag is one click from being required or excluded", async ({ app, library }) => {
  await library.addTagged("cat re:zero", "cat", "dog re:zero");
  const showTags = () => app.isPhone && app.button("Common tags").click();
  await app.open("posts");
  await showTags();
  await app.link("re:zero").click();
  await app.expectPosts([3, 1]);
  await showTags();
  await app.link("Exclude cat").click();
  await app.expectPosts([3]);
  await expect(app.searchBox).toHaveValue("re\\:zero -cat");

  await app.search("cat or dog");
  await showTags();
  await app.link("re:zero").click();
  await app.expectPosts([3, 1]);
});

test("a phrase stays whole when the order changes", async ({ app, library }) => {
  await library.addTagged("cat_sort_id_dog", "cat_dog");
  await app.open(`posts/query=${encodeURIComponent('text:"cat sort:id dog"')}`);
  await showViewOptions(app);
  await app.field("Order").selectOption({ index: 1 });
  await expect(app.searchBox).toHaveValue(/^text:"cat sort:id dog" sort:/);
  await app.expectPosts([1]);
});

test("the order is part of the address, and the safety is remembered", async ({
  app,
  page,
  library,
}) => {
  for (const safety of ["safe", "unsafe", "sketchy"]) await library.addPost({ safety });
  await app.open("posts");
  await showViewOptions(app);
  await app.field("Order").selectOption("Oldest");
  await app.expectPosts([1, 2, 3]);
  await showViewOptions(app);
  await app.button("Unsafe").click();
  await app.expectPosts([1, 3]);
  await page.reload();
  await app.expectPosts([1, 3]);
  await expect(page).toHaveURL(/posts\/query=sort:id,asc$/);
  await app.link("Posts").click();
  await app.expectPosts([3, 1]);
  await app.open("posts/query=safety:unsafe");
  await app.expectPosts([2]);
});

test("a search is saved as a tab, renamed and removed", async ({ app, library }) => {
  await library.addTagged("cat", "dog");
  await app.open("posts/query=cat");
  await app.button("Save search").click();
  await app.submitDialog("Save", { Name: "Cats" });
  await app.link("All posts").click();
  await app.expectPosts([2, 1]);
  await app.link("Cats").click();
  await app.expectPosts([1]);

  await app.button("Edit this saved search").click();
  await app.submitDialog("Save", { Name: "Dogs", Search: "dog" });
  await expect(app.link("Dogs")).toHaveAttribute("aria-current", "page");
  await app.expectPosts([2]);
  await app.button("Edit this saved search").click();
  await app.submitDialog("Remove");
  await expect(app.link("Dogs")).toHaveCount(0);
});

test("more posts are asked for again after a failure @laptop", async ({ app, page, library }) => {
  await library.importPictures(130);
  app.expectFailure(/offset=100/);
  await page.route(/offset=100/, (route) => route.abort(), { times: 1 });
  await app.open("posts");
  await page.keyboard.press("End");
  await expect(page.getByRole("alert")).toContainText("cannot be reached");
  await app.button("Try again").click();
  await expect(async () => {
    await page.evaluate(() => scrollTo(0, document.body.scrollHeight));
    expect(await app.shownIds()).toContain(1);
  }).toPass();
});

test("the first view needs at most 150 KB of compressed code @laptop", async ({
  app,
  page,
  library,
}) => {
  await library.addTagged("cat");
  const bodies = [];
  page.on("response", (response) => {
    const isCode = ["document", "script", "stylesheet"].includes(response.request().resourceType());
    if (isCode) bodies.push(response.body());
  });
  await app.open("posts");
  await app.expectPosts([1]);
  const sizes = (await Promise.all(bodies)).map((body) => gzipSync(body).length);
  expect(sizes.length).toBeGreaterThan(10);
  expect(sizes.reduce((sum, size) => sum + size)).toBeLessThan(150_000);
});

test("the switches and the Order menu show what the query means @laptop", async ({
  app,
  page,
  library,
}) => {
  for (const safety of ["safe", "sketchy", "unsafe"]) await library.addPost({ safety });
  const pressed = page.locator(".switches [aria-pressed=true]");
  for (const [query, switches, order] of [
    ["-safety:unsafe -sort:id", ["Safe", "Sketchy"], "Oldest"],
    ["safety:questionable order:score,desc", ["Sketchy"], "Best score"],
    ["rating:safe,unsafe -safety:SAFE -sort:taken,asc", ["Unsafe"], "Taken latest"],
    ["( safety:safe or id:3 ) -sort:source", ["Safe", "Sketchy", "Unsafe"], "-source"],
    ["similar:1", ["Safe", "Sketchy", "Unsafe"], "Best match"],
  ]) {
    await app.open(`posts/query=${query}`);
    await expect(pressed).toHaveText(switches);
    await expect(app.field("Order").locator(":checked")).toHaveText(order);
  }

  await app.open("posts/query=-safety:unsafe,sketchy -sort:id");
  await app.button("Safe").click();
  await app.expectHeading("Nothing to show");
  await expect(pressed).toHaveCount(0);
  await app.button("Unsafe").click();
  await app.expectPosts([3]);
  await app.button("Safe").click();
  await app.expectPosts([1, 3]);
  await app.field("Order").selectOption("Newest");
  await app.expectPosts([3, 1]);
});

test("a saved shuffle can be edited and removed", async ({ app, library }) => {
  await library.addTagged("cat");
  await library.request("POST", "native/saved-searches", { name: "Mix", query: "sort:random" });
  await app.open("posts");
  await app.link("Mix").click();
  await expect(app.link("Mix")).toHaveAttribute("aria-current", "page");
  await app.button("Edit this saved search").click();
  await expect(app.field("Search", app.dialog)).toHaveValue("sort:random");
  await app.submitDialog("Remove");
  await expect(app.link("Mix")).toHaveCount(0);
});

test("the empty gallery's command names this library, and its posts appear", async ({
  app,
  page,
  library,
}) => {
  await app.open("posts");
  const command = `pocketbooru --data ${library.data} import FOLDER`;
  await expect(page.getByText(command, { exact: true })).toBeVisible();
  await app.expectAccessible();
  await library.importPictures(2);
  await app.expectPosts([2, 1]);
});
