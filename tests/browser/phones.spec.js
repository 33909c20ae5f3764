import { createHash, randomBytes } from "node:crypto";
import { writeFile } from "node:fs/promises";
import { readFileSync } from "node:fs";
import { picture, pngFile } from "./support/pictures.js";
import { expect, test } from "./support/test.js";

test("a large upload goes on after a lost part and a reload, over plain HTTP too @phone", async ({
  app,
  page,
  library,
}) => {
  await page.addInitScript(() => delete Crypto.prototype.subtle);
  app.expectFailure(/uploads\/part/);
  const bytes = Buffer.concat([picture(1), randomBytes(13 << 20)]);
  // A file this large is slow to pass as a buffer.
  const file = test.info().outputPath("large.png");
  await writeFile(file, bytes);
  let parts = 0;
  await page.route("**/uploads/part", (route) => {
    parts += 1;
    if (parts === 2) return route.abort();
    if (parts !== 4) return route.continue();
  });
  const upload = async () => {
    await app.open("upload");
    await app.field("Choose files").setInputFiles(file);
    await app.button("Upload 1 file").click();
  };
  await upload();
  await expect.poll(() => parts).toBe(4);
  page.removeAllListeners("dialog").on("dialog", (dialog) => dialog.accept());
  await upload();
  await expect(page.getByText("1 done")).toBeVisible();
  // Four parts, and the two that never arrived.
  expect(parts).toBe(6);
  expect((await library.get("api/post/1")).fileSize).toBe(bytes.length);

  const sizes = [0, 55, 56, 64, 1000];
  const hashes = await page.evaluate(async (sizes) => {
    const { sha256Of } = await import(new URL("assets/pages/upload/sha256.js", document.baseURI));
    const hash = (size) => sha256Of(new Blob(["a".repeat(size)]), { onProgress() {} });
    return Promise.all(sizes.map(hash));
  }, sizes);
  expect(hashes).toEqual(
    sizes.map((size) => createHash("sha256").update("a".repeat(size)).digest("hex")),
  );
});

test("choosing the same files again sends only the new one @phone", async ({
  app,
  page,
  library,
}) => {
  await library.addTagged("kept", "deleted");
  await library.trash(2);
  const sent = [];
  page.on("request", (request) => request.url().endsWith("api/uploads") && sent.push(request));
  await app.open("upload");
  await app
    .field("Choose files")
    .setInputFiles([1, 2, 3].map((seed) => pngFile(`${seed}.png`, picture(seed))));
  await app.button("Upload 3 files").click();
  await expect(page.getByText("1 done · 2 not new")).toBeVisible();
  await expect(page.getByText("This file was deleted from the library.")).toBeVisible();
  await app.expectAccessible();
  await app.button("Skip those that are not new").click();
  await expect(page.locator(".transfer")).toHaveCount(1);
  expect([sent.length, await library.search("")]).toEqual([1, [3, 1]]);
});

test("what another app shares waits on the upload page @phone", async ({ app, page, library }) => {
  await app.open("posts");
  /** Posts the form that the manifest describes, as the system does. */
  const share = async ({ pictures = [], text }) => {
    const manifest = document.querySelector("link[rel=manifest]").href;
    const { action, method, enctype, params } = (await (await fetch(manifest)).json()).share_target;
    const target = new URL(action, manifest);
    while (!(await navigator.serviceWorker.getRegistration(target))?.active) {
      await new Promise((resolve) => setTimeout(resolve, 20));
    }
    const files = new DataTransfer();
    for (const bytes of pictures) files.items.add(new File([new Uint8Array(bytes)], "shared.png"));
    const make = (tag, values) => Object.assign(document.createElement(tag), values);
    const form = make("form", { action: target, method, enctype });
    form.append(
      make("input", { name: params.text, value: text }),
      make("input", { type: "file", name: params.files[0].name, files: files.files }),
    );
    document.body.appendChild(form).submit();
  };
  await page.evaluate(share, { pictures: [[...picture(1)], [...picture(2)]], text: "" });
  await app.button("Upload 2 files").click();
  await expect(page.getByText("2 done")).toBeVisible();
  expect(await library.search("file-name:shared*")).toEqual([2, 1]);
  await page.evaluate(share, { text: `Look: ${library.url}far.png` });
  await expect(page.locator(".transfer strong")).toHaveText([`${library.url}far.png`]);
});

test("a selection, a search and a pool download as one ZIP", async ({ app, page, library }) => {
  const files = { "a.png": picture(1), "b.png": picture(2), "c.png": picture(3) };
  await library.command(["import", library.folder("in", files)]);
  await library.addPool("Tale", [3, 1]);
  const saved = async (press) => {
    const [download] = await Promise.all([page.waitForEvent("download"), press()]);
    const names = readFileSync(await download.path(), "latin1").match(/[abc]\.png/g);
    return [download.suggestedFilename(), ...new Set(names)];
  };
  await app.open("pool/1");
  expect(await saved(() => app.choose("More actions", "Download as ZIP"))).toEqual([
    "Tale.zip",
    "c.png",
    "a.png",
  ]);
  await app.open("posts");
  expect(await saved(() => app.choose("More for this search", "Download all as ZIP"))).toEqual([
    "posts.zip",
    "c.png",
    "b.png",
    "a.png",
  ]);
  await app.expectAccessible();
  await app.button("Select posts").click();
  await app.tile(2).click();
  expect(await saved(() => app.button("Download").click())).toEqual(["posts.zip", "b.png"]);
});
