import { PASSWORD } from "./support/library.js";
import { picture, pngFile } from "./support/pictures.js";
import { expect, test } from "./support/test.js";

test("a user changes name, picture and password, and stays signed in", async ({
  app,
  page,
  library,
}) => {
  await library.addUser("ann", "regular");
  await app.become("ann");
  await app.open("posts");
  await app.choose("Account", "ann");
  await app.expectHeading("ann");
  await app.expectAccessible();
  await app.link("Account").click();
  await expect(app.field("Rank")).toBeHidden();
  await app.field("Name").fill("anna");
  await app.field("Picture").setInputFiles(pngFile("me.png", picture(1)));
  await app.expectAccessible();
  await app.button("Save").click();
  await app.expectHeading("anna");
  expect((await library.get("api/user/anna")).avatarStyle).toBe("manual");

  await app.field("New password").fill("another password");
  await app.button("Save").click();
  await expect(app.field("New password")).toHaveValue("");
  await page.reload();
  await app.expectHeading("anna");
  const signIn = (password) =>
    library.request("POST", "native/session", { name: "anna", password }, null);
  await signIn("another password");
  await expect(signIn(PASSWORD)).rejects.toThrow();
});

test("a token is made, works, and stops when it is disabled", async ({ app, page, library }) => {
  await app.open("user/admin/list-tokens");
  await app.button("New token").click();
  await app.submitDialog("Create", { Note: "script" });
  const token = await app.field("Token").inputValue();
  const address = await app.field("API address").inputValue();
  await app.button("Close").click();
  await app.expectAccessible();

  const headers = { Authorization: `Token ${btoa(`admin:${token}`)}` };
  const works = async () => (await fetch(`${address}/posts`, { headers })).ok;
  expect(await works()).toBe(true);
  await app.choose("Actions for script", "Disable");
  await expect(page.getByText("Disabled")).toBeVisible();
  expect(await works()).toBe(false);
  await app.choose("Actions for script", "Delete");
  await app.submitDialog("Delete");
  expect((await library.get("api/user-tokens/admin")).results).toHaveLength(1);
});

test("an administrator adds a user, changes the rank and deletes the account", async ({
  app,
  library,
}) => {
  await app.open("posts");
  await app.choose("More", "Users");
  await app.button("New user").click();
  await app.submitDialog("Create", { Name: "bob", Password: PASSWORD });
  await app.field("Rank of bob").selectOption("Power");
  await expect(app.toast).toContainText("power");
  expect((await library.get("api/user/bob")).rank).toBe("power");
  await app.expectAccessible();

  await app.link("bob").click();
  await app.link("Account").click();
  await app.button("Delete account").click();
  await app.submitDialog("Delete");
  expect((await library.get("api/users")).total).toBe(1);
});
