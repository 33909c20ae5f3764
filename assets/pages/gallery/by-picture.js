// Finds the posts that look like a picture.

import { posts, uploads } from "../../api/booru.js";
import { can } from "../../api/session.js";
import { addressOf } from "../../components/addresses.js";
import { fileDrop } from "../../components/file-drop.js";
import { thumbnail } from "../../components/thumbnails.js";
import { fill, h } from "../../ui/dom.js";
import { likeness } from "../../ui/format.js";
import { badge, emptyState, errorNotice, pageHeader, section } from "../../ui/layout.js";
import { navigate } from "../../ui/navigation.js";

/** @import { Lookalikes, PostRef } from "../../api/types.js" */
/** @import { Page, Visit } from "../../ui/navigation.js" */

/** @type {Lookalikes | null} The picture has no address, so Back finds its results here. */
let lastFound = null;

/**
 * @param {Visit} visit
 * @returns {Page}
 */
export default function byPicture({ signal, position }) {
  const title = "Search by picture";
  const results = h("div", position !== undefined && lastFound && matches(lastFound));

  /** @param {() => Promise<Lookalikes>} find */
  async function search(find) {
    fill(results, h("progress", { "aria-label": "Searching" }));
    try {
      lastFound = await find();
      fill(results, matches(lastFound));
    } catch (error) {
      fill(results, errorNotice(error));
    }
  }

  /** @param {string} url */
  const fromUrl = async (url) =>
    posts.lookalikes({ contentToken: (await uploads.download(url)).token });

  const drop = fileDrop({
    icon: "camera",
    title: "Drop or paste a picture",
    hint: "Resized, mirrored and recompressed copies are found too. The picture is not kept.",
    many: false,
    onFiles: ([{ file }]) => search(() => posts.lookalikes({ content: file })),
    onUrl: (url) => can("uploads:create") && search(() => fromUrl(url)),
    signal,
  });
  const leave = () => (history.state?.cameFrom ? history.back() : navigate("posts"));
  return {
    title,
    element: h("div.page", pageHeader(title), drop, results),
    shortcuts: [{ keys: ["Escape"], label: "Go back", run: leave }],
  };
}

/** @param {Lookalikes} found */
function matches({ exactPost, similarPosts, warning }) {
  if (warning && !exactPost) return errorNotice(warning);
  const similar = similarPosts.filter(({ post }) => post.id !== exactPost?.id);
  if (!exactPost && similar.length === 0) {
    return emptyState("search", "Nothing like it", "No post in the library looks like this one.");
  }
  // With these as its search, a post's page steps through the matches.
  const ids = [exactPost?.id ?? [], similar.map(({ post }) => post.id)].flat();
  /** @type {(post: PostRef, verdict: HTMLElement) => HTMLElement} */
  const match = (post, verdict) =>
    h(
      "a.cover-card",
      { href: addressOf.post(post.id, `id:${ids}`) },
      thumbnail(post),
      h("span", verdict),
    );
  return section(
    "Matches",
    h(
      "div.covers",
      exactPost && match(exactPost, badge("The same file", "accent")),
      similar.map(({ post, distance }) => match(post, badge(likeness(distance)))),
    ),
  );
}
