// What the user has typed or drawn survives leaving, and a slow network.

import { picture } from "./support/pictures.js";
import { expect, pointOn, test } from "./support/test.js";

test("a note, a comment and half a tag are there again after Next and Previous", async ({
  app,
  page,
  library,
}) => {
  await library.addTagged("");
  await library.addPost({ content: picture(9, 600, 400) });
  await app.open("post/2");
  await app.button("Edit notes").click();
  const frame = page.locator(".viewer-frame");
  await app.drag(await pointOn(frame, 0.1, 0.1), await pointOn(frame, 0.4, 0.5));
  await app.field("Note text").fill("A drawn note");
  await app.field("Add a comment").fill("A comment");
  await app.field("Add tags").fill("half");

  await app.button("Next post").click();
  await app.expectHeading("Post 1");
  await expect(app.field("Add a comment")).toHaveValue("");
  await app.button("Previous post").click();
  await expect(app.field("Note text")).toHaveValue("A drawn note");
  await expect(app.field("Add a comment")).toHaveValue("A comment");
  await app.expectAccessible();

  // The tag gives the post a new version, which is no reason to question the note.
  await expect(app.field("Add tags")).toHaveValue("half");
  await app.field("Add tags").press("Enter");
  await expect(app.link("half")).toBeVisible();
  await app.button("Save").click();
  await expect(app.field("Note text")).toHaveCount(0);
  await app.button("Comment").click();
  await expect(page.getByRole("article")).toContainText("A comment");
  expect((await library.get("api/post/2")).notes).toMatchObject([{ text: "A drawn note" }]);

  await page.reload();
  await expect(app.field("Add a comment")).toHaveValue("");
  await expect(app.field("Add tags")).toHaveValue("");
  await expect(app.field("Note text")).toHaveCount(0);
});

test("half a tag in the inbox stays with its post @laptop", async ({ app, page, library }) => {
  await library.importPictures(2);
  await app.open("inbox");
  await app.field("Add tags").fill("half");
  await app.open("inbox/offset=1");
  await expect(app.link("Post 1")).toBeVisible();
  await expect(app.field("Add tags")).toHaveValue("");
  await page.goBack();
  await expect(app.link("Post 2")).toBeVisible();
  await expect(app.field("Add tags")).toHaveValue("half");
});

test("every quick step of a slideshow counts @laptop", async ({ app, page, library }) => {
  await library.importPictures(6);
  await app.open("post/6");
  await app.button("Slideshow").click();
  await app.button("Pause").click();
  const release = await app.stall(/around/);
  for (let press = 0; press < 4; press += 1) await page.keyboard.press("ArrowRight");
  release();
  await expect(app.dialog.getByAltText(/^Post 2/)).toBeVisible();
});

test("edited details outlast Esc and a reload, but not Cancel @laptop", async ({
  app,
  page,
  library,
}) => {
  await library.addTagged("");
  await app.open("post/1");
  await app.button("Edit details").click();
  await app.field("Description").fill("Long thought");
  await page.keyboard.press("Escape");
  await library.edit("api/post/1", { description: "Theirs", source: "their source" });
  await page.reload();

  await app.button("Edit details").click();
  await expect(app.field("Description")).toHaveValue("Long thought");
  await expect(app.field("Sources")).toHaveValue("their source");
  await expect(app.dialog.getByRole("alert")).toContainText("Theirs");
  await app.submitDialog("Cancel");
  await app.button("Edit details").click();
  await expect(app.field("Description")).toHaveValue("Theirs");
});

test("an arrangement outlasts a link, and takes in what was added since @laptop", async ({
  app,
  page,
  library,
}) => {
  await library.addTagged("", "", "", "");
  await library.addPool("comic", [1, 2, 3]);
  await app.open("pool/1/arrange");
  await app.button("Reverse").click();
  await app.link("Tags").click();
  await app.expectHeading("Tags");
  await library.edit("api/pool/1", { posts: [1, 2, 3, 4] });
  await page.goBack();
  await app.button("Save the order").click();
  await app.expectPosts([3, 2, 1, 4]);
});

test("a password is never kept as a draft @laptop", async ({ app, page }) => {
  await app.become(null);
  await app.open("login");
  await app.field("Password").fill("not to be stored");
  await page.reload();
  const stored = await page.evaluate(() => JSON.stringify([localStorage, sessionStorage]));
  expect(stored).not.toContain("not to be stored");
});

test("what is typed while the inbox moves on goes to the next post, whole", async ({
  app,
  page,
  library,
}) => {
  await library.importPictures(4);
  await app.open("inbox");
  await app.field("Add tags").focus();
  const release = await app.stall(/bulk-edits/);
  await page.keyboard.type("sea\n\nriver\n\nlakk");
  await page.keyboard.press("Backspace");
  await page.keyboard.type("e");
  release();
  await expect(page.getByText("1 of 2")).toBeVisible();
  await expect(app.field("Add tags")).toHaveValue("lake");

  await app.button("Archive").click();
  await expect(page.getByText("1 of 1")).toBeVisible();
  const tags = await Promise.all([4, 3, 2, 1].map((id) => library.tagsOf(id)));
  expect(tags).toEqual([["sea"], ["river"], ["lake"], []]);
});

test("what is typed ahead stays in the box if the inbox cannot move on @laptop", async ({
  app,
  page,
  library,
}) => {
  await library.importPictures(2);
  await app.open("inbox");
  await library.trash(2);
  app.expectFailure(/bulk-edits/);
  const release = await app.stall(/bulk-edits/);
  await page.keyboard.type("\nriver\n");
  release();
  await expect(app.toast).toContainText("There is no post 2.");
  await expect(app.field("Add tags")).toHaveValue("river ");
});

test("every quick step counts, by key or by button, and so do the tags typed after them", async ({
  app,
  page,
  library,
}) => {
  await library.importPictures(15);
  await app.open("post/15");
  const release = await app.stall(/around/);
  for (let press = 0; press < 10; press += 1) await page.keyboard.press("ArrowRight");
  await app.button("Next post").click({ clickCount: 3 });
  await page.keyboard.press("Delete");
  await page.keyboard.type("twave\n");
  release();
  await expect(app.link("wave")).toBeVisible();
  await app.expectHeading("Post 2");
  expect(await library.search("wave")).toEqual([2]);
  expect(await library.trashed()).toEqual([]);
});

test("every quick click on a counter counts @laptop", async ({ app, library }) => {
  await library.addTagged("");
  await library.request("POST", "native/rating-services", { name: "Views", kind: "counter" });
  await app.open("post/1");
  const release = await app.stall(/rating/);
  await app.button("One more").click({ clickCount: 3 });
  release();
  await expect.poll(async () => (await library.get("native/post/1")).ratings[0].value).toBe(3);
});
