// Reads the pages of a comic or a document.

import { cards } from "../../api/native.js";
import { addressOf } from "../../components/addresses.js";
import { setBookmark } from "../../components/bookmarks.js";
import { pagesOf, readerPage } from "../../components/reader.js";

/** @param {import("../../ui/navigation.js").Visit} visit */
export default async function reader({ params }) {
  const [id, page] = [Number(params.id), Math.max(1, Number(params.page))];
  const post = await cards.details(id);
  return readerPage(
    {
      name: post.fileName,
      kind: "post",
      home: addressOf.post(id),
      addressOfPage: (number) => addressOf.postPage(id, number),
      pages: pagesOf(post),
      onShow: () => setBookmark(id, page),
    },
    page,
  );
}
