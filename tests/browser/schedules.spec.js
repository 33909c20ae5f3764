import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { picture } from "./support/pictures.js";
import { expect, test } from "./support/test.js";

/** A post as Danbooru's API has it. */
const post = (id) => ({
  id,
  file_url: `/${id}.png`,
  created_at: "2020-01-01T00:00:00.000Z",
  tag_string: "harbour",
  tag_string_general: "harbour",
  tag_string_artist: "",
  tag_string_character: "",
  tag_string_copyright: "",
  tag_string_meta: "",
});

test("a gallery comes in by its link, and then by a subscription", async ({
  app,
  page,
  library,
}) => {
  test.skip(!library.install("gallery-dl"), "gallery-dl is not installed");
  const posts = [post(2), post(1)];
  const site = createServer(({ url }, reply) =>
    reply.end(url.endsWith(".png") ? picture(parseInt(url.slice(1))) : JSON.stringify(posts)),
  );
  await once(site.listen(0, "127.0.0.1").unref(), "listening");
  const root = `http://127.0.0.1:${site.address().port}`;
  const url = `${root}/posts?tags=harbour`;
  const settings = `[downloader]\nallow = ["127.0.0.1/32"]\ngalleries = ["Danbooru:${root}"]\n`;
  writeFileSync(join(library.data, "config.toml"), settings);
  await library.restart();
  await app.become("admin");
  await app.open("upload");
  await app.field("Link").fill(url);
  await app.button("Add link").click();
  await app.button("Upload 1 file").click();
  await expect(app.link("2 posts")).toBeVisible({ timeout: 30_000 });
  expect(await library.search("harbour")).toEqual([2, 1]);

  posts.unshift(post(3));
  await app.link("Subscriptions").click();
  await app.button("Subscribe").click();
  await app.submitDialog("Save", { Link: url, When: "Every week" });
  await expect(page.getByText("1 added, 2 duplicate")).toBeVisible({ timeout: 30_000 });
  await app.expectAccessible();
  await app.choose(`Actions for ${url}`, "Remove");
  await app.submitDialog("Remove");
  await expect(page.getByText("No subscriptions yet")).toBeVisible();
  site.close();
});

test("a backup is set up, and its failure is shown on every page", async ({
  app,
  page,
  library,
}) => {
  const folder = join(library.root, "usb");
  await app.open("settings/copies");
  await app.button("Add a backup").click();
  await app.submitDialog("Add", { Folder: folder, When: "Every day" });
  const entry = page.getByRole("listitem").filter({ hasText: folder });
  await expect(entry).toContainText("Last success", { timeout: 30_000 });

  writeFileSync(join(folder, "pocketbooru-backup.txt"), "of another");
  await app.button("Run now", entry).click();
  await expect(entry).toContainText("another library", { timeout: 30_000 });
  await app.expectAccessible();
  await app.open("posts");
  await expect(page.getByText(`The backup at ${folder} has failed.`)).toBeVisible();
  await app.link("See the copies").click();
  await app.choose(`Actions for ${folder}`, "Forget");
  await app.submitDialog("Forget");
  await expect(app.link("See the copies")).toBeHidden();
});
