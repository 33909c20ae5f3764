// Reads the posts behind a share link. Its pages address a post by its place, from 1.

import { shares } from "../../api/household.js";
import { isNotFound } from "../../api/http.js";
import { messageOf } from "../../ui/format.js";
import { emptyPage, emptyState } from "../../ui/layout.js";

/** @import { Shared, SharedCard } from "../../api/household.js" */
/** @import { Slice } from "../../api/types.js" */
/** @import { Page, Visit } from "../../ui/navigation.js" */

/** @type {(token: string, ...rest: (string | number)[]) => string} */
export const addressIn = (token, ...rest) =>
  ["share", encodeURIComponent(token), ...rest].join("/");

/**
 * @param {string} token
 * @param {Slice} slice
 * @returns {Promise<Shared>}
 */
export async function readShared(token, slice) {
  const shared = await shares.open(token, slice);
  /** @type {(card: SharedCard, at: number) => SharedCard} */
  function complete(card, at) {
    const frames = (card.pagesUrl && card.frames) || 0;
    const frameTimes = Array(frames).fill(((card.duration ?? 1) * 1000) / frames);
    const readAt = addressIn(token, (slice.offset ?? 0) + at + 1, "read", 1);
    return { ...card, tags: [], shared: { token, readAt, frameTimes } };
  }
  return {
    ...shared,
    title: shared.title || "Shared with you",
    results: shared.results.map(complete),
  };
}

/**
 * A guest has nowhere else to go, so a link that has ended offers no way on.
 * @param {(visit: Visit) => Promise<Page>} page
 * @returns {(visit: Visit) => Promise<Page>}
 */
export const whileItLasts = (page) => (visit) =>
  page(visit).catch((error) => {
    if (!isNotFound(error)) throw error;
    const title = "This link has ended";
    return { ...emptyPage(title, emptyState("link", title, messageOf(error))), chrome: "bare" };
  });
