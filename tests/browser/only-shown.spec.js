// An action touches only what the user was shown.

import { picture } from "./support/pictures.js";
import { expect, pointOn, test } from "./support/test.js";

test("emptying the trash spares what was trashed since it was shown @laptop", async ({
  app,
  library,
}) => {
  await library.importPictures(11);
  await library.trash(1, 2, 3, 4, 5, 6);
  await app.open("trash");
  await library.trash(7, 8);
  await app.button("Empty the trash").click();
  await expect(app.dialog).toContainText("Delete 6 posts for good?");
  await library.trash(9, 10, 11);
  await app.submitDialog("Delete for good");
  await app.expectPosts([11, 10, 9, 8, 7]);

  await library.addTagged("later");
  await library.trash(12);
  await app.button("Restore all").click();
  await app.expectPosts([12]);
});

/** Waits until the gallery has read as far ahead as it wants to. */
async function openBatch(app, page) {
  await app.open("posts/query=batch");
  await page.waitForLoadState("networkidle");
}

for (const total of [14, 330]) {
  test(`selecting all ${total} leaves out posts that came to match since @laptop`, async ({
    app,
    page,
    library,
  }) => {
    await library.importPictures(total, "--tag", "batch");
    await openBatch(app, page);
    await app.button("Select posts").click();
    await library.addTagged("batch");
    await app.button(`Select all ${total}`).click();
    await expect(app.button("Trash")).toBeEnabled();
    await library.addTagged("batch", "batch");
    await app.button("Trash").click();
    await expect(app.toast).toContainText(`Moved ${total} posts to the trash.`);
    expect(await library.search("")).toEqual([total + 3, total + 2, total + 1]);
  });
}

test("selecting all stops if the list has grown where it was not read @laptop", async ({
  app,
  page,
  library,
}) => {
  await library.addTagged("other");
  await library.importPictures(330, "--tag", "batch");
  await openBatch(app, page);
  await app.button("Select posts").click();
  await expect(app.button("Select all 330")).toBeVisible();
  await library.edit("api/post/1", { tags: ["batch"] });
  await app.button("Select all 330").click();
  await expect(app.toast).toContainText("The list has grown to 331 posts.");
  await app.button("Select all 331").click();
  await expect(page.getByText("331 selected")).toBeVisible();
});

test("a double click on Keep settles one pair", async ({ app, page, library }) => {
  await library.addPairs(3);
  await app.open("duplicates");
  await app.doubleClick(app.button("Keep").first(), () => page.getByText("1 of 2").waitFor());
  await app.button("Next group").click();
  await expect(page.getByText("2 of 2")).toBeVisible();
  expect(await library.trashed()).toHaveLength(1);
});

test("a double click or a held key in the inbox takes one post", async ({ app, page, library }) => {
  await library.importPictures(5);
  await app.open("inbox");
  await app.doubleClick(app.button("Trash"), () => page.getByText("1 of 4").waitFor());

  await app.field("Add tags").focus();
  await page.keyboard.down("Enter");
  await expect(page.getByText("1 of 3")).toBeVisible();
  for (let repeat = 0; repeat < 5; repeat += 1) await page.keyboard.down("Enter");
  await page.keyboard.up("Enter");

  const release = await app.stall(/bulk-edits/);
  await page.keyboard.type("\n\n\n");
  release();
  await expect(page.getByText("1 of 2")).toBeVisible();
  await page.keyboard.press("ArrowRight");
  await expect(page.getByText("2 of 2")).toBeVisible();
  expect(await library.trashed()).toEqual([5]);
  expect(await library.search("special:inbox")).toEqual([2, 1]);
});

test("a held key trashes one post, and does not confirm the dialog that it opened @laptop", async ({
  app,
  page,
  library,
}) => {
  await library.addTagged("", "", "");
  await app.open("post/3");
  await page.keyboard.down("Delete");
  await app.expectHeading("Post 2");
  await page.keyboard.down("Delete");
  await page.keyboard.up("Delete");

  await app.open("trash");
  await app.button("Empty the trash").focus();
  await page.keyboard.down("Enter");
  await expect(app.button("Delete for good")).toBeFocused();
  await page.keyboard.down("Enter");
  await page.keyboard.up("Enter");
  await app.submitDialog("Cancel");
  expect(await library.trashed()).toEqual([3]);
});

test("a double click takes out one row, and not the one that moves up @laptop", async ({
  app,
  library,
}) => {
  await library.addTagged("a b c");
  await app.open("post/1");
  await app.link("a").hover();
  await app.doubleClick(app.button("Remove a"), () => expect(app.link("a")).toHaveCount(0));
  await app.undo("Undone: Removed a from post 1.");
  expect(await library.tagsOf(1)).toEqual(["a", "b", "c"]);
});

test("Delete in the note editor deletes the note and not the post @laptop", async ({
  app,
  page,
  library,
}) => {
  const notes = ["one", "two"].map((text, at) => ({
    text,
    polygon: [
      [0.1, 0.1],
      [0.3, 0.1],
      [0.3, 0.3],
    ].map(([x, y]) => [x + at / 2, y]),
  }));
  await library.addPost({ content: picture(1, 600, 400), notes });
  await app.open("post/1");
  await page.keyboard.press("n");
  await page.keyboard.press("Delete");
  await app.button("Save").click();
  await expect(app.field("Note text")).toHaveCount(0);
  expect((await library.get("api/post/1")).notes).toMatchObject([{ text: "two" }]);
});

test("an arrangement is saved around posts that were added, trashed or restored meanwhile", async ({
  app,
  page,
  library,
}) => {
  await library.addTagged("", "", "", "", "", "");
  await library.addPool("comic", [1, 2, 3, 4]);
  await library.trash(4);
  await app.open("pool/1/arrange");
  await app.button("Reverse").click();
  await library.request("POST", "native/bulk-edits", { ids: [5, 6], addToPool: 1 });
  await app.button("Save the order").click();
  await expect(page.getByRole("alert")).toContainText("changed while you were editing");
  await expect(app.button("Move post 6")).toBeVisible();

  await library.trash(2);
  await library.request("POST", "native/trash/restore", { ids: [4] });
  await app.button("Save the order").click();
  await app.expectPosts([3, 1, 5, 6, 4]);
});

test("a pool's picture is dragged by the picture itself", async ({ app, library }) => {
  await library.addTagged("", "", "");
  await library.addPool("comic", [1, 2, 3]);
  await app.open("pool/1/arrange");
  const pictureOf = (id) => pointOn(app.button(`Move post ${id}`).locator("xpath=../../img"));
  await app.drag(await pictureOf(1), await pictureOf(3));
  await app.button("Save the order").click();
  await app.expectPosts([2, 3, 1]);
});
