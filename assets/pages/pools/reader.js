// Reads a pool, with a post on each page.

import { pools } from "../../api/booru.js";
import { cards } from "../../api/native.js";
import { addressOf } from "../../components/addresses.js";
import { noteSeen } from "../../components/last-seen.js";
import { readerPage } from "../../components/reader.js";
import { spaced } from "../../components/typed-names.js";

/** @param {import("../../ui/navigation.js").Visit} visit */
export default async function reader({ params }) {
  const [id, page] = [Number(params.id), Math.max(1, Number(params.page))];
  return readerPage(
    {
      name: spaced(await pools.nameOf(id)),
      kind: "pool",
      home: addressOf.pool(id),
      addressOfPage: (number) => addressOf.poolPage(id, number),
      pages: (offset, limit) => cards.inPool(id, { offset, limit }),
      onShow: (first) => noteSeen(first.id, page),
    },
    page,
  );
}
