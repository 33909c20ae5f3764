// Undo takes back the last action, says which that was, and reports what came back.

import { picture, pngFile } from "./support/pictures.js";
import { expect, test } from "./support/test.js";

async function selectAll(app) {
  await app.button("Select posts").click();
  await app.button(/^Select all/).click();
}

async function tagAll(app, name) {
  await selectAll(app);
  await app.button("Tags").click();
  await app.submitDialog("Apply", { "Add tags": name });
}

test("actions are undone last first, each where it was done @laptop", async ({
  app,
  page,
  library,
}) => {
  await library.addPairs(1, { tags: ["large"] }, { tags: ["small"] });
  await app.open("posts");
  await tagAll(app, "both");
  await page.keyboard.type("gd");
  await app.button("Keep", page.getByRole("region", { name: "Post 1" })).click();
  await app.expectHeading("No duplicates to review");

  await app.undo("Undone: Kept post 1, and moved post 2 to the trash.");
  await expect(page.getByText("1 of 1")).toBeVisible();
  expect(await library.tagsOf(1)).toEqual(["both", "large"]);
  await app.undo("Undone: Changed the tags of 2 posts.");
  await app.expectPosts([2, 1]);
  expect(await library.search("both")).toEqual([]);
  await app.undo("There is nothing to undo.");
});

test("Ctrl+Z in the inbox takes back the tag that was just typed", async ({
  app,
  page,
  library,
}) => {
  await library.importPictures(2);
  await app.open("inbox");
  await app.field("Add tags").focus();
  await page.keyboard.type("sea\n\n");
  await expect(page.getByText("1 of 1")).toBeVisible();
  await page.keyboard.type("sky\n");
  await page.keyboard.press("Control+z");
  await expect(app.toast).toContainText("Undone: Added sky to post 1.");
  expect(await library.search("special:inbox tag-count:0")).toEqual([1]);
  expect(await library.search("-special:inbox sea")).toEqual([2]);
});

test("an action that changed nothing, or cannot be undone, does not let u reach past it @laptop", async ({
  app,
  page,
  library,
}) => {
  await library.addTagged("");
  await app.open("posts");
  await tagAll(app, "new");
  await tagAll(app, "new");
  await expect(app.toast).toContainText("Nothing needed changing.");
  await app.undo("The last action changed nothing. Before it: Changed the tags of 1 post.");

  await app.tile(1).click();
  await app.expectHeading("Post 1");
  await page.keyboard.type("v");
  await app.undo("The last change cannot be undone.");
  expect(await library.tagsOf(1)).toEqual(["new"]);
  await app.button("Undo that").click();
  await expect(app.toast).toContainText("Undone: Changed the tags of 1 post.");
  expect(await library.tagsOf(1)).toEqual([]);
});

test("undo reports how much came back from an emptied trash @laptop", async ({
  app,
  page,
  library,
}) => {
  await library.addTagged("a", "a", "a");
  await app.open("posts");
  await selectAll(app);
  await app.button("Trash").click();
  await expect(app.toast).toContainText("Moved 3 posts");
  await library.request("POST", "native/trash/empty", { ids: [2] });
  await app.undo("“Moved 3 posts to the trash” was undone for 2 posts.");
  await app.expectPosts([3, 1]);

  await page.keyboard.press("A");
  await app.button("Trash").click();
  await expect(app.toast).toContainText("Moved 2 posts");
  await library.request("POST", "native/trash/empty", {});
  await app.undo("Nothing came back of “Moved 2 posts to the trash”.");
});

test("a replaced file comes back by undo, from the trash and from its post", async ({
  app,
  page,
  library,
}) => {
  await library.addPost({ content: picture(1, 120, 80) });
  const hasWidth = (width) => expect.poll(() => library.search(`width:${width}`)).toEqual([1]);
  async function replace() {
    await app.choose("More actions", "Replace the file");
    await app.field("New file").setInputFiles(pngFile("new.png", picture(2, 300, 200)));
    await app.submitDialog("Replace");
    await app.settled();
    await hasWidth(300);
  }
  await app.open("post/1");
  await replace();
  await expect(page.getByText("new.png")).toBeVisible();
  await app.undo("Undone: Replaced the file of post 1.");
  await expect(page.getByText("new.png")).toHaveCount(0);
  await hasWidth(120);

  await replace();
  await app.open("trash");
  await expect(page.getByRole("figure")).toContainText("120 × 80");
  await app.expectAccessible();
  await app.button("Put back").click();
  await hasWidth(120);

  await app.open("post/1");
  await app.expectHeading("Earlier files");
  await app.button("Put back").click();
  await hasWidth(300);

  await app.open("trash");
  await app.button("Empty the trash").click();
  await expect(app.dialog).toContainText("Delete 1 replaced file for good?");
  await app.submitDialog("Delete for good");
  await app.expectHeading("The trash is empty");
});
