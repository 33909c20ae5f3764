// The posts that one leads on to: its pools, its relations, its earlier files and its lookalikes.

import { cards } from "../../api/native.js";
import { can, session } from "../../api/session.js";
import { addressOf } from "../../components/addresses.js";
import { replacedFiles } from "../../components/replaced-files.js";
import { describeFile, thumbnailStrip } from "../../components/thumbnails.js";
import { spaced } from "../../components/typed-names.js";
import { changePosts } from "../../components/undoable.js";
import { iconButton } from "../../ui/buttons.js";
import { fill, h } from "../../ui/dom.js";
import { errorNotice, section } from "../../ui/layout.js";

/** @import { Card, PoolPlace } from "../../api/types.js" */
/** @import { OpenPost } from "../../components/open-post.js" */

const SIMILAR_SHOWN = 8;

/** @param {OpenPost} open */
export const relatedPosts = (open) => [
  open.live(
    () => open.details.companions ?? [],
    (companions) => companions.length > 0 && section("Same shot", companions.map(companionRow)),
  ),
  open.live(
    () => open.details.pools,
    (places) =>
      places.length > 0 &&
      section(
        "Pools",
        places.map((place) => poolRow(open, place)),
      ),
  ),
  open.live(
    () => open.details.alternates,
    (alternates) => alternates.length > 0 && section("Alternates", thumbnailStrip(alternates)),
  ),
  open.live(
    () => {
      const shown = [...open.details.alternates, ...(open.details.companions ?? [])];
      return open.post.relations.filter(({ id }) => !shown.some((it) => it.id === id));
    },
    (relations) => relations.length > 0 && section("Related", thumbnailStrip(relations)),
  ),
  open.details.replacedFiles.length > 0 &&
    section("Earlier files", replacedFiles(open.details.replacedFiles)),
  can("posts:list") && similarPosts(open.id),
  can("posts:list") && session.hasModel && likePosts(open.id),
];

/** @param {Card} card */
const companionRow = (card) => h("a.link", { href: addressOf.post(card.id) }, describeFile(card));

/**
 * @param {OpenPost} open
 * @param {PoolPlace} place
 */
function poolRow(open, { id, position, postCount, previous, next, ...pool }) {
  const name = spaced(pool.name);
  /** @type {(side: "left" | "right", label: string, post: number | null) => HTMLElement} */
  const step = (side, label, post) =>
    iconButton(side, `${label} in ${name}`, post ? addressOf.post(post) : () => {}, {
      disabled: !post,
    });

  async function remove() {
    const report = () => `Removed post ${open.id} from ${name}.`;
    await changePosts([open.id], { removeFromPool: id }, { report, redraw: () => open.reload() });
    await open.reload();
  }

  return h(
    "div.row.pool-place",
    h("a.link.truncated", { href: addressOf.pool(id) }, name),
    h("span.spacer"),
    step("left", "Previous", previous),
    h("span.count", `${position} / ${postCount}`),
    step("right", "Next", next),
    open.can("pools:edit:posts") && iconButton("close", `Remove from ${name}`, remove),
  );
}

/** @param {number} id */
function similarPosts(id) {
  const element = h("div.contents");
  const query = `similar:${id} -id:${id}`;
  cards.search({ query, limit: SIMILAR_SHOWN }).then(
    ({ total, results }) => {
      const all = total > results.length && h("a.link", { href: addressOf.gallery(query) }, "All");
      if (total > 0) fill(element, section("Similar", thumbnailStrip(results), all));
    },
    (error) => fill(element, section("Similar", errorNotice(error))),
  );
  return element;
}

/** @param {number} id */
function likePosts(id) {
  const element = h("div.contents");
  const all = h("a.link", { href: addressOf.gallery(`like:${id}`) }, "All");
  cards.search({ query: `like:${id} -id:${id}`, limit: SIMILAR_SHOWN }).then(
    ({ results }) => {
      const content =
        results.length > 0 ? thumbnailStrip(results) : h("p.muted", "Nothing so far.");
      fill(element, section("More like this", content, results.length > 0 && all));
    },
    // A new post is not indexed yet.
    () => {},
  );
  return element;
}
