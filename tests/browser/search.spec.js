import { picture, pngFile } from "./support/pictures.js";
import { expect, test } from "./support/test.js";

test("completion shows colours, counts and aliases, also after a minus", async ({
  app,
  page,
  library,
}) => {
  await library.addTagged("cat", "cat", "dog");
  await library.request("POST", "api/tag-categories", { name: "species", color: "red", order: 2 });
  await library.edit("api/tag/cat", { names: ["cat", "kitten"], category: "species" });
  await app.open("posts");

  await app.searchBox.pressSequentially("-kit");
  const option = page.getByRole("option", { name: "kitten → cat 2" });
  await expect(option.locator(".category-color")).toHaveCSS("--category", "red");
  await app.expectAccessible();
  await option.click();
  await expect(app.searchBox).toHaveValue("-cat ");
  await app.searchBox.press("Enter");
  await app.expectPosts([3]);
});

test("search keys and their values are completed by keyboard @laptop", async ({ app, page }) => {
  await app.open("posts");
  await page.keyboard.press("/");
  await page.keyboard.type("saf");
  await expect(page.getByRole("option", { name: /^safety:/ })).toBeVisible();
  await page.keyboard.press("Tab");
  await expect(page.getByRole("option", { name: /^sketchy/ })).toBeVisible();
  for (const key of ["ArrowDown", "ArrowDown", "Enter"]) await page.keyboard.press(key);
  await expect(app.searchBox).toHaveValue("safety:sketchy ");
});

test("odd tag names are escaped for the user @laptop", async ({ app, page, library }) => {
  const typed = {
    "fate/zero": "fate",
    "c++": "c+",
    "100%": "100",
    "re:zero": "re:",
    ">:)": ">",
    "wait...": "wait",
    "-_-": "\\-",
    or: "or",
    "a,b": "a",
    "~star*": "star",
    '"back\\slash"': "slash",
    "a;b=c?#": "b=c",
  };
  const names = Object.keys(typed);
  await library.addTagged(...names);
  await app.open("posts");
  for (const [index, name] of names.entries()) {
    await app.searchBox.fill(typed[name]);
    await page.getByRole("option", { name: `${name} 1`, exact: true }).click();
    await app.searchBox.press("Enter");
    await app.expectPosts([index + 1]);
    await app.tile(index + 1).click();
    await app.link(`About ${name}`).click();
    await app.expectHeading(name);
    await app.expectPosts([index + 1]);
  }
});

test("a bad query is explained in place, with its text kept and help at hand", async ({
  app,
  page,
}) => {
  app.expectFailure(/native\/posts/);
  await app.open("posts");
  await app.search("cat width:wide");
  await expect(page.getByRole("alert")).toContainText("wide");
  await expect(app.searchBox).toHaveValue("cat width:wide");
  await app.link("Search help").first().click();
  await expect(app.link("sea sunset")).toBeVisible();
  await app.expectAccessible();
});

test("every example in the help is a valid search @laptop", async ({ app, page, library }) => {
  await library.addTagged("cat");
  await app.open("help/search");
  const examples = await page
    .locator("a.code")
    .evaluateAll((links) => links.map((link) => decodeURIComponent(link.href.split("query=")[1])));
  expect(examples.length).toBeGreaterThan(20);
  for (const example of examples) {
    const search = library.search(example);
    await (example.startsWith("about:") ? expect(search).rejects.toThrow("needs a model") : search);
  }
});

test("a resized copy of a picture finds its post", async ({ app, page, library }) => {
  await library.addTagged("cat", "dog");
  await app.open("posts");
  await app.link("Search by picture").click();
  await app.field("Choose a picture").setInputFiles(pngFile("copy.png", picture(2, 180, 120)));
  await expect(page.locator(".cover-card")).toHaveCount(1);
  await app.expectAccessible();
  await page.getByRole("link", { name: /alike/ }).click();
  await app.expectHeading("Post 2");
});

test("searching by a file that is no picture says so @laptop", async ({ app, page }) => {
  await app.open("posts/by-picture");
  await app.field("Choose a picture").setInputFiles(pngFile("a.txt", Buffer.from("words")));
  await expect(page.getByRole("alert")).toContainText("it is not a picture");
});

test("a search that finds nothing offers the nearest tags and the words", async ({
  app,
  page,
  library,
}) => {
  await library.addTagged("2019-07_Beach_trip_Cornwall", "bench", "<b>beach</b>");
  await app.open("posts/query=beach");
  await app.expectHeading("No posts match");
  const offers = page.locator(".suggestions").getByRole("link");
  await expect(offers).toHaveText([
    "2019-07_Beach_trip_Cornwall 1 post",
    "<b>beach</b> 1 post",
    "bench 1 post",
    "text:beach 2 posts",
  ]);
  await app.expectAccessible();
  await offers.last().click();
  await app.expectPosts([3, 1]);
  await page.goBack();
  await offers.first().click();
  await app.expectPosts([1]);
});

test.describe("east of Greenwich", () => {
  test.use({ timezoneId: "Asia/Kathmandu" });

  test("a search says in which zone its days are @laptop", async ({ app, page }) => {
    const asked = page.waitForRequest((request) => request.url().includes("date%3Atoday"));
    await app.open("posts/query=date:today");
    expect((await asked).headers()["time-zone"]).toMatch(/^Asia\/Kath?mandu, \+05:45$/);
  });
});
