// The user's place in a list outlasts a look at its posts.

import { picture, pngFile } from "./support/pictures.js";
import { expect, test } from "./support/test.js";
import { recordVideo } from "./support/video.js";

const shownIn = (dialog) => dialog.getByAltText(/^Post \d/);

test("Back shows the post that was seen last", async ({ app, page, library }) => {
  await library.importPictures(150);
  await app.open("posts");
  await app.tile(150).click();
  for (let id = 150; id > 110; id -= 1) {
    await app.expectHeading(`Post ${id}`);
    await app.settled();
    await page.keyboard.press("ArrowRight");
  }
  await app.expectHeading("Post 110");
  await page.goBack();
  await expect(app.tile(110)).toBeInViewport();
  await expect(app.tile(110).getByRole("link")).toBeFocused();
});

test("leaving the reader shows the page that was read last @laptop", async ({
  app,
  page,
  library,
}) => {
  await library.importPictures(130);
  await library.addPool(
    "comic",
    Array.from({ length: 130 }, (_, index) => index + 1),
  );
  await app.open("pool/1");
  await app.link("Read").click();
  await expect(page.getByText("1 of 130")).toBeVisible();
  await page.keyboard.press("End");
  await expect(page.getByText("130 of 130")).toBeVisible();
  await page.keyboard.press("Escape");
  await expect(app.tile(130)).toBeInViewport();
});

test("a slideshow starts at the user's place, and Back ends it in the gallery", async ({
  app,
  page,
  library,
}) => {
  await library.importPictures(90);
  await app.open("tags");
  await app.link("Posts").click();
  await expect(app.tile(90)).toBeVisible();
  await page.evaluate(() => scrollTo(0, 700));
  await expect(app.tile(90)).not.toBeInViewport();
  await page.keyboard.press("s");
  await app.button("Pause").click();
  const id = Number(/\d+/.exec(await shownIn(app.dialog).getAttribute("alt")));
  await expect(app.tile(id)).toBeInViewport();

  await page.goBack();
  await expect(app.dialog).toHaveCount(0);
  await expect(app.tile(id)).toBeInViewport();
  await app.settled();
  await page.keyboard.press("s");
  await app.button("End the slideshow").click();
  await expect.poll(() => page.evaluate(() => history.state?.isSlideshow)).toBeFalsy();
  await app.settled();
  await page.goBack();
  await app.expectHeading("Tags");
});

test("a slideshow stops the post's own video @laptop", async ({ app, page, library }) => {
  await library.addPost({ content: await recordVideo(page) });
  await app.open("post/1");
  const video = page.locator("main video");
  await expect(video).toHaveJSProperty("paused", false);
  await app.button("Slideshow").click();
  await expect(app.dialog).toBeVisible();
  await expect(video).toHaveJSProperty("paused", true);
});

test("Esc from a match returns to the search by picture @laptop", async ({
  app,
  page,
  library,
}) => {
  await library.addTagged("cat", "dog");
  await app.open("posts/query=cat");
  await app.link("Search by picture").click();
  await app.field("Choose a picture").setInputFiles(pngFile("copy.png", picture(2, 180, 120)));
  await page.getByRole("link", { name: /alike/ }).click();
  await app.expectHeading("Post 2");
  await page.keyboard.press("Escape");
  await expect(page.getByRole("link", { name: /alike/ })).toBeVisible();
  await page.keyboard.press("Escape");
  await app.expectPosts([1]);
  await expect(app.searchBox).toHaveValue("cat");
});

test("Space turns the reader's page, whatever was clicked last @laptop", async ({
  app,
  page,
  library,
}) => {
  await library.addTagged("", "", "", "", "");
  await library.addPool("comic", [1, 2, 3, 4, 5]);
  await app.open("pool/1/read/2");
  const at = (pages) => expect(page.getByText(`${pages} of 5`, { exact: true })).toBeVisible();
  await app.button("Previous page").click();
  await at("1");
  await page.keyboard.press("Space");
  await at("2");
  await app.button("Two pages at a time").click();
  await at("2–3");
  await page.keyboard.press("Space");
  await at("4–5");
});
