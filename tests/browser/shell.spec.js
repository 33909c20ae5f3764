import { expect, test } from "./support/test.js";

test("the keyboard alone searches, opens, tags and selects @laptop", async ({
  app,
  page,
  library,
}) => {
  await library.addTagged("cat", "cat", "dog");
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  await app.open("posts");
  await press("?");
  await expect(app.dialog).toContainText("Select all that match");
  await app.expectAccessible();
  await press("Escape");
  await expect(app.dialog).toHaveCount(0);

  await page.keyboard.type("/cat\n");
  await app.expectPosts([2, 1]);
  await press("ArrowRight", "ArrowRight", "Enter");
  await app.expectHeading("Post 1");
  await page.keyboard.type("tsofa\n");
  await expect(app.link("sofa")).toBeVisible();
  await press("Escape", "n", "Enter");
  await page.keyboard.type("A note");
  await press("Control+Enter");
  await expect(app.field("Note text")).toHaveCount(0);
  expect((await library.get("api/post/1")).notes).toMatchObject([{ text: "A note" }]);

  await press("Escape");
  await expect(app.tile(1).getByRole("link")).toBeFocused();
  await press("x", "Delete");
  await app.expectPosts([2]);
  await press("u");
  await app.expectPosts([2, 1]);
  await press("g", "t");
  await app.expectHeading("Tags");
});

test("a key pressed just as a dialog closes reaches the page @laptop", async ({ app, page }) => {
  await app.open("posts");
  await page.keyboard.press("?");
  await app.dialog.evaluate((dialog) => {
    const focused = dialog.ownerDocument.activeElement;
    dialog.close();
    focused.dispatchEvent(new KeyboardEvent("keydown", { key: "/", bubbles: true }));
  });
  await expect(page.getByRole("combobox", { name: "Search posts" })).toBeFocused();
});

test("an action that fails is reported", async ({ app, page, library }) => {
  await library.addTagged("cat");
  await app.open("post/1");
  app.expectFailure(/bulk-edits/);
  await page.route("**/bulk-edits", (route) => route.fulfill({ status: 502, body: "Bad Gateway" }));
  await app.button("Favourite 0").click();
  await expect(page.getByRole("alert")).toContainText("502");
  await expect(app.button("Favourite 0")).toHaveAttribute("aria-pressed", "false");
});

test("it can be installed to a home screen @phone", async ({ app, page, library }) => {
  await app.open("posts");
  const session = await page.context().newCDPSession(page);
  const { manifest, errors } = await session.send("Page.getAppManifest");
  expect(errors).toEqual([]);
  expect(manifest).toMatchObject({ startUrl: library.url, scope: library.url });

  // The tests' browser windows are private ones, from which nothing is installed.
  const { installabilityErrors } = await session.send("Page.getInstallabilityErrors");
  expect(installabilityErrors.filter(({ errorId }) => errorId !== "in-incognito")).toEqual([]);
});
