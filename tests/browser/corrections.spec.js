import { expect, test } from "./support/test.js";

const details = (library, id) => library.get(`native/post/${id}`);

test("a post is turned with its notes, dated and given stars", async ({ app, page, library }) => {
  await library.addTagged("scan");
  const polygon = [
    [0, 0],
    [0.5, 0],
    [0.5, 0.25],
    [0, 0.25],
  ];
  await library.edit("api/post/1", { notes: [{ polygon, text: "corner" }] });
  await app.open("post/1");
  await app.choose("More actions", "Turn right");
  await expect(page.getByText("160 × 240")).toBeVisible();
  const picture = page.getByAltText("Post 1: scan");
  await expect(picture).toHaveJSProperty("naturalHeight", 240);
  await expect(app.button("Note 1")).toHaveAttribute("style", /left: 75%; top: 0%; width: 25%/);

  await app.button("Edit notes").click();
  await app.button("Note 1").click();
  await page.locator(".notes-editor textarea").fill("edge");
  await app.button("Save", page.locator(".notes-editor")).click();
  await expect
    .poll(async () => (await library.get("api/post/1")).notes)
    .toEqual([{ polygon, text: "edge" }]);
  await expect(page.locator(".notes-editor")).toBeEmpty();

  for (const key of ["]", "]", "4"]) await page.keyboard.press(key);
  await expect(app.button("4 stars")).toHaveAttribute("aria-pressed", "true");
  await expect(app.button("Note 1")).toHaveAttribute("style", /left: 0%; top: 50%/);
  await app.undo("Undone: Gave 4 stars to post 1.");
  await expect(app.button("1 star")).toHaveAttribute("aria-pressed", "false");

  await page.keyboard.press("D");
  await app.expectAccessible();
  await app.submitDialog("Apply", { Date: "1974-8" });
  await expect(page.getByText("August 1974", { exact: true })).toBeVisible();
  expect(await details(library, 1)).toMatchObject({ turn: "left", stars: 0 });
});

test("a selection is turned, shifted, starred and favoured", async ({ app, page, library }) => {
  await library.addTagged("a", "a", "b");
  await library.request("POST", "native/bulk-edits", { query: "", taken: "2020-01-01 01:00" });
  await app.open("posts/query=a");
  const selectAll = async () => {
    await app.button("Select posts").click();
    await app.button("Select all 2").click();
  };

  await selectAll();
  await app.expectAccessible();
  await app.choose("Correct", "Turn left");
  await expect(app.tile(1).locator("img")).toHaveJSProperty("naturalHeight", 240);
  await app.choose("Correct", "Date taken");
  await app.submitDialog("Apply", { Change: "Shift earlier", By: "2 hours" });
  expect(await library.search("taken:2019-12-31 height:240")).toEqual([2, 1]);

  await selectAll();
  await page.keyboard.press("5");
  await expect(app.toast).toContainText("Gave 5 stars to 2 posts.");
  for (const report of ["Added 2 posts to", "Took 2 posts off"]) {
    await expect(page.locator(".selection-bar")).toBeHidden();
    await selectAll();
    await app.button("Favourite").click();
    await expect(app.toast).toContainText(report);
  }
  await app.undo("Undone");
  expect(await library.search("stars:5 special:fav")).toEqual([2, 1]);
});

test("the inbox is limited to a search, and skips no post that is left", async ({
  app,
  page,
  library,
}) => {
  await library.addTagged("cat", "cat", "cat", "dog");
  await app.open("inbox");
  const limit = app.field("Limit the inbox to a search");
  await limit.fill("cat stars:0 ");
  await limit.press("Enter");
  await expect(page.getByText("1 of 3")).toBeVisible();
  await app.expectAccessible();

  await page.getByTitle("Favourite").click();
  await app.button("Sketchy").click();
  await app.field("Add tags").press("Alt+Shift+Digit3");
  await expect(app.button("3 stars")).toHaveAttribute("aria-pressed", "true");
  expect(await details(library, 3)).toMatchObject({ favorite: true, safety: "sketchy", stars: 3 });
  await app.button("Next post").click();
  for (const id of [2, 1]) {
    await expect(app.link(`Post ${id}`)).toBeVisible();
    await app.button("Archive").click();
  }
  await app.expectHeading("Nothing in the inbox matches");
  expect(await library.search("special:inbox")).toEqual([4, 3]);
});
