import { expect, pointOn, test } from "./support/test.js";

test("a pool is reordered by dragging and by key", async ({ app, library }) => {
  await library.addTagged("", "", "", "");
  await library.addPool("comic", [1, 2, 3, 4]);
  await app.open("pool/1");
  await app.expectAccessible();
  await app.link("Arrange").click();
  await app.drag(
    await pointOn(app.button("Move post 1")),
    await pointOn(app.button("Move post 3")),
  );
  await app.button("Move post 4").press("ArrowLeft");
  await app.button("Take post 2 out").click();
  await app.expectAccessible();
  await app.button("Save the order").click();
  await app.expectPosts([3, 4, 1]);
});

test("a pool is read like a book @firefox", async ({ app, page, library }) => {
  await library.addTagged("", "", "", "");
  await library.addPool("comic", [3, 1, 4, 2]);
  const showing = (...ids) =>
    expect
      .poll(() => page.locator(".spread [alt^=Post]").evaluateAll((all) => all.map((i) => i.alt)))
      .toEqual(ids.map((id) => `Post ${id}`));

  await app.open("pools");
  await app.expectAccessible();
  await page.getByRole("link", { name: /comic/ }).click();
  await app.link("Read").click();
  await showing(3);
  await app.button("Next page").click();
  await showing(1);
  await app.button("Two pages at a time").click();
  await showing(1, 4);
  await app.expectAccessible();
  await app.button("Read from right to left").click();
  await expect(page.locator(".spread")).toHaveAttribute("dir", "rtl");
  await page.keyboard.press("ArrowLeft");
  await showing(2);

  await app.link("Post 2").click();
  await expect(page.getByText("4 / 4")).toBeVisible();
  await app.link("Previous in comic").click();
  await app.expectHeading("Post 4");
});

test("pools are made, edited, merged and deleted", async ({ app, page, library }) => {
  await library.addTagged("", "");
  await library.addPool("first", [1]);
  await app.open("pools");
  await app.button("New pool").click();
  await app.submitDialog("Create", { Name: "second" });
  await app.expectHeading("This pool is empty");
  await app.button("Edit").click();
  await app.submitDialog("Save", { Description: "The *rest*" });
  await expect(page.locator(".markdown em")).toHaveText("rest");

  await app.open("post/2");
  await app.choose("More actions", "Add to a pool");
  await app.field("Pool").fill("sec");
  await page.getByRole("option", { name: /second/ }).click();
  await app.submitDialog("Add");
  await app.link("second").click();
  await app.expectPosts([2]);
  await app.choose("More actions", "Merge");
  await app.submitDialog("Merge", { "Merge into": "first" });
  await app.expectPosts([1, 2]);
  await app.choose("More actions", "Delete");
  await app.submitDialog("Delete");
  await app.expectHeading("No pools yet");
});

test("New pool is offered only to those who can fill it @laptop", async ({ app, library }) => {
  await library.addUser("ann", "regular");
  await app.become("ann");
  await app.open("pools");
  await app.expectHeading("No pools yet");
  await expect(app.button("New pool")).toHaveCount(0);
});
