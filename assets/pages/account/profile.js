// A user's profile: what they have added and liked.

import { users } from "../../api/booru.js";
import { cards } from "../../api/native.js";
import { can } from "../../api/session.js";
import { addressOf, withParams } from "../../components/addresses.js";
import { escapeName } from "../../components/query.js";
import { thumbnailStrip } from "../../components/thumbnails.js";
import { h } from "../../ui/dom.js";
import { number } from "../../ui/format.js";
import { figures, section } from "../../ui/layout.js";
import { accountPage } from "./frame.js";

/** @import { Visit } from "../../ui/navigation.js" */

/** @param {Visit} visit */
export default async function profile({ params }) {
  const user = await users.get(params.name);
  const name = escapeName(user.name);
  const [uploads, favorites] = [`uploader:${name}`, `fav:${name}`];
  const comments = withParams("comments", { query: `user:${name}` });

  return accountPage(user, "", [
    figures([
      { label: "Uploads", value: number(user.uploadedPostCount), href: addressOf.gallery(uploads) },
      {
        label: "Favourites",
        value: number(user.favoritePostCount),
        href: addressOf.gallery(favorites),
      },
      {
        label: "Comments",
        value: number(user.commentCount),
        href: can("comments:list") ? comments : undefined,
      },
    ]),
    await Promise.all([sample("Favourites", favorites), sample("Latest uploads", uploads)]),
  ]);
}

/**
 * @param {string} title
 * @param {string} query
 */
async function sample(title, query) {
  if (!can("posts:list")) return null;
  const { results } = await cards.search({ query, limit: 8 });
  const all = h("a.link", { href: addressOf.gallery(query) }, "All");
  return results.length > 0 && section(title, thumbnailStrip(results), all);
}
