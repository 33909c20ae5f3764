// Reads the pages of a comic or a document.

import { cards } from "../../api/native.js";
import { addressOf } from "../../components/addresses.js";
import { setBookmark } from "../../components/bookmarks.js";
import { readerPage } from "../../components/reader.js";

/** @import { Card } from "../../api/types.js" */

/** @param {import("../../ui/navigation.js").Visit} visit */
export default async function reader({ params }) {
  const [id, page] = [Number(params.id), Math.max(1, Number(params.page))];
  const post = await cards.details(id);
  const total = post.pages ?? 0;

  /** @type {(number: number) => Card} */
  function asPicture(number) {
    const url = `${post.pagesUrl}${number}`;
    return {
      ...post,
      type: "image",
      pages: null,
      displayUrl: url,
      screenUrl: url,
      thumbnailUrl: url,
    };
  }

  return readerPage(
    {
      name: post.fileName,
      kind: "post",
      home: addressOf.post(id),
      addressOfPage: (number) => addressOf.postPage(id, number),
      async pages(offset, limit) {
        const length = Math.min(limit, total - offset);
        return { total, results: Array.from({ length }, (_, at) => asPicture(offset + at + 1)) };
      },
      onShow: () => setBookmark(id, page),
    },
    page,
  );
}
