import { readFileSync } from "node:fs";
import { expect, test } from "./support/test.js";

const fixture = (name) => readFileSync(new URL(`../fixtures/${name}`, import.meta.url));

async function add(library, name, bytes = fixture(name)) {
  await library.command(["import", library.folder("in", { [name]: bytes })]);
}

/** The video is gone again within a second, so it leaves a mark that can be waited for. */
async function playMotion(app, page) {
  await page.evaluate(() =>
    document.addEventListener("playing", () => (document.title = "Played"), true),
  );
  await app.button("Play the motion").click();
  await expect(page).toHaveTitle("Played");
}

test("a comic is read page by page, and remembers its page", async ({ app, page, library }) => {
  await add(library, "comic.cbz");
  await app.open("post/1");
  await app.link("Read").click();
  await expect(page.getByText("1 of 3")).toBeVisible();
  await app.button("Next page").click();
  await expect(page.getByText("2 of 3")).toBeVisible();
  await expect(page.locator(".viewer img").last()).toHaveJSProperty("naturalWidth", 64);
  await app.expectAccessible();
  await app.button("Back to the post").click();
  await app.expectHeading("Post 1");
  await page.reload();
  await app.link("Continue at page 2").click();
  await expect(page.getByText("2 of 3")).toBeVisible();
});

test("an ugoira plays", async ({ app, page, library }) => {
  await add(library, "ugoira.zip");
  await app.open("post/1");
  const sources = new Set();
  const picture = page.locator(".viewer img").last();
  const frames = async () => sources.add((await picture.getAttribute("src")).split(".").pop());
  await expect.poll(async () => (await frames()).has("3"), { intervals: [30] }).toBe(true);
});

test("a sound has a player", async ({ app, page, library }) => {
  await add(library, "tone.wav");
  await app.open("post/1");
  await expect(page.locator("audio")).toHaveJSProperty("duration", 1);
  await app.expectAccessible();
});

test("a video that the browser cannot play says why, or is converted", async ({
  app,
  page,
  library,
}) => {
  await add(library, "card.wmv");
  await app.open("post/1");
  await expect(page.getByText(/cannot play this WMV file.*if ffmpeg were installed/)).toBeVisible();
  await expect(app.link("Download the file")).toHaveAttribute("download", "card.wmv");
  await app.expectAccessible();

  test.skip(!library.install("ffmpeg"), "ffmpeg is not installed");
  await page.reload();
  await expect(page.locator("video")).toHaveJSProperty("videoWidth", 64);
  await expect(page.getByText("cannot play")).toHaveCount(0);

  await add(library, "card.flv");
  const { url } = await library.request("POST", "native/shares", { query: "id:2" });
  await app.become(null);
  await app.open(url.slice(url.indexOf("share/")));
  await expect(page.locator("video")).toHaveJSProperty("videoWidth", 64);
});

test("the files of one shot take one tile, which acts for them all", async ({
  app,
  page,
  library,
}) => {
  const shot = {
    "a.dng": fixture("card.dng"),
    "a.jpg": fixture("located.jpg"),
    "a.mp4": fixture("sound.mp4"),
  };
  await app.open("upload");
  await app.field("Choose a folder").setInputFiles(library.folder("in", shot));
  await app.button("Upload 3 files").click();
  await expect(page.getByText("3 done")).toBeVisible();
  await app.open("posts");
  await app.expectPosts([2]);
  await expect(app.tile(2)).toHaveText("RAWLIVE");
  await app.button("Select posts").click();
  await app.tile(2).click();
  await app.button("Archive").click();
  await expect(app.toast).toContainText("Archived 3 posts.");

  await app.open("post/2");
  await expect(app.button("Next post")).toBeDisabled();
  await playMotion(app, page);
  await page.getByRole("link", { name: /^DNG/ }).click();
  await app.expectHeading("Post 1");
  await page.goBack();
  await app.expectHeading("Post 2");
  await app.choose("More actions", "Move to the trash");
  await expect(app.toast).toContainText("Moved post 2 and 2 more files of its shot to the trash.");
  await app.undo("Undone");
  await app.open("posts/query=format:dng,jpg");
  await app.expectPosts([2, 1]);
});

test("a large picture shows a copy, and the original on zoom", async ({ app, page, library }) => {
  await library.addPost({
    content: Buffer.concat([fixture("located.jpg"), Buffer.alloc(700_000)]),
  });
  const fetched = [];
  page.on("request", (request) => fetched.push(request.url()));
  await app.open("post/1");
  const picture = page.getByAltText("Post 1");
  await expect(picture).toHaveAttribute("src", /screen-copies/);
  await expect(picture).toHaveJSProperty("naturalWidth", 64);
  expect(fetched.filter((url) => url.includes("data/posts/"))).toEqual([]);
  await page.keyboard.press("z");
  await expect(picture).toHaveAttribute("src", /data\/posts\//);
});

test("a photograph's camera and place lead to searches", async ({ app, page, library }) => {
  await add(library, "located.jpg");
  for (const name of ["NIKON D70", "Tuscany", "43.4667, 11.8833"]) {
    await app.open("post/1");
    await app.link(name).click();
    await expect(page).toHaveURL(/posts\/query=/);
    await app.expectPosts([1]);
  }
});

test("a motion photo plays, and then shows its picture again", async ({ app, page, library }) => {
  const parts = [fixture("located.jpg"), fixture("sound.mp4"), Buffer.from("SEFT")];
  await add(library, "motion.jpg", Buffer.concat(parts));
  await app.open("post/1");
  await playMotion(app, page);
  await expect(page.locator("video")).toHaveCount(0);
});
