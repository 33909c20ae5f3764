import { picture } from "./support/pictures.js";
import { expect, test } from "./support/test.js";

test("pairs are settled as better, alternates or unrelated", async ({ app, page, library }) => {
  for (const seed of [1, 2, 3]) {
    await library.addPost({ content: picture(seed, 300, 200), tags: ["large"] });
    await library.addPost({ content: picture(seed, 150, 100), tags: ["small"] });
  }
  await app.open("duplicates");
  await expect(page.getByText("1 of 3")).toBeVisible();
  await app.expectAccessible();

  const larger = page.getByRole("region").filter({ hasText: "300 × 200" });
  await expect(larger.getByText("300 × 200")).toHaveAttribute("data-tone", "accent");
  await page.keyboard.press("z");
  await expect(page.locator(".viewer[data-zoomed]")).toHaveCount(2);
  await app.button("Keep", larger).click();
  await expect(page.getByText("1 of 2")).toBeVisible();
  expect(await library.search("large small width:300")).toHaveLength(1);

  await app.button("Alternates").click();
  await expect(page.getByText("1 of 1")).toBeVisible();
  await app.button("Unrelated").click();
  await app.expectHeading("No duplicates to review");
  expect(await library.search("")).toHaveLength(5);

  await library.addPost({ content: picture(9, 300, 200) });
  await library.addPost({ content: picture(9, 150, 100) });
  await app.button("Look for duplicates").click();
  await expect(page.getByText("1 of 1")).toBeVisible();
  const states = async () => (await library.get("native/jobs")).results.map(({ state }) => state);
  await expect.poll(states).not.toContain("running");
});

test("a group is settled at once, and the certain ones after a preview", async ({
  app,
  page,
  library,
}) => {
  for (const width of [300, 360, 420, 480]) {
    await library.addPost({ content: picture(1, width, (width * 2) / 3), tags: [`w${width}`] });
  }
  await app.open("duplicates");
  await expect(page.getByText("1 of 1")).toBeVisible();
  await app
    .button("Leave it out of this decision", page.getByRole("region", { name: "Post 1" }))
    .click();
  await app.expectAccessible();
  await page.keyboard.press("k");
  await expect(app.toast).toContainText("Kept post 4, and moved posts 2 and 3 to the trash.");
  await expect(page.locator(".pair-side")).toHaveCount(2);
  await app.undo("Undone");
  await expect(page.locator(".pair-side")).toHaveCount(4);

  await library.addPost({ content: picture(2, 480, 320) });
  await library.addPost({ content: picture(2, 240, 160) });
  await expect
    .poll(async () => (await library.get("native/duplicates/copies")).searching)
    .toBe(false);
  await app.link("Keep the best of each…").click();
  await app.field("Settle the copies of post 5").uncheck();
  await app.expectAccessible();
  await page.getByRole("button", { name: "Move 3 posts to the trash" }).click();
  await expect(page.getByRole("region", { name: "Post 6" })).toBeVisible();
  expect(await library.search("w300 w360 w420 w480")).toEqual([4]);
  await app.undo("Undone: Kept the best, and moved 3 posts to the trash.");
  expect(await library.trashed()).toEqual([]);
});
