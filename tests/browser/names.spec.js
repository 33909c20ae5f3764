import { join } from "node:path";
import { picture, pngFile } from "./support/pictures.js";
import { expect, test } from "./support/test.js";

const chipsOf = (page) => page.locator(".tag-input .chip");

test("a tag box shows what it will make, and commas divide names of several words", async ({
  app,
  page,
  library,
}) => {
  await library.addTagged("", "beach");
  await app.open("post/1");
  await app.field("Add tags").pressSequentially("summer holiday, Beach, artist: bob, ..");
  await expect(chipsOf(page)).toHaveText([
    /^summer_holiday\s*new$/,
    "beach",
    /^bob\s*new artist$/,
    /^\.\.\s*not a name$/,
  ]);
  await app.expectAccessible();
  await app.field("Add tags").fill("summer holiday, Beach, artist: bob");
  await page.keyboard.press("Enter");
  await expect.poll(() => library.tagsOf(1)).toEqual(["beach", "bob", "summer_holiday"]);
  expect((await library.get("api/tag/bob")).category).toBe("artist");
  await expect(chipsOf(page)).toHaveCount(0);
});

test("a comma that is part of a name stays in it @laptop", async ({ app, page, library }) => {
  await library.addTagged("", "a,b holiday,");
  await app.open("post/1");
  await app.field("Add tags").fill("a,b 10,000_years tokyo,_japan");
  await expect(chipsOf(page)).toHaveText(["a,b", /^10,000_years/, /^tokyo,_japan/]);
  await app.field("Add tags").fill("summer holiday, c,d");
  await expect(chipsOf(page)).toHaveText([/^summer_holiday/, /^c/, /^d/]);
});

test("a form's tag field reads names the same way, and removes by category @laptop", async ({
  app,
  page,
  library,
}) => {
  await library.command([
    "import",
    library.folder("in", { "a.png": picture(1), "a.png.txt": "artist:ada_lune" }),
  ]);
  await app.open("posts");
  await app.button("Select posts").click();
  await app.tile(1).click();
  await app.button("Tags").click();
  await app.field("Add tags").pressSequentially("summer holiday, new york");
  await app.field("Remove tags").pressSequentially("artist:ad");
  await expect(page.getByRole("option", { name: "ada_lune 1" })).toBeVisible();
  await expect(chipsOf(page).last()).toContainText("no such tag");
  await app.submitDialog("Apply", { "Remove tags": "artist:ada_lune" });
  expect(await library.tagsOf(1)).toEqual(["new_york", "summer_holiday"]);
});

test("a new pool or tag gets one name, however many words it has", async ({ app, library }) => {
  await app.open("pools");
  await app.button("New pool").click();
  await app.field("Name").fill("My summer trip");
  await expect(app.dialog).toContainText("Saved as My_summer_trip");
  await app.submitDialog("Create", { Aliases: "July 2019, cornwall" });
  expect((await library.get("api/pool/1")).names).toEqual([
    "My_summer_trip",
    "July_2019",
    "cornwall",
  ]);

  await app.open("tags");
  await app.button("New tag").click();
  await app.field("Name").fill("character:mira vale");
  await expect(app.dialog).toContainText("Saved as mira_vale in the category character");
  await app.submitDialog("Create", { Implies: "series:north" });
  expect(await library.get("api/tag/mira_vale")).toMatchObject({
    names: ["mira_vale"],
    category: "character",
    implications: [{ names: ["north"], category: "series" }],
  });
});

test("the list of tags is filtered by a category and a name @laptop", async ({
  app,
  page,
  library,
}) => {
  await library.addTagged("adam re:ada");
  await library.request("POST", "native/tags", { names: ["artist:ada_lune"] });
  const names = page.locator("tbody .strong");
  await app.open("tags/query=artist:ada");
  await expect(names).toHaveText(["ada_lune"]);
  await app.open("tags/query=re:a");
  await expect(names).toHaveText(["re:ada"]);
});

test("a saved search follows a tag that is renamed @laptop", async ({ app, library }) => {
  await library.addTagged("cat", "dog");
  await library.request("POST", "native/saved-searches", { name: "Cats", query: "cat" });
  await app.open("tag/cat");
  await app.button("Edit").click();
  await app.submitDialog("Save", { Name: "house cat" });
  await app.expectHeading("house_cat");
  await app.link("Posts").click();
  await app.link("Cats").click();
  await app.expectPosts([1]);
});

test("names that start like a sign or an escape are completed @laptop", async ({
  app,
  page,
  library,
}) => {
  const typed = { "-_-": "-_", "\\o/": "\\o", "~tilde": "~t", "a,b": "a,b" };
  await library.addTagged(...Object.keys(typed), "");
  await app.open("posts");
  const option = (name) => page.getByRole("option", { name: `${name} 1`, exact: true });
  for (const [index, [name, start]] of Object.entries(typed).entries()) {
    await app.searchBox.fill(start);
    await option(name).click();
    await app.searchBox.press("Enter");
    await app.expectPosts([index + 1]);
  }
  await app.searchBox.fill("-\\o");
  await option("\\o/").click();
  await app.searchBox.press("Enter");
  await app.expectPosts([5, 4, 3, 1]);

  await app.open("post/5");
  for (const [name, start] of Object.entries(typed)) {
    await app.field("Add tags").fill(start);
    await option(name).click();
    await expect(app.link(name)).toBeVisible();
  }
  expect(await library.tagsOf(5)).toEqual(Object.keys(typed).sort());
});

test("a folder's path may have stray spaces, and a wrong one is explained @laptop", async ({
  app,
  library,
}) => {
  const folder = library.folder("photos", { "a.png": picture(1) });
  app.expectFailure(/native\/folders/);
  await app.open("settings/folders");
  await app.button("Add a folder").click();
  await app.field("Path").fill(join(folder, "none"));
  await app.button("Add", app.dialog).click();
  await expect(app.dialog.getByRole("alert")).toContainText("there is no such folder");
  await app.submitDialog("Add", { Path: `${folder} ` });
  await expect.poll(() => library.search("")).toEqual([1]);
});

test("a sidecar is paired with its picture, whichever is chosen first", async ({
  app,
  page,
  library,
}) => {
  const sidecar = (name, text) => ({ name, mimeType: "text/plain", buffer: Buffer.from(text) });
  const choose = (...files) => app.field("Choose files").setInputFiles(files);
  await app.open("upload");
  await choose(pngFile("a.png", picture(1)), sidecar("b.txt", "early"));
  await expect(page.getByText("No picture yet for 1 sidecar: b.txt")).toBeVisible();
  await app.expectAccessible();
  await choose(
    sidecar("a.png.txt", "late"),
    pngFile("b.png", picture(2)),
    pngFile("c.png", picture(3)),
  );
  await expect(page.getByText("No picture yet")).toHaveCount(0);
  await app.button("Upload 3 files").click();
  await expect(page.getByText("3 done")).toBeVisible();

  await choose(sidecar("c.png.txt", "last"));
  await app.button("Upload 1 file").click();
  await expect(page.getByText("Updated post 3")).toBeVisible();
  const tags = await Promise.all([1, 2, 3].map((id) => library.tagsOf(id)));
  expect(tags).toEqual([["late"], ["early"], ["last"]]);
});
