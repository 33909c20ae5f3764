import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { picture, pngFile } from "./support/pictures.js";
import { expect, pointOn, test } from "./support/test.js";

const rowOf = (page, name) => page.getByRole("listitem").filter({ hasText: name });

test("a folder brings its sidecars, with tags for all and for each", async ({
  app,
  page,
  library,
}) => {
  const folder = library.folder("trip", {
    "p10.png": picture(1),
    "p2.png": picture(2),
    "p2.png.txt": "from sidecar\n",
    "._p2.png": "litter",
  });
  await app.open("upload");
  if (app.isPhone) {
    await app.field("Choose a folder").setInputFiles(folder);
  } else {
    const session = await page.context().newCDPSession(page);
    const data = { items: [], files: [folder], dragOperationsMask: 1 };
    const point = await pointOn(page.locator(".file-drop"));
    for (const type of ["dragEnter", "dragOver", "drop"]) {
      await session.send("Input.dispatchDragEvent", { type, data, ...point });
    }
  }
  await expect(rowOf(page, "trip/p2.png")).toContainText("1 sidecar");
  await app.field("Tags for trip/p10.png").fill("own");
  await app.field("Tags for all").fill("shared ");
  await app.field("Make tags of folder names").check();
  await app.expectAccessible();
  await app.button("Upload 2 files").click();

  await expect(page.getByText("2 done")).toBeVisible();
  expect(await library.tagsOf(1)).toEqual(["from_sidecar", "shared", "trip"]);
  expect(await library.tagsOf(2)).toEqual(["own", "shared", "trip"]);
});

test("exact and similar duplicates wait for a decision @firefox", async ({
  app,
  page,
  library,
}) => {
  await library.addTagged("first", "second");
  await app.open("upload");
  const files = [pngFile("exact.png", picture(1)), pngFile("alike.png", picture(2, 180, 120))];
  await app.field("Choose files").setInputFiles(files);
  await app.field("Tags for all").fill("again ");
  await app.button("Upload 2 files").click();

  await expect(app.link("Post 1", rowOf(page, "exact.png"))).toBeVisible();
  await expect(app.link("Post 2", rowOf(page, "alike.png"))).toBeVisible();
  await app.expectAccessible();
  expect(await library.search("")).toEqual([2, 1]);

  await app.button("Add the tags to it").click();
  await app.button("Upload anyway").click();
  await expect(page.getByText("2 done")).toBeVisible();
  expect(await library.search("again")).toEqual([3, 1]);
});

test("a failure is shown, stops no other file, and can be retried", async ({
  app,
  page,
  library,
}) => {
  app.expectFailure(/uploads|reverse-search/);
  await app.open("upload");
  let release;
  const held = new Promise((resolve) => (release = resolve));
  await page.route("**/api/uploads", (route) => held.then(() => route.abort()), { times: 1 });
  const files = [
    pngFile("a.png", picture(1)),
    pngFile("b.png", Buffer.from("not a picture")),
    pngFile("c.png", picture(2)),
  ];
  await app.field("Choose files").setInputFiles(files);
  await app.field("Tags for a.png").fill("kept");
  await app.button("Upload 3 files").click();
  await expect(rowOf(page, "a.png").getByRole("progressbar")).toBeVisible();
  release();

  await expect(page.getByText("1 done · 2 failed")).toBeVisible();
  await expect(rowOf(page, "a.png")).toContainText("cannot be reached");
  await app.button("Retry", rowOf(page, "a.png")).click();
  await expect(page.getByText("2 done · 1 failed")).toBeVisible();
  expect(await library.tagsOf(2)).toEqual(["kept"]);
});

test("a picture and a link can be pasted @laptop", async ({ app, page, library }) => {
  const site = createServer((_, reply) => reply.end(picture(2)));
  await once(site.listen(0, "127.0.0.1").unref(), "listening");
  const url = `http://127.0.0.1:${site.address().port}/far.png`;
  writeFileSync(join(library.data, "config.toml"), '[downloader]\nallow = ["127.0.0.1/32"]\n');
  await library.restart();
  await app.become("admin");
  await app.open("upload");

  const paste = ({ bytes, text }) => {
    const clipboardData = new DataTransfer();
    if (text) clipboardData.setData("text/plain", text);
    else clipboardData.items.add(new File([new Uint8Array(bytes)], "image.png"));
    document.body.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
  };
  await page.evaluate(paste, { bytes: [...picture(1)] });
  await expect(rowOf(page, "image.png")).toBeVisible();
  await page.evaluate(paste, { text: url });
  await app.button("Upload 2 files").click();
  await expect(page.getByText("2 done")).toBeVisible();
  expect((await library.get("api/post/2")).source).toBe(url);
  site.close();
});

test("a file that is cut short is not reported as a success @laptop", async ({
  app,
  page,
  library,
}) => {
  await app.open("upload");
  app.expectFailure(/native\/uploads/);
  const jpeg = await page.screenshot({ type: "jpeg" });
  const files = [
    pngFile("a.jpg", jpeg.subarray(0, jpeg.indexOf("\xff\xda", 0, "latin1"))),
    pngFile("b.jpg", jpeg.subarray(0, -2000)),
  ];
  await app.field("Choose files").setInputFiles(files);
  await app.button("Upload 2 files").click();
  await expect(page.getByText("1 done · 1 with warnings · 1 failed")).toBeVisible();
  for (const name of ["a.jpg", "b.jpg"]) {
    await expect(rowOf(page, name).getByRole("alert")).toContainText("cut short");
  }
  await expect(page.locator(".success")).toHaveCount(0);
  expect(await library.search("")).toEqual([1]);
});

test("adding the tags to a post never makes it safer @laptop", async ({ app, page, library }) => {
  await library.addPost({ safety: "unsafe" });
  await app.open("upload");
  await app.field("Choose files").setInputFiles(pngFile("a.png", picture(1)));
  await app.field("Tags for all").fill("again");
  await app.field("Safety").selectOption("Safe");
  await app.button("Upload 1 file").click();
  await app.button("Add the tags to it").click();
  await expect(page.getByText("1 done")).toBeVisible();
  expect(await library.search("again safety:unsafe")).toEqual([1]);
});
