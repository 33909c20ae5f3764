import { expect, test } from "./support/test.js";

const type = (library, ids, addTags) =>
  library.request("POST", "native/bulk-edits", { ids, addTags });
const tagNames = async (library, query = "") =>
  (await library.get(`native/tags/names?query=${query}`)).results;

test("selected tags are moved, merged, implied and deleted, each with Undo", async ({
  app,
  page,
  library,
}) => {
  await library.addTagged("cat dog", "cats", "catalogue");
  await type(library, [1], ["species:fox"]);
  await app.open("tags");
  const act = (label) => app.button(label, page.getByRole("group", { name: "Selection" })).click();
  const tick = async (...names) => {
    for (const name of names) await app.field(`Select ${name}`).check();
  };

  await app.field("Filter tags").pressSequentially("cat");
  await expect(page.getByText("3 tags", { exact: true })).toBeVisible();
  await expect(app.field("Filter tags")).toBeFocused();
  await expect(page).toHaveURL(/query=cat$/);
  await tick("cat");
  await app.expectAccessible();
  await act("Select all 3");
  await expect(page.getByText("3 selected")).toBeVisible();
  await act("Category");
  await app.submitDialog("Move", { Category: "species" });
  expect(await tagNames(library, "category:species")).toEqual(["cat", "catalogue", "cats", "fox"]);
  await app.undo("Undone: Moved 3 tags to species.");
  expect(await tagNames(library, "category:species")).toEqual(["fox"]);

  await tick("cat", "cats");
  await act("Merge");
  await app.submitDialog("Merge", { "Merge into": "cat" });
  await expect(app.field("Select cats")).toHaveCount(0);
  expect(await library.search("cat")).toEqual([2, 1]);
  await app.undo("Undone: Merged 1 tag into cat.");

  await tick("cat", "cats");
  await act("Imply");
  await app.submitDialog("Apply", { Implies: "animal" });
  expect(await library.search("animal")).toEqual([2, 1]);
  await app.undo("Undone: Let 2 tags imply animal.");
  expect(await library.search("animal")).toEqual([]);

  for (const key of ["f", "ArrowDown", "x", "ArrowDown", "ArrowDown", "X", "Delete"]) {
    await page.keyboard.press(key);
  }
  await app.submitDialog("Delete");
  await app.expectHeading("Nothing found");
  await app.undo("Undone: Deleted 3 tags.");
  expect(await library.tagsOf(1)).toEqual(["cat", "dog", "fox"]);
});

test("a late reply to an earlier filter leaves the ticks on their rows @laptop", async ({
  app,
  page,
  library,
}) => {
  await library.addTagged("cat dog");
  await app.open("tags");
  const forCat = /native\/tags\?.*cat/;
  const release = await app.stall(forCat);
  await Promise.all([page.waitForRequest(forCat), app.field("Filter tags").fill("cat")]);
  await app.field("Filter tags").fill("dog");
  await expect(app.field("Select cat")).toHaveCount(0);
  const late = page.waitForResponse(forCat);
  release();
  await (await late).finished();

  await app.field("Select dog").check();
  await app.button("Delete").click();
  await expect(app.dialog).toContainText("Delete dog?");
});

test("tags are shown as twins, as a tree and as covers, and categories merge", async ({
  app,
  page,
  library,
}) => {
  await library.addTagged("long_hair kitten", "long_hair", "longhair");
  await type(library, [1], ["artist:ada", "studio:bo"]);
  await library.edit("api/tag/kitten", { implications: ["cat"] });
  await library.edit("api/tag/cat", { implications: ["animal"] });
  await app.open("tags");
  await app.link("Twins").click();
  await expect(page.getByText("1 pair", { exact: true })).toBeVisible();
  await app.expectAccessible();
  await app.button("Merge longhair into long_hair").click();
  await app.expectHeading("No twins");

  await app.link("Implications").click();
  await expect(page.locator(".tag-tree a.strong")).toHaveText(["animal", "cat", "kitten"]);
  await app.expectAccessible();
  await app.button("Tags that imply cat").click();
  await expect(app.link("kitten")).toBeHidden();

  await app.open("tag-categories");
  await app.choose("Actions for studio", "Merge");
  await app.submitDialog("Merge", { "Merge into": "artist" });
  await expect(app.button("Actions for studio")).toHaveCount(0);
  await app.choose("Actions for artist", "Covers");
  await expect(page.locator(".cover-card:has(img) strong")).toHaveText(["ada", "bo"]);
  await app.expectAccessible();
  await app.link("bo 1 post").click();
  await app.expectPosts([1]);
});

test("who is in a post comes before its general tags, and favourites get a tab @laptop", async ({
  app,
  page,
  library,
}) => {
  const general = Array.from({ length: 45 }, (_, index) => `t${index}`).join(" ");
  await library.addTagged(`${general} page:10 animal`, `${general} page:9 cat`);
  await library.edit("api/tag/cat", { implications: ["animal"] });
  await type(library, [1], ["meta:scan", "series:north", "artist:ada", "person:ann"]);
  await library.addPool("summer_holiday", [1]);
  await app.open("posts");
  await expect(app.link("ada")).toBeInViewport();
  await expect(app.link("Favourites")).toHaveCount(0);
  await app.field("Order").selectOption("Page number");
  await expect(page).toHaveURL(/sort:page$/);
  await app.expectPosts([2, 1]);

  await app.open("post/1");
  await expect(page.locator(".post-tags h3")).toHaveText([
    "artist",
    "person",
    "series",
    "Tags",
    "meta",
  ]);
  await expect(page.locator(".post-tags li", { hasText: "animal" })).toHaveText("animal2");
  await page.keyboard.press("f");
  await expect(page.locator(".favorite")).toHaveAttribute("aria-pressed", "true");
  await app.link("summer holiday").click();
  await app.expectHeading("summer holiday");
  await app.link("Posts").click();
  await app.link("Favourites").click();
  await app.expectPosts([1]);
});

test("completions leave a dialog's buttons free", async ({ app, page, library }) => {
  await library.addTagged(Array.from({ length: 12 }, (_, index) => `cat${index}`).join(" "));
  await app.open("posts");
  for (const key of ["x", "t"]) await page.keyboard.press(key);
  for (const label of ["Add tags", "Remove tags"]) {
    await app.field(label).fill("cat");
    await expect(app.dialog.getByRole("option")).toHaveCount(10);
    await app.button("Apply").click({ trial: true, timeout: 5000 });
    await app.field(label).fill("");
  }
});
