import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { picture } from "./support/pictures.js";
import { expect, test } from "./support/test.js";

test("a download that failed stays listed, and Retry fetches it", async ({
  app,
  page,
  library,
}) => {
  let status = 404;
  const site = createServer((_, response) => response.writeHead(status).end(picture(1)));
  await once(site.listen(0, "127.0.0.1"), "listening");
  writeFileSync(join(library.data, "config.toml"), "downloader.allow = ['127.0.0.1/32']");
  await library.restart();
  await app.become("admin");
  const { key } = await library.request("POST", "native/keys", { name: "downloader" });
  await fetch(`${library.url}add_urls/add_url`, {
    method: "POST",
    headers: { "Hydrus-Client-API-Access-Key": key, "Content-Type": "application/json" },
    body: JSON.stringify({ url: `http://127.0.0.1:${site.address().port}/kite.png` }),
  });

  await app.open("jobs");
  await expect(page.getByText("404 Not Found")).toBeVisible();
  await expect(app.button("Clear the finished")).toBeHidden();
  await app.expectAccessible();
  status = 200;
  await app.button("Retry").click();
  await expect(page.getByText("Added as post 1.")).toBeVisible();
  await expect(app.button("Retry")).toBeHidden();
  site.close();
});

test("a post shows its file's name, and its folder leads to all from there", async ({
  app,
  page,
  library,
}) => {
  const folder = join(library.root, "in", "2019", "Beach trip (1), *");
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "IMG_0042.png"), picture(1));
  writeFileSync(join(library.root, "in", "other.png"), picture(2));
  await library.command(["import", join(library.root, "in")]);

  await app.open("post/1");
  await expect(page.getByText("2019/Beach trip (1), */IMG_0042.png")).toBeVisible();
  await expect(page.locator("a[download]").first()).toHaveAttribute("download", "IMG_0042.png");
  await app.link("2019/Beach trip (1), *").click();
  await expect(page.getByText("1 post", { exact: true })).toBeVisible();
});
