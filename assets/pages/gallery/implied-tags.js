// Explains why posts still have a tag that was taken off them.

import { tags } from "../../api/booru.js";
import { cards, typedTags } from "../../api/native.js";
import { escapeName } from "../../components/query.js";
import { count } from "../../ui/format.js";

/**
 * @param {string[]} typed The names that were removed.
 * @param {number[]} ids
 */
export async function whyTagsStay(typed, ids) {
  if (typed.length === 0) return "";
  const known = (await typedTags.read(typed)).results.filter((tag) => !tag.isNew && !tag.problem);
  const chosen = new Set(ids);
  const reasons = await Promise.all(known.map(({ name }) => whyItStays(name, chosen)));
  return reasons.filter(Boolean).join(" ");
}

/**
 * @param {string} name
 * @param {Set<number>} chosen
 */
async function whyItStays(name, chosen) {
  const staying = (await cards.ids(escapeName(name))).filter((id) => chosen.has(id));
  if (staying.length === 0) return "";
  const [example, impliers] = await Promise.all([
    cards.details(staying[0]),
    tags.listBriefly({ query: `implies:${escapeName(name)}`, limit: 100 }),
  ]);
  const has = [...example.tags, ...example.impliedTags.map(({ names }) => names[0])];
  const cause = impliers.results.find(({ names }) => has.includes(names[0]))?.names[0];
  const posts = count(staying.length, "post");
  return `${name} stays on ${posts}, since ${cause ?? "another tag"} implies it.`;
}
