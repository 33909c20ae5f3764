// Reads a comic or a document behind a share link.

import { pagesOf, readerPage } from "../../components/reader.js";
import { addressIn, readShared, whileItLasts } from "./link.js";

export default whileItLasts(async ({ params: { token, place, page } }) => {
  const offset = Math.max(0, Number(place) - 1);
  const { title, results } = await readShared(token, { offset, limit: 1 });
  return readerPage(
    {
      name: title,
      kind: "post",
      home: addressIn(token, place),
      addressOfPage: (number) => addressIn(token, place, "read", number),
      pages: pagesOf(results[0]),
      onShow() {},
    },
    Math.max(1, Number(page)),
  );
});
