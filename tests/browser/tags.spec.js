import { expect, test } from "./support/test.js";

test("a tag gets aliases, implications and a new category", async ({ app, page, library }) => {
  await library.addTagged("cat", "dog");
  await app.open("tags");
  await app.expectAccessible();
  await app.link("Categories").click();
  await app.button("New category").click();
  await app.submitDialog("Create", { Name: "species", Colour: "#ffff00" });
  await expect(page.getByText("species")).toHaveCSS("--category", "#ffff00");
  await app.expectAccessible();

  await app.link("Tags").click();
  await app.field("Filter tags").fill("ca");
  await page.keyboard.press("Enter");
  await expect(app.link("dog")).toHaveCount(0);
  await app.link("cat").click();
  await app.button("Edit").click();
  await app.expectAccessible();
  await app.submitDialog("Save", { Aliases: "kitten", Category: "species", Implies: "animal" });
  await expect(page.getByText("species category")).toBeVisible();
  expect(await library.search("kitten animal")).toEqual([1]);

  await app.link("animal").click();
  await app.expectHeading("animal");
  await app.expectPosts([1]);
  await app.expectAccessible();
  app.expectFailure(/api\/tag\/animal/);
  await app.button("Edit").click();
  await app.field("Implies").fill("cat ");
  await app.button("Save").click();
  await expect(app.dialog.getByRole("alert")).toBeVisible();
  await expect(app.button("Remove cat")).toBeVisible();
});

test("tags are made, merged and deleted", async ({ app, page, library }) => {
  await library.addTagged("puppy", "dog");
  await app.open("tag/puppy");
  await app.choose("More actions", "Merge");
  await app.submitDialog("Merge", { "Merge into": "dog" });
  await app.expectHeading("dog");
  await app.expectPosts([2, 1]);
  expect((await library.get("api/tag/dog")).names).toEqual(["dog", "puppy"]);

  await app.link("Tags").click();
  await app.button("New tag").click();
  await app.submitDialog("Create", { Name: "bird" });
  await app.expectHeading("bird");
  await app.choose("More actions", "Delete");
  await app.submitDialog("Delete");
  await expect(page.getByText("1 tag", { exact: true })).toBeVisible();
});

test("a long list has pages with addresses of their own @laptop", async ({
  app,
  page,
  library,
}) => {
  await library.addTagged(Array.from({ length: 60 }, (_, index) => `t${index + 10}`).join(" "));
  await app.open("tags");
  await app.field("Order").selectOption("By name");
  await expect(page).toHaveURL(/sort:name/);
  await app.link("Next").click();
  await page.reload();
  await expect(page.getByText("49–60 of 60")).toBeVisible();
  await expect(page.getByRole("row").last()).toContainText("t69");
});

test("an implied tag counts the posts that a search for it finds", async ({
  app,
  page,
  library,
}) => {
  await library.addTagged("cat", "cat", "cat", "dog animal");
  await library.edit("api/tag/cat", { implications: ["animal"] });
  await app.open("tags");
  await expect(page.getByRole("row").nth(1)).toHaveText(/^animal.*4$/);
  await app.searchBox.fill("ani");
  await expect(page.getByRole("option", { name: "animal 4" })).toBeVisible();
  await app.open("tag/animal");
  await app.choose("More actions", "Delete");
  await expect(app.dialog).toContainText("It is on 4 posts, 3 of them through tags that imply it.");
});

test("a list's Order menu shows a sort that was typed @laptop", async ({ app, page, library }) => {
  await library.addTagged("a b");
  await app.open("tags/query=-sort:name");
  await expect(app.field("Order").locator(":checked")).toHaveText("-name");
  await app.field("Order").selectOption("By name");
  await expect(page).toHaveURL(/query=sort:name$/);
});
