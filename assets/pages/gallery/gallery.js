// The gallery: the posts that a search finds.

import { isRefusal, writeCount } from "../../api/http.js";
import { isStacked, tiles } from "../../api/native.js";
import { leftOut } from "../../api/preferences.js";
import { can } from "../../api/session.js";
import { addressOf } from "../../components/addresses.js";
import { unlessHidden } from "../../components/blacklist.js";
import { Feed } from "../../components/feed.js";
import { arrowKeys, Grid } from "../../components/grid.js";
import { poll } from "../../components/polling.js";
import { withSeed } from "../../components/query.js";
import { selectable, Selection, selectionBar } from "../../components/selection.js";
import { tile } from "../../components/thumbnails.js";
import { canDownloadZip, downloadZip } from "../../components/zip-download.js";
import { iconButton } from "../../ui/buttons.js";
import { assign, fill, h } from "../../ui/dom.js";
import { count } from "../../ui/format.js";
import { moreMenu } from "../../ui/menu.js";
import { navigate, rewriteAddress } from "../../ui/navigation.js";
import { bulkActions } from "./bulk-actions.js";
import { commonTags } from "./common-tags.js";
import { jobNotice } from "./job-notice.js";
import { nothingFound, searchFailed } from "./no-results.js";
import { savedSearchTabs } from "./saved-searches.js";
import { timeline } from "./timeline.js";
import { shuffled, viewControls } from "./view-controls.js";

/** @import { GridPosition } from "../../components/grid.js" */
/** @import { Page, Visit } from "../../ui/navigation.js" */

/** @type {{ search: string, feed: Feed, writes: number } | null} Makes Back from a post instant. */
let last = null;

/**
 * @param {Visit} visit
 * @returns {Promise<Page>}
 */
export default async function gallery(visit) {
  const asked = visit.params.query ?? "";
  const query = withSeed(asked);
  if (query !== asked) rewriteAddress(addressOf.gallery(query));

  const title = query || "Posts";
  return Promise.all([feedFor(query, visit.position), savedSearchTabs(query)]).then(
    ([feed, tabs]) => ({ title, query, ...results(visit, { query, feed, tabs }) }),
    async (error) => {
      if (isRefusal(error)) throw error;
      // The tabs stay, so that a saved search which no longer works can be mended.
      const tabs = await savedSearchTabs(query, { works: false });
      const element = h("div", h("div.gallery-toolbar", tabs), searchFailed(error, query));
      return { title, query, element };
    },
  );
}

/**
 * @param {Visit} visit
 * @param {{ query: string, feed: Feed, tabs: HTMLElement }} search
 * @returns {Omit<Page, "title">}
 */
function results({ position, signal }, { query, feed, tabs }) {
  const selection = new Selection(
    feed,
    () => tiles.ids(query),
    isStacked(query) ? tiles.companions : undefined,
  );
  const grid = new Grid(
    feed,
    (card, index) => {
      const element = tile(card, addressOf.post(card.id, query));
      return bulk.allowed ? selectable(element, { selection, index, id: card.id }) : element;
    },
    signal,
  );
  const bulk = bulkActions(selection, () => grid.reload());
  const bar = selectionBar(selection, { grid, feed, actions: bulk.buttons, signal });
  const tags = commonTags(query, () => grid.fitWidth());

  const total = h("span.gallery-total.muted", { role: "status" });
  const empty = h("div");
  const showTotal = () => {
    total.textContent = count(feed.total, "post");
    fill(empty, feed.total === 0 && unlessHidden(query, () => nothingFound(query)));
    assign(element, { "data-empty": feed.total === 0, "data-searching": query !== "" });
    tags.load();
  };
  feed.addEventListener("reset", showTotal, { signal });

  // New posts are shown only while they would not move what the user is at.
  poll(async () => {
    const isAtRest = () => scrollY === 0 && feed.origin.start === 0 && !selection.active;
    if (!isAtRest()) return;
    const { total, results } = await tiles.search(query, { limit: 1 });
    const differs = total !== feed.total || results[0]?.id !== feed.cards[0]?.id;
    if (differs && isAtRest()) await grid.reload();
  }, signal);

  const toggleSelecting = () => selection.restart({ active: !selection.active });
  const slideshow = async () => {
    const { runSlideshow } = await import("../../components/slideshow.js");
    const first = feed.cards[grid.currentIndex()];
    if (first) runSlideshow(first, query);
  };
  const share = async () => (await import("../../components/sharing.js")).shareSearch(query);
  const tools = [
    tags.toggle,
    can("posts:view") && iconButton("slideshow", "Slideshow", slideshow),
    bulk.allowed && iconButton("select", "Select posts", toggleSelecting),
    moreMenu(
      [
        {
          label: "Download all as ZIP",
          icon: "download",
          action: () => downloadZip({ query }, query),
          allowed: canDownloadZip(),
        },
        { label: "Share", icon: "link", action: share, allowed: can("shares:manage") },
      ],
      "More for this search",
    ),
  ];
  const element = h(
    "div.gallery",
    h("h1.unseen", "Posts"),
    h("div.gallery-toolbar", tabs, total, viewControls(query, grid), h("div.row", tools)),
    bar.element,
    h("div.gallery-results", jobNotice(signal), empty, grid.element),
    tags.element,
    timeline(query, { feed, grid, signal }),
  );
  showTotal();

  return {
    element,
    onShow() {
      element.querySelector(".tabs [aria-current]")?.scrollIntoView({ block: "nearest" });
      grid.show(position);
    },
    position: () => grid.position(),
    shortcuts: [
      arrowKeys(grid),
      { keys: ["s"], label: "Slideshow", run: slideshow, allowed: can("posts:view") },
      { keys: ["f"], label: "Go to the common tags", run: tags.focus },
      { keys: ["r"], label: "Shuffle", run: () => navigate(shuffled(query)) },
      ...(bulk.allowed ? [...bar.shortcuts, ...bulk.shortcuts] : []),
    ],
  };
}

/**
 * @param {string} query
 * @param {GridPosition | undefined} position
 */
async function feedFor(query, position) {
  const search = `${leftOut(query)};${query}`;
  if (position && last?.search === search && last.writes === writeCount()) {
    const { cards, origin } = last.feed;
    if (position.index < cards.length && position.origin?.start === origin.start) return last.feed;
  }
  const feed = new Feed((slice) => tiles.search(query, slice));
  await feed.reset(position?.index, position?.origin);
  last = { search, feed, writes: writeCount() };
  return feed;
}
