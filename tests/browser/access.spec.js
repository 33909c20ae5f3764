import { writeFileSync } from "node:fs";
import { createServer, request } from "node:http";
import { once } from "node:events";
import { join } from "node:path";
import { PASSWORD } from "./support/library.js";
import { mailbox } from "./support/mailbox.js";
import { picture, pngFile } from "./support/pictures.js";
import { expect, test } from "./support/test.js";

async function signIn(app, name, password) {
  await app.field("Name").fill(name);
  await app.field("Password").fill(password);
  await app.button("Sign in").click();
}

test.describe("a new library", () => {
  test.use({ user: null });

  test("goes from the set-up link to a tagged, searchable post @firefox", async ({
    app,
    page,
    library,
  }) => {
    await app.open("");
    await app.expectHeading("This library has no users yet");

    await page.goto(await library.printed(/http\S+setup#\S+(?=\s)/));
    await app.field("Name").fill("admin");
    await app.field("Password").fill(PASSWORD);
    await app.field("Password again").fill(PASSWORD);
    await app.expectAccessible();
    await app.button("Create the administrator").click();
    await app.expectHeading("Your library is empty");
    await app.expectAccessible();

    await app.link("Upload files").click();
    await app.field("Choose files").setInputFiles(pngFile("a.png", picture(1)));
    await app.field("Tags for all").fill("harbour ");
    await app.button("Upload 1 file").click();
    await app.link("post 1").click();
    await app.field("Add tags").fill("boat");
    await page.keyboard.press("Enter");
    await expect(app.link("boat")).toBeVisible();

    await app.open("posts");
    await app.search("harbour boat");
    await app.tile(1).click();
    await app.expectHeading("Post 1");
  });
});

test("a private library asks for a password, then shows the page that was asked for", async ({
  app,
  page,
  library,
}) => {
  await library.addTagged("cat");
  await app.become(null);
  await app.open("post/1");
  await app.expectAccessible();

  app.expectFailure(/native\/session/);
  await signIn(app, "admin", "wrong password");
  await expect(page.getByRole("alert")).toBeVisible();
  await expect(app.field("Name")).toHaveValue("admin");
  await signIn(app, "admin", PASSWORD);
  await app.expectHeading("Post 1");

  await app.open("posts");
  await app.choose("Account", "Sign out");
  await app.expectHeading("Sign in");
  expect((await library.get("api/user-tokens/admin")).results).toHaveLength(1);
});

/**
 * Ends the sign-in while an action's request is on its way. If it ended earlier, any other request
 * could bring up the dialog first, and that would take the action's click or key.
 */
async function endSignInDuring(app, library, request, action) {
  app.expectFailure(/api|native/);
  const release = await app.stall(request);
  await action();
  await library.request("DELETE", "native/session");
  release();
}

test("an ended sign-in is asked for again, and what was being done goes on", async ({
  app,
  page,
  library,
}) => {
  await library.addTagged("cat");
  await app.open("post/1");
  await app.field("Add tags").fill("river");
  await endSignInDuring(app, library, /bulk-edits/, () => page.keyboard.press("Enter"));
  await expect(app.dialog).toContainText("Your sign-in has ended");
  await app.expectAccessible();
  await app.submitDialog("Sign in", { Password: PASSWORD });
  await expect(app.link("river")).toBeVisible();
});

test("declining to sign in again leaves a visitor, who can still return @laptop", async ({
  app,
  library,
}) => {
  await app.open("posts");
  await endSignInDuring(app, library, /native\/tags/, () => app.link("Tags").click());
  await app.submitDialog("Cancel");
  await expect(app.link("Forgot your password?")).toBeVisible();
  await signIn(app, "admin", PASSWORD);
  await app.expectHeading("Tags");
});

test("a forgotten password is reset from the link in an email @laptop", async ({
  app,
  page,
  library,
}) => {
  await app.open("password-reset");
  await expect(page.getByText("This server sends no email.")).toBeVisible();

  const mail = await mailbox();
  await library.edit("api/user/admin", { email: "admin@example.com" });
  writeFileSync(join(library.data, "config.toml"), mail.settings);
  await library.restart();
  await app.open("password-reset");
  await app.field("Name or email").fill("admin");
  await app.button("Send the link").click();
  await expect(page.getByText("Check your email")).toBeVisible();

  await app.open(/password-reset\/\S+/.exec(await mail.message)[0]);
  await app.button("Make a new password").click();
  await expect(app.field("New password")).not.toHaveValue("");
  await app.button("Sign in with it").click();
  await expect(app.button("Account")).toBeVisible();
});

test.describe("a public library", () => {
  test.use({ flags: [["--public"]] });

  /** Opens each address, and checks that no way to change anything is offered. */
  async function browse(app, page) {
    await app.open("posts");
    await app.searchBox.pressSequentially("ca");
    await expect(page.getByRole("option", { name: "cat 1" })).toBeVisible();
    await expect(app.link("Upload")).toHaveCount(0);

    for (const address of ["tags", "tag/cat", "pool/1", "pool/1/read/1", "help/search", "post/1"]) {
      await app.open(address);
      await expect(app.button("Edit")).toHaveCount(0);
    }
    await expect(page.locator(".markdown strong")).toHaveText("fine");
    await expect(page.locator("main").locator("input, textarea")).toHaveCount(0);
    await expect(app.button("Edit details")).toHaveCount(0);
    for (const key of ["f", "e", "a", "n", "v", "Delete"]) await page.keyboard.press(key);
    await expect(app.dialog).toHaveCount(0);
  }

  async function expectOnlyDownloads(app) {
    await app.open("posts");
    await app.button("Select posts").click();
    await app.tile(1).click();
    await expect(app.button("Download")).toBeEnabled();
    for (const name of ["Tags", "Safety", "Favourite", "Pool", "Archive", "Trash", "Stars"])
      await expect(app.button(name)).toHaveCount(0);
  }

  test.beforeEach(async ({ library }) => {
    await library.addPost({ tags: ["cat"], description: "A **fine** cat" });
    await library.addPool("cats", [1]);
    await library.request("POST", "api/comments", { postId: 1, text: "Indeed" });
  });

  test("lets a visitor browse with no failed request, and register", async ({ app, page }) => {
    await app.become(null);
    await app.open("posts");
    await app.expectPosts([1]);
    await expect(app.button("Select posts")).toHaveCount(0);
    await browse(app, page);
    await app.expectAccessible();
    await app.open("trash");
    await app.link("Register").click();
    await app.expectHeading("Register");
    await app.field("Name").fill("newcomer");
    await app.field("Password").fill(PASSWORD);
    await app.field("Password again").fill(PASSWORD);
    await app.button("Register").click();
    await expect(app.link("Upload")).toBeVisible();
  });

  test("returns a visitor who signs in to the page that they were on @laptop", async ({ app }) => {
    await app.become(null);
    await app.open("tag/cat");
    await app.link("Sign in").click();
    await signIn(app, "admin", PASSWORD);
    await expect(app.button("Edit")).toBeVisible();
    await app.expectHeading("cat");
  });

  test("asks a user whose sign-in has ended, and goes on to the page @laptop", async ({
    app,
    page,
    library,
  }) => {
    await app.open("post/1");
    await endSignInDuring(app, library, /native\/tags/, () => app.link("Tags").click());
    await expect(app.field("Password")).toBeFocused();
    await page.keyboard.type(`${PASSWORD}\n`);
    await expect(app.button("New tag")).toBeVisible();
  });

  test("offers a restricted user no more than a visitor, but to download a selection @laptop", async ({
    app,
    page,
    library,
  }) => {
    await library.addUser("guest", "restricted");
    await app.become(null);
    await app.open("login");
    await signIn(app, "guest", PASSWORD);
    await expect(app.button("Account")).toBeVisible();
    await expectOnlyDownloads(app);
    await browse(app, page);
    await app.open("settings");
    await app.expectHeading("Not allowed");
  });

  test("offers no changes when it is served read-only @laptop", async ({ app, page, library }) => {
    await library.restart("--read-only");
    await app.open("login");
    await signIn(app, "admin", PASSWORD);
    await expect(page.getByText("Read-only")).toBeVisible();
    await expectOnlyDownloads(app);
    await browse(app, page);
  });
});

test.describe("under a base path", () => {
  test.use({ flags: [["--base-path", "/my/booru"]] });

  for (const strips of [false, true]) {
    test(`works behind a proxy that ${strips ? "strips" : "keeps"} it @laptop`, async ({
      app,
      page,
      library,
    }) => {
      await library.addPost({ tags: ["fate/zero"], description: "See #fate/zero" });
      const { port } = new URL(library.url);
      const proxy = createServer((incoming, reply) => {
        if (!incoming.url.startsWith("/my/booru/")) return reply.writeHead(404).end();
        const path = strips ? incoming.url.slice("/my/booru".length) : incoming.url;
        const { method, headers } = incoming;
        const forwarded = request({ host: "127.0.0.1", port, path, method, headers }, (answer) =>
          answer.pipe(reply.writeHead(answer.statusCode, answer.headers)),
        );
        incoming.pipe(forwarded.on("error", () => reply.destroy()));
      });
      await once(proxy.listen(0, "127.0.0.1").unref(), "listening");
      const base = `http://127.0.0.1:${proxy.address().port}/my/booru/`;

      await page.goto(`${base}post/1`);
      await signIn(app, "admin", PASSWORD);
      await expect(page.getByAltText(/^Post 1/)).toHaveJSProperty("naturalWidth", 240);
      await app.link("#fate/zero").click();
      await expect(page).toHaveURL(`${base}posts/query=fate%2Fzero`);
      await page.reload();
      await app.expectPosts([1]);
      proxy.close();
    });
  }
});
