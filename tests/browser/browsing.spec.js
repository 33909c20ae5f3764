import { readFileSync } from "node:fs";
import { picture } from "./support/pictures.js";
import { expect, pointOn, test } from "./support/test.js";

test("a gallery by date has months, jumps to any, and scrolls on both ways", async ({
  app,
  page,
  library,
}) => {
  // Twenty a month for two years, dated by their names. Post 1 is the first of January 2018.
  const files = Array.from({ length: 480 }, (_, at) => {
    const day = new Date(Date.UTC(2018, Math.floor(at / 20), 1 + (at % 20)));
    return [
      `IMG_${day.toISOString().slice(0, 10).replaceAll("-", "")}_120000.png`,
      picture(at + 1, 24 + (at % 5) * 10, 40),
    ];
  });
  await library.command(["import", library.folder("in", Object.fromEntries(files))]);
  await app.open("posts/query=sort:taken");
  const heading = (name) => page.getByRole("heading", { name });
  await expect(heading("December 2019")).toBeInViewport();
  await expect(app.field("Month")).toBeVisible();
  await app.expectAccessible();

  await app.button("December 2019").click();
  await app.button("June 2018", app.dialog).click();
  await expect(heading("June 2018")).toBeInViewport();
  await expect(app.field("Month")).toHaveAttribute("aria-valuetext", "June 2018");
  await app.tile(120).click();
  await app.expectHeading("Post 120");
  await page.goBack();
  await expect(app.tile(120)).toBeInViewport();
  await page.reload();
  await expect(app.tile(120)).toBeInViewport();

  await app.button("Select posts").dispatchEvent("click");
  await app.button("Select all 480").click();
  await app.button("Archive").click();
  await expect(app.toast).toContainText("Archived 480 posts.");
  await expect(app.tile(120)).toBeInViewport();

  const seen = new Set();
  while (!seen.has(480)) {
    for (const id of await app.shownIds()) seen.add(id);
    // The grid draws the new rows with the next frame.
    await page.evaluate(() => {
      scrollBy(0, -1.5 * innerHeight);
      return new Promise(requestAnimationFrame);
    });
  }
  expect([...seen].filter((id) => id > 120)).toHaveLength(360);
  await page.evaluate(() => scrollTo(0, 0));
  await expect(app.field("Month")).toHaveAttribute("aria-valuetext", "December 2019");

  await app.drag(
    await pointOn(app.field("Month"), 0.5, 0.02),
    await pointOn(app.field("Month"), 0.5, 1),
  );
  await expect(heading("January 2018")).toBeInViewport();
});

test("the folder tree is closed at first, and narrows the search", async ({
  app,
  page,
  library,
}) => {
  const files = {
    "2019/Day 1, rain/a.png": picture(1),
    "2019/b.png": picture(2),
    "2020/c.png": picture(3),
  };
  await library.command(["import", library.folder("in", files)]);
  await app.open("posts");
  const showList = async () => app.isPhone && (await app.button("Common tags").click());
  await showList();
  await expect(app.link("2019")).toHaveCount(0);
  await page.locator("summary", { hasText: "Folders" }).click();
  await app.button("Folders in 2019").click();
  await app.link("Day 1, rain").click();
  await app.expectPosts(await library.search("file-name:a.png"));
  await showList();
  await expect(app.link("Day 1, rain")).toHaveAttribute("aria-current", "true");
  await app.expectAccessible();
  await app.link("2020").click();
  await app.expectPosts([3]);
});

test("a folder is added with only some kinds, and as pools @laptop", async ({ app, library }) => {
  const song = readFileSync(new URL("../fixtures/tone.mp3", import.meta.url));
  const folder = library.folder("Tale", { "p1.png": picture(1), "song.mp3": song });
  await app.open("settings/folders");
  await app.button("Add a folder").click();
  await app.field("Sound").uncheck();
  await app.field("Make a pool of each folder").check();
  await app.expectAccessible();
  await app.submitDialog("Add", { Path: folder });
  await expect.poll(() => library.search("pool:Tale")).toEqual([1]);
  expect(await library.search("")).toEqual([1]);
});
