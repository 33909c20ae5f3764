// The posts behind a share link, as its guest sees them.

import { Feed } from "../../components/feed.js";
import { arrowKeys, Grid } from "../../components/grid.js";
import { tile } from "../../components/thumbnails.js";
import { button } from "../../ui/buttons.js";
import { h } from "../../ui/dom.js";
import { count, relativeTime } from "../../ui/format.js";
import { emptyState, pageHeader } from "../../ui/layout.js";
import { addressIn, readShared, whileItLasts } from "./link.js";
import sharedPost from "./post.js";

export default whileItLasts(async (visit) => {
  const { params, position, signal } = visit;
  const { title, total, expirationTime, archiveUrl } = await readShared(params.token, { limit: 1 });
  if (total === 1) return sharedPost({ ...visit, params: { ...params, place: "1" } });
  const feed = new Feed((slice) => readShared(params.token, slice));
  await feed.reset(position?.index);
  const grid = new Grid(feed, (card, at) => tile(card, addressIn(params.token, at + 1)), signal);
  const header = pageHeader(title, {
    subtitle: [
      count(total, "item"),
      expirationTime && [" · this link ends ", relativeTime(expirationTime)],
    ],
    actions: total > 0 && button("Download all", archiveUrl, { icon: "download", download: "" }),
  });
  const empty =
    total === 0 && emptyState("image", "Nothing here yet", "Ask whoever sent you the link.");
  return {
    title,
    chrome: "bare",
    element: h("div.page", header, empty, grid.element),
    onShow: () => grid.show(position),
    position: () => grid.position(),
    shortcuts: [arrowKeys(grid)],
  };
});
