// Thumbnails: the grid's tiles, and small strips of related posts.

import { can } from "../api/session.js";
import { h } from "../ui/dom.js";
import { count, duration, fileSize } from "../ui/format.js";
import { icon } from "../ui/icons.js";
import { addressOf } from "./addresses.js";

/** @import { Card, PostRef } from "../api/types.js" */
/** @import { Child } from "../ui/dom.js" */
/** @import { IconName } from "../ui/icons.js" */

/** @param {PostRef & { tags?: string[] }} post */
export const describePost = ({ id, tags = [] }) =>
  tags.length > 0 ? `Post ${id}: ${tags.join(", ")}` : `Post ${id}`;

/** @param {Card} card */
export const describeFile = ({ format, width, height, fileSize: size, offline }) =>
  [format, width && `${width} × ${height}`, fileSize(size), offline && "Offline"]
    .filter(Boolean)
    .join(" · ");

/**
 * @param {PostRef & { tags?: string[], blacklisted?: boolean }} post
 * @param {"lazy" | "eager"} [loading]
 */
export function thumbnail(post, loading = "lazy") {
  const image = h("img", {
    loading,
    draggable: "false",
    alt: describePost(post),
    src: post.thumbnailUrl,
    "data-blacklisted": post.blacklisted,
    onload: () => image.classList.add("loaded"),
    onerror: () => image.classList.add("missing"),
  });
  return image;
}

/**
 * @param {Card} card
 * @param {string | null} href Where it leads. Without one, the caller's control must cover it.
 */
export function tile(card, href) {
  const link = href && (card.shared || can("posts:view")) ? h("a", { href }) : h("div");
  link.title = card.tags.join("  ");
  link.append(thumbnail(card, "eager"), h("span.tile-badges", badgesOf(card)));
  return h("div.tile", { style: { "--average": card.color } }, link);
}

/**
 * A tag or a pool on a wall of them.
 * @param {string} href
 * @param {Child} name
 * @param {number} postCount
 * @param {PostRef | IconName} cover
 */
export function coverCard(href, name, postCount, cover) {
  const picture = typeof cover === "string" ? h("div", icon(cover)) : thumbnail(cover);
  // The name says what it leads to.
  if (picture instanceof HTMLImageElement) picture.alt = "";
  return h(
    "a.cover-card",
    { href },
    picture,
    h("strong.truncated", name),
    h("span.muted", count(postCount, "post")),
  );
}

/** @param {PostRef[]} posts */
export const thumbnailStrip = (posts) =>
  h(
    "div.thumbnail-strip",
    posts.map((post) => h("a", { href: addressOf.post(post.id) }, thumbnail(post))),
  );

/**
 * @param {Card} card
 * @returns {Child[]}
 */
function badgesOf({
  type,
  format,
  pages,
  duration: seconds,
  offline,
  favorite,
  private: isPrivate,
  stars,
  companions = [],
}) {
  /** @type {(label: string, ...content: Child[]) => Child} */
  const badge = (label, ...content) => h("span", { role: "img", "aria-label": label }, content);
  return [
    type === "video" && badge("Video", icon("play"), seconds !== null && duration(seconds)),
    type === "audio" && badge("Audio", icon("music"), seconds !== null && duration(seconds)),
    type === "document" && badge(format, icon("book"), format),
    type === "comic" && badge("Comic", icon("book"), `${pages}`),
    type === "animation" && badge("Animation", icon("loop")),
    companions.map((other) =>
      other.type === "video" ? badge("Live photo", "LIVE") : badge("With a raw file", "RAW"),
    ),
    type === "flash" && badge("Flash", "Flash"),
    offline && badge("Offline", icon("offline"), "Offline"),
    stars > 0 &&
      h("span.stars", { role: "img", "aria-label": count(stars, "star") }, icon("star"), stars),
    favorite && badge("Favourite", icon("heart")),
    isPrivate && badge("Private", icon("lock")),
  ];
}
