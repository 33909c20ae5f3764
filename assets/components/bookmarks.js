// The page at which this browser left each comic and document.

import { preference } from "../ui/preferences.js";

const MOST = 500;

const marks = preference("bookmarks", /** @type {[post: number, page: number][]} */ ([]));

/** @param {number} post */
export const bookmarkOf = (post) => marks.get().find(([id]) => id === post)?.[1] ?? 1;

/** @type {(post: number, page: number) => void} */
export const setBookmark = (post, page) =>
  marks.set([
    [post, page],
    ...marks
      .get()
      .filter(([id]) => id !== post)
      .slice(0, MOST),
  ]);
