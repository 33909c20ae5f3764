import { PASSWORD } from "./support/library.js";
import { picture, pngFile } from "./support/pictures.js";
import { expect, test } from "./support/test.js";

const passwords = (present, password, again = password) => ({
  "Present password": present,
  "New password": password,
  "New password again": again,
});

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

  await app.button("Change password").click();
  await app.submitDialog("Change", passwords(PASSWORD, "another password"));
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
  await app.submitDialog("Create", { Name: "bob", Password: PASSWORD, "Password again": PASSWORD });
  await app.field("Role of bob").selectOption("Regular");
  await expect(app.toast).toContainText("regular");
  expect(JSON.stringify((await library.get("native/household")).users)).not.toContain(
    "contributor",
  );
  await app.field("Role of bob").selectOption("Power");
  await expect(app.toast).toContainText("power");
  expect((await library.get("api/user/bob")).rank).toBe("power");
  await app.expectAccessible();

  await app.link("bob").click();
  await app.link("Account").click();
  await app.button("Delete account").click();
  await app.submitDialog("Delete");
  expect((await library.get("api/users")).total).toBe(1);
});

test("a restricted user changes their password, given the present one and the new one twice", async ({
  app,
  library,
}) => {
  await library.addUser("guest", "restricted");
  await app.become("guest");
  app.expectFailure(/native\/password/);
  await app.open("posts");
  await app.choose("Account", "Change password");
  const attempt = async (values) => {
    for (const [label, value] of Object.entries(values)) await app.field(label).fill(value);
    await app.button("Change").click();
  };
  await attempt(passwords(PASSWORD, "new words", "new wrods"));
  await expect(app.field("New password again")).toHaveJSProperty(
    "validationMessage",
    "The two passwords differ.",
  );
  await attempt(passwords("a guess", "new words"));
  await expect(app.dialog.getByRole("alert")).toContainText("present password is wrong");
  await app.expectAccessible();
  await attempt(passwords(PASSWORD, "new words"));
  await expect(app.toast).toContainText("has been changed");
  await library.request("POST", "native/session", { name: "guest", password: "new words" }, null);
});

test("the last administrator is told why they stay one @laptop", async ({ app, page, library }) => {
  app.expectFailure(/api\/user/);
  await app.open("user/admin/edit");
  await app.field("Rank").selectOption("Regular");
  await app.button("Save").click();
  await expect(page.getByRole("alert")).toContainText("only administrator");
  expect((await library.get("api/user/admin")).rank).toBe("administrator");
});

test("tokens and browsers are listed apart, with their last use", async ({
  app,
  page,
  library,
}) => {
  const { token } = await library.request("POST", "api/user-token/admin", { note: "Web client" });
  await library.request("POST", "api/user-token/admin", { note: "spare" });
  await fetch(`${library.url}api/posts`, {
    headers: { Authorization: `Token ${btoa(`admin:${token}`)}` },
  });
  await app.become(null);
  await app.open("user/admin/list-tokens");
  await app.field("Name").fill("admin");
  await app.field("Password").fill(PASSWORD);
  await app.button("Sign in").click();

  const rowsOf = (table) => page.getByRole("table").nth(table).locator("tbody tr");
  await expect(rowsOf(0)).toHaveText([/^Web clientjust now/, /^spareNever/]);
  await expect(rowsOf(1)).toHaveText([/^Web client/, /^Chrome on \w+This browserjust now/]);
  await app.expectAccessible();

  app.expectFailure(/user-token/);
  await app.button("New token").click();
  await app.field("Note").fill("late");
  await app.field("Expires").fill("2001-01-01");
  await app.button("Create").click();
  await expect(app.dialog.getByRole("alert")).toContainText("in the past");
  await app.button("Cancel").click();
  await app.button("Sign out Web client").click();
  await expect(rowsOf(1)).toHaveCount(1);
});
