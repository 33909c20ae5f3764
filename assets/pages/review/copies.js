// The preview of "keep the best of each": all duplicates that are certain, settled at once.

import { duplicates } from "../../api/native.js";
import { addressOf } from "../../components/addresses.js";
import { checkJobs, jobEvents, jobProgress, runningJobs } from "../../components/job-watch.js";
import { describeFile, thumbnail } from "../../components/thumbnails.js";
import { undoableEdit } from "../../components/undoable.js";
import { button } from "../../ui/buttons.js";
import { assign, fill, h } from "../../ui/dom.js";
import { count, fileSize } from "../../ui/format.js";
import { badge, emptyState, notice, pageHeader } from "../../ui/layout.js";
import { navigate, refreshPage, returnTo } from "../../ui/navigation.js";
import { moveOn } from "../../ui/type-ahead.js";

/** @import { Card } from "../../api/types.js" */
/** @import { Page, Visit } from "../../ui/navigation.js" */

const TITLE = "Keep the best of each";
const CERTAIN = "have the very same pixels as another post, or are a smaller copy of its picture";
const SETS_AT_A_TIME = 100;

/**
 * @param {Visit} visit
 * @returns {Promise<Page>}
 */
export default async function copies({ signal }) {
  const { results, more, searching } = await duplicates.copies();
  const chosen = new Set(results);
  const progress = searching && (await searchNotice(results.length === 0, signal));
  const back = { keys: ["Escape"], label: "Back to the groups", run: () => returnTo("duplicates") };

  if (results.length === 0) {
    const explanation = `No posts ${CERTAIN}.`;
    const groups = button("Review the groups", "duplicates");
    const content = progress || emptyState("copy", "No certain duplicates", explanation, groups);
    return { title: TITLE, element: h("div.page", pageHeader(TITLE), content), shortcuts: [back] };
  }

  const settle = () =>
    moveOn(async () => {
      if (chosen.size === 0) return false;
      const sets = [...chosen].map((set) => set.map(({ id }) => id));
      const report = (/** @type {string} */ posts) =>
        `Kept the best, and moved ${posts} to the trash.`;
      await undoableEdit(() => duplicates.keepBest(sets), { report });
      if (signal.aborted) return false;
      if (more || searching) refreshPage();
      else navigate("duplicates", { replace: true });
    });

  const submit = button("", settle, { tone: "primary" });
  function showCount() {
    const losers = [...chosen].flatMap((set) => set.slice(1));
    const bytes = losers.reduce((sum, card) => sum + card.fileSize, 0);
    fill(submit, `Move ${count(losers.length, "post")} to the trash (${fileSize(bytes)})`);
    assign(submit, { disabled: chosen.size === 0 });
  }

  /** @param {Card[]} set */
  function row(set) {
    const toggle = () => {
      if (!chosen.delete(set)) chosen.add(set);
      showCount();
    };
    const box = { type: "checkbox", checked: true, onchange: toggle };
    const label = { "aria-label": `Settle the copies of post ${set[0].id}` };
    return h("li.copy-set", h("input", box, label), h("div", set.map(copy)));
  }

  const list = h("ul.card.entries");
  const further = button("Show more", showMore);
  function showMore() {
    list.append(...results.slice(list.childElementCount).slice(0, SETS_AT_A_TIME).map(row));
    further.hidden = list.childElementCount === results.length;
  }
  showMore();
  showCount();

  const subtitle = `These posts ${CERTAIN}. The one that is kept gets their tags, stars, pools and all else.`;
  return {
    title: TITLE,
    element: h(
      "div.page.copies",
      pageHeader(TITLE, { subtitle, actions: [button("Cancel", back.run), submit] }),
      progress,
      more && notice("info", "There are more. They come up once these are settled."),
      list,
      further,
    ),
    shortcuts: [{ keys: ["Enter"], label: "Move the copies to the trash", run: settle }, back],
  };
}

/**
 * @param {Card} card
 * @param {number} place
 */
const copy = (card, place) =>
  h(
    "a",
    { href: addressOf.post(card.id) },
    thumbnail(card),
    place === 0 ? badge("Keep", "accent") : badge("Trash"),
    h("span.muted", describeFile(card)),
  );

/**
 * What the user is looking over stays as it is until they ask.
 * @param {boolean} isEmpty Whether nothing has been found yet.
 * @param {AbortSignal} signal
 */
async function searchNotice(isEmpty, signal) {
  const status = h("div.row");
  function show() {
    const job = runningJobs().at(0);
    if (job) fill(status, h("p", `${job.title}. More may turn up.`), jobProgress(job));
    else
      fill(status, h("p", "The search has ended."), button("Show all that it found", refreshPage));
    return job;
  }
  await checkJobs();
  show();
  jobEvents.addEventListener("change", () => show() || (isEmpty && refreshPage()), { signal });
  return notice("info", status);
}
