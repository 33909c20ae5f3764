import { picture, pngFile } from "./support/pictures.js";
import { expect, test } from "./support/test.js";

const NAME = "<img/src=x/onerror=alert(1)>";
const TEXT = `<script>alert(2)</script> ${NAME} [go](javascript:alert(3)) ![x](https://example.com/x.png)`;

test("names, comments and notes full of markup stay text @laptop", async ({
  app,
  page,
  library,
}) => {
  const polygon = [
    [0, 0],
    [1, 0],
    [1, 1],
  ];
  const source = `javascript:alert(4)\n${NAME}`;
  await library.addPost({
    tags: [NAME],
    description: TEXT,
    source,
    notes: [{ polygon, text: TEXT }],
  });
  await library.request("POST", "api/comments", { postId: 1, text: TEXT });
  await library.edit(`api/tag/${encodeURIComponent(NAME)}`, { description: TEXT });
  await library.addPool(NAME, [1]);
  await library.request("POST", "native/saved-searches", { name: NAME, query: "a" });
  await library.request("POST", "api/user-token/admin", { note: NAME });

  async function expectInert() {
    await expect(page.getByText(NAME).first()).toBeAttached();
    await expect(page.locator(".markdown > .verbatim")).toHaveCount(0);
    await expect(page.locator("body :is(script, [onerror], [href^=javascript])")).toHaveCount(0);
  }

  const tag = `tag/${encodeURIComponent(NAME)}`;
  const addresses = ["posts", "post/1", "tags", tag, "pools", "pool/1", "comments", "history"];
  for (const address of [...addresses, "user/admin/list-tokens", "upload"]) {
    await app.open(address);
    if (address === "upload") {
      await app.field("Choose files").setInputFiles(pngFile("<b>a.png", picture(5)));
      await expect(page.locator(".transfer strong")).toHaveText("<b>a.png");
      await app.searchBox.fill("<img");
    }
    await expectInert();
  }
});

test("the page's policy stops inline script @laptop", async ({ app, page }) => {
  await app.open("posts");
  const blocked = await page.evaluate(
    () =>
      new Promise((resolve) => {
        addEventListener("securitypolicyviolation", (event) => resolve(event.blockedURI));
        const script = document.createElement("script");
        script.textContent = "window.ran = true";
        document.body.append(script);
      }),
  );
  expect(blocked).toBe("inline");
  expect(await page.evaluate(() => window.ran)).toBeUndefined();
  expect(app.problems.splice(0)).toEqual([expect.stringContaining("Content Security Policy")]);
});
