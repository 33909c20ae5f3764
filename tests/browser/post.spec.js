import { readFileSync } from "node:fs";
import { picture, pngFile } from "./support/pictures.js";
import { expect, pointOn, test } from "./support/test.js";
import { recordVideo } from "./support/video.js";

test("tags are added and removed, with implied ones marked and others suggested", async ({
  app,
  page,
  library,
}) => {
  await library.addTagged("sofa", "cat");
  await library.edit("api/tag/cat", { implications: ["animal"], suggestions: ["whiskers"] });
  await app.open("post/1");
  await app.field("Add tags").pressSequentially("ca");
  await page.getByRole("option", { name: "cat 1" }).click();
  await expect(page.getByRole("listitem").filter({ hasText: "animal" })).toContainText("implied");
  await app.expectAccessible();

  await app.button("Add whiskers").click();
  await expect(app.link("whiskers")).toBeVisible();
  await app.button("Remove sofa").click();
  await expect(app.link("sofa")).toHaveCount(0);
  expect(await library.tagsOf(1)).toEqual(["cat", "whiskers"]);
  await app.button("Undo").click();
  await expect(app.link("sofa")).toBeVisible();

  app.expectFailure(/bulk-edits/);
  await app.field("Add tags").fill("fine ..");
  await page.keyboard.press("Enter");
  await expect(page.getByRole("alert")).toBeVisible();
  await expect(app.field("Add tags")).toHaveValue("fine ..");
});

test("next and previous follow a shuffled search, and are read ahead", async ({
  app,
  page,
  library,
}) => {
  await library.addTagged("a", "a", "b", "a", "a", "a");
  await app.open("posts/query=a%20sort:random");
  await expect(page).toHaveURL(/sort:random:\d+$/);
  const order = await app.shownIds();
  expect(order.toSorted()).toEqual([1, 2, 4, 5, 6]);

  const step = async (direction) => {
    if (!app.isPhone) return page.keyboard.press(direction > 0 ? "ArrowRight" : "ArrowLeft");
    const viewer = page.locator(".viewer");
    const across = (share) => pointOn(viewer, 0.5 + share * direction);
    await app.drag(await across(0.3), await across(-0.3));
  };
  const { displayUrl } = await library.get(`native/post/${order[1]}`);
  const readAhead = page.waitForRequest(library.url + displayUrl);
  await app.tile(order[0]).click();
  await readAhead;
  for (const id of order.slice(1)) {
    await step(1);
    await app.expectHeading(`Post ${id}`);
  }
  await expect(app.button("Next post")).toBeDisabled();
  await step(-1);
  await app.expectHeading(`Post ${order[3]}`);
  await page.goBack();
  await app.expectPosts(order);
});

test("a picture fits, zooms and pans @firefox", async ({ app, page, library }) => {
  await library.addPost({ content: picture(1, 2400, 1200) });
  await app.open("post/1");
  const [viewer, frame] = [page.locator(".viewer"), page.locator(".viewer-frame")];
  const fitted = await frame.boundingBox();
  expect(fitted.width).toBeCloseTo((await viewer.boundingBox()).width, 0);

  const { x, y } = await pointOn(viewer);
  const fingers = (gap) => [
    { x: x - gap, y },
    { x: x + gap, y },
  ];
  if (app.isPhone) await app.touch([20, 40, 60].map(fingers));
  else await page.mouse.click(x, y);
  const zoomed = await frame.boundingBox();
  expect(zoomed.width).toBeCloseTo(app.isPhone ? fitted.width * 3 : 2400, -1);

  await app.drag({ x, y }, { x: x - 100, y });
  expect((await frame.boundingBox()).x).toBeCloseTo(zoomed.x - 100, 0);
  await page.keyboard.press("z");
  expect(await frame.boundingBox()).toEqual(fitted);
});

test("a video plays, seeks, loops and mutes @firefox", async ({ app, page, library }) => {
  await library.addPost({ content: await recordVideo(page) });
  await app.open("post/1");
  const video = page.locator("video");
  await expect.poll(() => video.evaluate((v) => v.currentTime)).toBeGreaterThan(0);
  await expect(video).toHaveJSProperty("loop", true);
  await app.button("Loop").click();
  await expect(video).toHaveJSProperty("ended", true);
  await page.keyboard.press(",");
  await expect(video).toHaveJSProperty("currentTime", 0);
  await app.button("Mute").click();
  await expect(video).toHaveJSProperty("muted", false);
});

test("a slideshow goes through the search by itself", async ({ app, page, library }) => {
  await library.addTagged("a", "b", "a");
  await page.clock.install();
  await app.open("post/3/query=a");
  await app.button("Slideshow").click();
  await expect(app.dialog.getByAltText(/^Post 3/)).toBeVisible();
  await page.clock.fastForward(5000);
  await expect(app.dialog.getByAltText(/^Post 1/)).toBeVisible();
  await app.button("Pause").click();
  await app.expectAccessible();
  await app.button("End the slideshow").click();
  await app.expectHeading("Post 1");
});

