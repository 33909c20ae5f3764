import { renameSync } from "node:fs";
import { picture } from "./support/pictures.js";
import { expect, test } from "./support/test.js";

/** Calls the Hydrus API as an app would. */
function hydrus(address, key, path, body) {
  const headers = { "Hydrus-Client-API-Access-Key": key, "Content-Type": "application/json" };
  const method = body ? "POST" : "GET";
  return fetch(`${address}/${path}`, { method, headers, body: JSON.stringify(body) });
}

test("a Hydrus key and its address work in an app until the key is deleted", async ({
  app,
  page,
}) => {
  await app.open("settings/keys");
  await app.button("New key").click();
  await app.field("Allow everything").uncheck();
  await app.dialog.getByLabel(/search/i).check();
  await app.submitDialog("Create", { App: "phone" });
  const key = await app.field("Key").inputValue();
  const address = await app.field("Address", app.dialog).inputValue();
  await app.button("Close").click();
  const access = await (await hydrus(address, key, "verify_access_key")).json();
  expect(access.basic_permissions).toEqual([3]);
  await app.expectAccessible();

  await app.button("Delete the key for phone").click();
  await app.submitDialog("Delete");
  expect((await hydrus(address, key, "verify_access_key")).ok).toBe(false);

  const ask = () => fetch(`${address}/request_new_permissions?name=asker&permits_everything=true`);
  expect((await ask()).ok).toBe(false);
  await app.button("Allow requests").click();
  await expect(app.button("Stop allowing")).toBeVisible();
  expect((await ask()).ok).toBe(true);
  await app.button("Stop allowing").click();
  await expect(page.getByText("asker", { exact: true })).toBeVisible();
});

test("a Hydrus app's popup is a job, with progress and a way to cancel it", async ({
  app,
  page,
  library,
}) => {
  const { key } = await library.request("POST", "native/keys", { name: "tagger" });
  const call = (path, body) => hydrus(library.url.slice(0, -1), key, path, body);
  const popup = { status_title: "Tagging", is_cancellable: true, popup_gauge_1: [3, 10] };
  await call("manage_popups/add_popup", popup);

  await app.open("posts");
  await app.link("Jobs").click();
  await app.expectHeading("Jobs");
  await expect(page.getByRole("progressbar", { name: "Tagging" })).toHaveJSProperty("value", 3);
  await app.expectAccessible();
  await app.button("Cancel").click();
  await expect(page.getByText("Cancelled")).toBeVisible();
  await app.button("Dismiss").click();
  await expect(page.getByText("No jobs")).toBeVisible();
});

test("rating services are added, and used on a post", async ({ app, page, library }) => {
  await library.addTagged("cat");
  await app.open("settings/ratings");
  await app.button("New rating").click();
  await app.submitDialog("Create", { Name: "Quality" });
  await expect(page.getByText("5 stars")).toHaveCount(2);
  await app.button("New rating").click();
  await app.submitDialog("Create", { Name: "Prints", Kind: "Counter" });
  await app.expectAccessible();

  await app.open("post/1");
  const quality = page.getByRole("group", { name: "Quality" });
  await app.button("4 stars", quality).click();
  await app.button("One more").click();
  const values = async () => (await library.get("native/post/1")).ratings.map(({ value }) => value);
  await expect.poll(async () => (await values()).sort()).toEqual([1, 4, null]);
  await page.reload();
  await expect(app.button("4 stars", quality)).toHaveAttribute("aria-pressed", "true");
  await expect(app.button("5 stars", quality)).toHaveAttribute("aria-pressed", "false");
});

test("the Missing count follows a scan that another process made @laptop", async ({
  app,
  page,
  library,
}) => {
  const folder = library.folder("photos", { "a.png": picture(1), "b.png": picture(2) });
  await library.command(["import", "--in-place", folder]);
  await app.open("settings/folders");
  const missing = page.getByRole("cell").nth(2);
  await expect(missing).toHaveText("0");
  renameSync(`${folder}/a.png`, `${folder}.png`);
  await library.command(["import", "--in-place", folder]);
  await expect(missing).toHaveText("1");
});

test("a folder is added in place, followed when it moves, and forgotten", async ({
  app,
  page,
  library,
}) => {
  const folder = library.folder("photos", { "sea/a.png": picture(1), "b.png": picture(2) });
  await app.open("settings/folders");
  await app.button("Add a folder").click();
  await app.field("Make tags of folder names").check();
  await app.submitDialog("Add", { Path: folder });
  await expect(page.getByRole("cell", { name: "2", exact: true })).toBeVisible();
  expect(await library.search("sea")).toHaveLength(1);
  await app.expectAccessible();

  const moved = `${folder}-moved`;
  renameSync(folder, moved);
  await app.choose(`Actions for ${folder}`, "It has moved");
  await app.submitDialog("Look there", { Path: moved });
  await expect(page.getByText(moved, { exact: true })).toBeVisible();
  await expect.poll(() => library.search("-special:offline")).toEqual([2, 1]);

  await app.link("Library").click();
  await expect(app.link("2 Posts")).toBeVisible();
  await expect(page.getByRole("row", { name: /PNG/ })).toContainText("2");
  await app.expectAccessible();

  await app.link("Folders").click();
  await app.choose(`Actions for ${moved}`, "Forget");
  await app.submitDialog("Forget");
  await app.expectHeading("No folders yet");
});
