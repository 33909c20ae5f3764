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