test("a note is drawn on the picture, moved, read and deleted @firefox", async ({
  app,
  page,
  library,
}) => {
  await library.addPost({ content: picture(1, 600, 400) });
  await app.open("post/1");
  await app.button("Edit notes").click();
  const frame = page.locator(".viewer-frame");
  await app.drag(await pointOn(frame, 0.1, 0.1), await pointOn(frame, 0.4, 0.5));
  await app.field("Note text").fill("A *small* thing");
  await app.drag(await pointOn(frame, 0.2, 0.2), await pointOn(frame, 0.5, 0.3));
  await app.expectAccessible();
  await app.button("Save").click();
  await expect(app.field("Note text")).toHaveCount(0);

  const [{ polygon }] = (await library.get("api/post/1")).notes;
  const expected = [0.4, 0.2, 0.7, 0.2, 0.7, 0.6, 0.4, 0.6];
  polygon.flat().forEach((value, index) => expect(value).toBeCloseTo(expected[index], 1));
  await app.button("Note 1").click();
  await expect(page.locator(".note-text em")).toBeVisible();

  await app.button("Edit notes").click();
  await app.button("Delete").click();
  await app.button("Save").click();
  await expect.poll(async () => (await library.get("api/post/1")).notes).toEqual([]);
});

test("details are edited, and a conflict offers the newer version", async ({
  app,
  page,
  library,
}) => {
  await library.addTagged("a", "b");
  await app.open("post/1");
  await app.button("Edit details").click();
  await app.field("Description").fill("Mine");
  await app.field("Related posts").fill("2");
  await library.edit("api/post/1", { source: "https://example.com/theirs" });

  await app.button("Save").click();
  await expect(page.getByRole("alert")).toContainText("https://example.com/theirs");
  await expect(app.field("Description")).toHaveValue("Mine");
  await app.expectAccessible();
  await app.submitDialog("Save");
  await expect(page.locator(".markdown")).toHaveText("Mine");
  await expect(app.link("example.com/theirs")).toBeVisible();
  await expect(app.link("Post 2")).toBeVisible();

  await app.button("Edit details").click();
  await app.field("Description").fill("Mine again");
  await library.edit("api/post/1", { description: "Theirs" });
  await app.button("Save").click();
  await app.button("Load the newer version").click();
  await expect(app.field("Description")).toHaveValue("Theirs");
});

test("a post is scored, loved and commented on", async ({ app, page, library }) => {
  await library.addTagged("a", "b");
  await app.open("post/1");
  await app.button("Favourite 0").click();
  await expect(app.button("Favourite 1")).toHaveAttribute("aria-pressed", "true");
  await app.button("Vote down").click();
  await expect(app.button("Vote down")).toHaveAttribute("aria-pressed", "true");
  expect(await library.get("api/post/1")).toMatchObject({ score: -1, favoriteCount: 1 });

  await app.field("Add a comment").fill("Like @2");
  await app.button("Comment").click();
  await expect(app.link("@2")).toBeVisible();
  await app.choose("Comment actions", "Edit");
  await app.submitDialog("Save", { Comment: "By +admin" });
  await expect(app.link("+admin")).toBeVisible();

  await app.open("comments");
  await expect(app.link("Post 1")).toBeVisible();
  await app.expectAccessible();
  await app.choose("Comment actions", "Delete");
  await app.submitDialog("Delete");
  await expect(page.getByText("No comments yet")).toBeVisible();
});

test("a post is downloaded, replaced, merged and trashed, and its history shows it", async ({
  app,
  page,
  library,
}) => {
  await library.addTagged("a", "b", "c");
  await app.open("post/1");
  const download = page.waitForEvent("download");
  await app.link("Download").click();
  expect(readFileSync(await (await download).path())).toEqual(picture(1));

  await app.choose("More actions", "Replace the file");
  await app.field("New file").setInputFiles(pngFile("new.png", picture(2, 300, 200)));
  await app.submitDialog("Replace");
  await expect(page.getByText("300 × 200")).toBeVisible();
  await expect(
    page.locator("section", { hasText: "Similar" }).getByAltText(/^Post 2/),
  ).toBeVisible();

  await app.choose("More actions", "Merge");
  await app.submitDialog("Compare", { "With post number": "2" });
  await app.submitDialog("Merge");
  await app.expectHeading("Post 2");
  expect(await library.tagsOf(2)).toEqual(["a", "b"]);

  await app.choose("More actions", "Move to the trash");
  await app.expectHeading("Post 3");
  await app.button("Undo").click();
  await app.expectHeading("Post 2");

  await library.edit("api/post/2", { tags: ["a", "d"] });
  await app.choose("More actions", "History");
  await expect(page.getByRole("listitem").first().locator("ins")).toHaveText("d");
  await expect(page.getByRole("listitem").first().locator("del")).toHaveText("b");
  await app.expectAccessible();
});

test("a missing post and an unknown address are explained @laptop", async ({ app }) => {
  app.expectFailure(/post\/99/);
  for (const address of ["post/99", "post/none"]) {
    await app.open(address);
    await app.expectHeading("Not found");
  }
});
