import { PASSWORD } from "./support/library.js";
import { expect, test } from "./support/test.js";

const addUser = (library, name, role) =>
  library.request("POST", "native/users", { name, role, password: PASSWORD });

test("a user is added with a role and a previewed limit, and sees only that", async ({
  app,
  page,
  library,
}) => {
  await library.addTagged("family", "work", "family");
  await app.open("users");
  await app.button("New user").click();
  await app.field("Name").fill("gran");
  await page.getByRole("radio", { name: /^Viewer Looks at posts/ }).check();
  await app.field("Sees only").fill("family");
  await expect(app.dialog).toContainText("That is 2 posts now.");
  await app.expectAccessible();
  await app.submitDialog("Create", { Password: PASSWORD, "Password again": PASSWORD });
  await expect(app.field("Role of gran")).toHaveValue("viewer");
  await app.expectAccessible();

  await app.button("What gran sees: family or uploader:gran").click();
  await expect(app.field("Sees only")).toHaveValue("family");
  await app.submitDialog("Save", { "Sees only": "family -id:1" });

  await app.become("gran");
  await app.open("posts");
  await app.expectPosts([3]);
  app.expectFailure(/post\/2/);
  await app.open("post/2");
  await app.expectHeading("Not found");
  await app.open("pools");
  await app.expectHeading("Pools");
});

test("a link shows a pool to a guest until it is removed", async ({ app, page, library }) => {
  await library.addTagged("a", "b", "c");
  await library.addPool("summer_trip", [3, 1]);
  await app.open("pool/1");
  await app.choose("More actions", "Share");
  await expect(app.dialog).toContainText("That is 2 posts now.");
  await app.submitDialog("Make the link");
  const link = (await app.field("Link").inputValue()).replace(library.url, "");

  await app.become(null);
  await app.open(link);
  await app.expectHeading("summer trip");
  await app.expectPosts([3, 1]);
  await app.expectAccessible();
  const [zip] = await Promise.all([
    page.waitForEvent("download"),
    app.link("Download all").click(),
  ]);
  expect([zip.suggestedFilename(), await zip.failure()]).toEqual(["summer trip.zip", null]);
  await app.tile(3).click();
  await app.button("Next").click();
  await app.expectHeading("2 of 2");
  await page.reload();
  const [file] = await Promise.all([page.waitForEvent("download"), app.link("Download").click()]);
  expect(file.suggestedFilename()).toBe("1.jpg");
  await app.expectAccessible();
  await page.goBack();
  await app.expectPosts([3, 1]);

  await app.become("admin");
  await app.open("shares");
  await app.expectAccessible();
  await app.button("Remove the link to summer trip").click();
  await app.submitDialog("Remove");
  await app.expectHeading("No links yet");
  app.expectFailure(/native\/shared/);
  await app.open(link);
  await app.expectHeading("This link has ended");
});

test(
  "a link to a search leaves out what the switches hide",
  { tag: "@laptop" },
  async ({ app, library }) => {
    for (const safety of ["safe", "unsafe", "safe"]) await library.addPost({ safety });
    await app.open("posts");
    await app.button("Unsafe").click();
    await app.expectPosts([3, 1]);
    await app.choose("More for this search", "Share");
    await app.submitDialog("Make the link");
    await expect(app.dialog).toContainText("It shows 2 posts now");
  },
);

test("a blacklist hides or blurs, can be lifted, and is kept with the theme", async ({
  app,
  page,
  library,
}) => {
  await library.addTagged("cat", "spider");
  await app.open("posts");
  await app.choose("Account", "Preferences");
  await app.field("Theme").selectOption("Light");
  await app.field("Blacklist").fill("spider");
  await app.button("Save").click();
  await expect(app.toast).toContainText("Saved");

  await app.become("admin");
  await app.open("posts");
  await app.expectPosts([1]);
  await expect(page.locator("html")).toHaveCSS("color-scheme", "light");
  await app.search("spider");
  await app.expectHeading("Nothing to show");
  await app.button("Lift the blacklist for a moment", page.locator(".empty-state")).click();
  await app.expectPosts([2]);

  await app.open("preferences");
  await app.field("Blacklisted posts are").selectOption("Blurred");
  await app.button("Save").click();
  await expect(app.toast).toContainText("Saved");
  await app.open("posts");
  await expect(app.tile(2).locator("img")).toHaveCSS("filter", /blur/);
  await expect(app.tile(1).locator("img")).toHaveCSS("filter", "none");
  await app.tile(2).click();
  await expect(page.locator(".viewer-frame")).toHaveCSS("filter", /blur/);
  await app.button("On your blacklist. Show it").click();
  await expect(page.locator(".viewer-frame")).toHaveCSS("filter", "none");
});

test(
  "a contributor is offered changes to their own posts alone",
  { tag: "@laptop" },
  async ({ app, library }) => {
    await library.addTagged("owners", "mine");
    await addUser(library, "teen", "contributor");
    await app.become("teen");
    await library.addPost({}, "teen");

    await library.request("POST", "native/bulk-edits", { ids: [1], stars: 3 });
    await app.open("post/1");
    await expect(app.button("3 stars")).toBeDisabled();
    await expect(app.button("Edit details")).toHaveCount(0);
    await app.open("post/3");
    await expect(app.button("Edit details")).toBeVisible();
    // The post's file addresses end with each change, and a picture may be on its way.
    app.expectFailure(/data\/[a-z-]+\/3_/);
    await app.choose("More actions", "Make private");
    await expect(app.toast).toContainText("Only you see 1 post now.");
    expect(await library.search("")).toEqual([2, 1]);
    await app.undo("Undone");
    expect(await library.search("")).toEqual([3, 2, 1]);
    await app.choose("More actions", "Move to the trash");
    await expect.poll(() => library.trashed()).toEqual([3]);
  },
);

test(
  "a viewer makes favourites of a selection",
  { tag: "@laptop" },
  async ({ app, page, library }) => {
    await library.addTagged("a", "b");
    await addUser(library, "gran", "viewer");
    await app.become("gran");
    await app.open("posts");
    await app.expectPosts([2, 1]);
    await page.keyboard.press("A");
    await app.button("Favourite").click();
    await expect(app.toast).toContainText("Added 2 posts to your favourites.");
  },
);
