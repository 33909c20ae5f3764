import { expect, test } from "./support/test.js";

test("selected posts are retagged in one action, which can be undone @firefox", async ({
  app,
  page,
  library,
}) => {
  await library.addTagged("old", "old new", "old", "old");
  await app.open("posts");
  await app.button("Select posts").click();
  await app.tile(4).click();
  await app.tile(2).click({ modifiers: ["Shift"] });
  await expect(page.getByText("3 selected")).toBeVisible();
  await app.expectAccessible();

  await app.button("Tags").click();
  await app.submitDialog("Apply", { "Add tags": "new", "Remove tags": "old" });
  expect(await library.search("new -old")).toEqual([4, 3, 2]);
  await expect(page.getByAltText("Post 4: new", { exact: true })).toBeVisible();

  await app.button("Undo").click();
  await expect(page.getByAltText("Post 4: old", { exact: true })).toBeVisible();
  expect(await library.search("new")).toEqual([2]);
  expect(await library.search("old")).toHaveLength(4);
});

test("a tag typed in full leaves the dialog's buttons uncovered @laptop", async ({
  app,
  page,
  library,
}) => {
  await library.addTagged("beach");
  await app.open("posts");
  await app.button("Select posts").click();
  await app.tile(1).click();
  await app.button("Tags").click();
  await app.field("Remove tags").fill("bea");
  await expect(page.getByRole("option", { name: "beach 1" })).toBeVisible();
  await app.field("Remove tags").fill("beach");
  await expect(page.getByRole("listbox")).toBeHidden();
  await app.button("Apply").click();
  await expect.poll(() => library.search("beach")).toEqual([]);
});

test("removing an implied tag says why it stays @laptop", async ({ app, library }) => {
  await library.addTagged("cat", "cat", "dog", "other");
  for (const name of ["cat", "dog"])
    await library.edit(`api/tag/${name}`, { implications: ["animal"] });
  await app.open("posts/query=-dog");
  await app.button("Select posts").click();
  await app.button("Select all 3").click();
  await app.button("Tags").click();
  await app.submitDialog("Apply", { "Remove tags": "animal" });
  await expect(app.toast).toHaveText("animal stays on 2 posts, since cat implies it.");
});

test("all that match takes in posts that were never shown", async ({ app, library }) => {
  await library.importPictures(330, "--tag", "batch");
  await library.addTagged("other");
  await app.open("posts/query=batch");
  const selectAll = async () => {
    await app.button("Select posts").click();
    await app.button("Select all 330").click();
  };

  await selectAll();
  await app.button("Pool").click();
  await app.submitDialog("Add", { Pool: "my album" });
  expect(await library.get("api/pool/1")).toMatchObject({ names: ["my_album"], postCount: 330 });

  await selectAll();
  await app.button("Safety").click();
  await app.submitDialog("Apply", { Safety: "Unsafe" });
  expect(await library.search("safety:safe")).toEqual([331]);

  await selectAll();
  await app.button("Archive").click();
  await expect(app.toast).toContainText("Archived 330 posts.");
  expect(await library.search("batch special:inbox")).toEqual([]);

  await selectAll();
  await app.tile(329).click();
  await app.button("Trash").click();
  await app.expectPosts([329]);
  expect(await library.search("")).toEqual([331, 329]);
});

test("the inbox is tagged and archived from the keyboard @firefox", async ({
  app,
  page,
  library,
}) => {
  await library.importPictures(3);
  const showing = (id) => expect(page.getByAltText(new RegExp(`^Post ${id}`))).toBeVisible();
  await app.open("inbox");
  await showing(3);
  await app.expectAccessible();
  if (app.isPhone) await app.field("Add tags").click();

  await page.keyboard.type("sea sky\n\n");
  await showing(2);
  await page.keyboard.press("ArrowRight");
  await showing(1);
  await page.keyboard.press("Alt+2");
  await page.keyboard.press("Enter");
  await showing(2);
  await page.keyboard.press("Shift+Delete");
  await app.expectHeading("The inbox is empty");
  expect([await library.tagsOf(3), await library.tagsOf(1)]).toEqual([["sea", "sky"], ["sky"]]);

  await page.keyboard.press("Control+z");
  await showing(2);
});

test("the trash restores some posts and is emptied of the rest", async ({ app, library }) => {
  await library.addTagged("a", "b", "c");
  await library.request("POST", "native/bulk-edits", { ids: [1, 2, 3], trash: true });
  await app.open("trash");
  await app.tile(2).click();
  await app.expectAccessible();
  await app.button("Restore").click();
  await expect(app.tiles).toHaveCount(2);
  expect(await library.search("")).toEqual([2]);

  await app.button("Empty the trash").click();
  await app.submitDialog("Delete for good");
  await app.expectHeading("The trash is empty");
  expect(await library.search("")).toEqual([2]);
});
