// A merge loses nothing, and can be undone.

import { rmSync } from "node:fs";
import { join } from "node:path";
import { picture } from "./support/pictures.js";
import { expect, test } from "./support/test.js";

test("merged posts keep both texts and the stricter safety, within the search", async ({
  app,
  page,
  library,
}) => {
  await library.addPost({ tags: ["a"], description: "First", safety: "unsafe", source: "one" });
  await library.addPost({ tags: ["a"], description: "Second", source: "two" });
  await app.open("post/1/query=a");
  await app.choose("More actions", "Merge");
  await app.submitDialog("Compare", { "With post number": "2" });
  await expect(app.dialog.locator(".safety")).toHaveText(["Unsafe", "Safe"]);
  await app.expectAccessible();
  await app.submitDialog("Merge");
  await app.expectHeading("Post 2");
  await expect(page).toHaveURL(/post\/2\/query=a$/);
  expect(await library.get("api/post/2")).toMatchObject({
    description: "Second\n\nFirst",
    source: "two\none",
    safety: "unsafe",
  });

  await app.undo("Undone: Merged post 1 into post 2.");
  await app.expectHeading("Post 1");
  expect(await library.get("api/post/2")).toMatchObject({ description: "Second", safety: "safe" });
});

test("a merged tag's description is kept, and undo brings the tag back @laptop", async ({
  app,
  page,
  library,
}) => {
  await library.addTagged("kitten", "cat");
  await library.edit("api/tag/kitten", { description: "A young one" });
  await app.open("tag/kitten");
  await app.choose("More actions", "Merge");
  await app.submitDialog("Merge", { "Merge into": "cat" });
  await app.expectHeading("cat");
  await expect(page.locator(".markdown")).toHaveText("A young one");
  await app.undo("Undone: Merged kitten into cat.");
  await app.expectHeading("kitten");
  await app.expectPosts([1]);
});

test("Keep shows both safeties, and does not recommend an offline post", async ({
  app,
  page,
  library,
}) => {
  const files = { "large.png": picture(1, 300, 200), "other.png": picture(2) };
  const folder = library.folder("photos", files);
  await library.addPost({ content: picture(1, 150, 100), safety: "unsafe" });
  await library.command(["import", "--in-place", folder]);
  rmSync(join(folder, "large.png"));
  await library.command(["import", "--in-place", folder]);
  app.expectFailure(/data\/posts/);
  await app.open("duplicates");
  const offline = page.getByRole("region").filter({ hasText: "300 × 200" });
  await expect(page.locator(".pair-side .safety")).toHaveText(["Unsafe", "Safe"]);
  await expect(offline.locator(".badge", { hasText: "Offline" })).toBeVisible();
  await expect(offline.locator("[data-tone=accent], [data-tone=primary]")).toHaveCount(0);

  await app.button("Keep", offline).click();
  await expect(app.dialog).toContainText("Post 1 has the only file at hand");
  await app.submitDialog("Cancel");
  expect(await library.trashed()).toEqual([]);
});

test("alternates are shown on each other's pages @laptop", async ({ app, page, library }) => {
  await library.addPairs(1);
  await app.open("duplicates");
  await app.button("Alternates").click();
  await app.expectHeading("No duplicates to review");
  await app.open("post/2");
  const alternates = page.locator("section", { hasText: "Alternates" });
  await expect(app.link("Post 1", alternates)).toBeVisible();
});
