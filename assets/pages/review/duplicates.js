// Reviews posts that look alike, one group at a time.

import { duplicates } from "../../api/native.js";
import { addressOf, offsetIn, withParams } from "../../components/addresses.js";
import { checkJobs, jobEvents, jobProgress, runningJobs } from "../../components/job-watch.js";
import { shapeOf } from "../../components/rows.js";
import { safetyLabel } from "../../components/safety.js";
import { undoableEdit } from "../../components/undoable.js";
import { createViewer, preload } from "../../components/viewer.js";
import { Zoom } from "../../components/zoom.js";
import { button, iconButton, stepButton } from "../../ui/buttons.js";
import { confirmDialog } from "../../ui/dialog.js";
import { assign, h } from "../../ui/dom.js";
import { count, fileSize, likeness, number } from "../../ui/format.js";
import { badge, emptyPage, emptyState } from "../../ui/layout.js";
import { navigate, refreshPage } from "../../ui/navigation.js";
import { toast } from "../../ui/toast.js";
import { moveOn } from "../../ui/type-ahead.js";

/** @import { Card, Verdict } from "../../api/types.js" */
/** @import { Page, Visit } from "../../ui/navigation.js" */

const TITLE = "Duplicates";
/** In a larger group each picture is small, and its thumbnail will do. */
const MOST_AT_FULL_SIZE = 9;

/** @param {Card} card */
const area = ({ width, height }) => (width ?? 0) * (height ?? 0);

/**
 * @param {Visit} visit
 * @returns {Promise<Page>}
 */
export default async function review(visit) {
  const offset = offsetIn(visit.params);
  const { total, more, results } = await duplicates.groups({ offset, limit: 2 });
  if (total === 0) return noGroups(visit.signal);
  if (results.length === 0) return review({ ...visit, params: { offset: `${total - 1}` } });

  const [{ distance, posts }, upcoming] = results;
  upcoming?.posts.slice(0, 2).forEach(preload);
  /** @type {Set<Card>} Those that the decision is not about. They come up again afterwards. */
  const leftOut = new Set();
  const included = () => posts.filter((card) => !leftOut.has(card));

  /** @param {number} offset */
  const goTo = (offset) =>
    visit.signal.aborted || navigate(withParams("duplicates", { offset }), { replace: true });
  /** @param {1 | -1} by */
  const step = (by) => goTo((offset + by + total) % total);

  /** @type {(cards: Card[], verdict: Verdict, report: string) => Promise<void>} */
  const settle = (cards, verdict, report) =>
    moveOn(async () => {
      const ids = cards.map(({ id }) => id);
      await undoableEdit(() => duplicates.settle(ids, verdict), { report: () => report });
      goTo(offset);
    });

  /** @param {Card | undefined} kept */
  function keep(kept) {
    if (!kept || leftOut.has(kept)) return;
    const others = included().filter((card) => card !== kept);
    const report = `Kept post ${kept.id}, and moved ${named(others)} to the trash.`;
    const go = () => settle([kept, ...others], "better", report);
    const online = others.find((card) => !card.offline);
    if (!kept.offline || !online) return go();
    confirmDialog(`Keep post ${kept.id}, which is offline?`, {
      consequence: `Post ${online.id} has the only file at hand, and that goes to the trash.`,
      submit: "Keep it anyway",
      onSubmit: go,
    });
  }
  const keepLargest = () =>
    keep(
      included()
        .toSorted((a, b) => +a.offline - +b.offline || area(b) - area(a) || b.fileSize - a.fileSize)
        .at(0),
    );
  /** @param {Verdict} verdict */
  const keepAll = (verdict) =>
    settle(included(), verdict, `Marked ${named(included())} as ${verdict}.`);

  /** @param {number} at */
  function toggleLeftOut(at) {
    if (at >= posts.length) return;
    if (!leftOut.delete(posts[at])) {
      if (included().length === 2) return toast("A decision is about at least two posts.");
      leftOut.add(posts[at]);
    }
    const isOut = leftOut.has(posts[at]);
    assign(sides[at], { "data-left-out": isOut });
    sides[at].querySelector("[aria-pressed]")?.setAttribute("aria-pressed", `${isOut}`);
    sides[at].querySelector(".button")?.toggleAttribute("disabled", isOut);
  }

  const viewers = posts.map((card) => {
    const small = { ...card, displayUrl: card.thumbnailUrl, screenUrl: undefined };
    return createViewer(posts.length > MOST_AT_FULL_SIZE ? small : card);
  });
  Zoom.link(viewers.flatMap(({ zoom }) => zoom ?? []));
  const sides = posts.map((card, at) =>
    side(card, posts, viewers[at].element, {
      keep: () => keep(card),
      leaveOut: () => toggleLeftOut(at),
    }),
  );

  const toolbar = h(
    "div.stage-toolbar",
    h("h1", TITLE),
    stepButton("left", "Previous group", () => step(-1)),
    h("span.count", `${number(offset + 1)} of ${number(total)}${more ? "+" : ""}`),
    stepButton("right", "Next group", () => step(1)),
    h("span.spacer"),
    badge(likeness(distance)),
  );
  const layout = {
    "data-wide": shapeOf(posts[0]) > 1,
    style: { "--columns": columnsFor(posts.length) },
  };
  const element = h(
    "div.stage.duplicates",
    toolbar,
    h(posts.length === 2 ? "div.pair" : "div.crowd", layout, sides),
    h(
      "div.pair-verdicts",
      h("span.muted", posts.length === 2 ? "Or keep both:" : "Or keep all:"),
      button("Alternates", () => keepAll("alternates"), { title: "Versions of one picture" }),
      button("Unrelated", () => keepAll("unrelated"), { title: "They only look alike" }),
      button("Keep the best of each…", "duplicates/copies", {
        tone: "quiet",
        title: "Shows all duplicates that are certain, to settle them at once",
      }),
    ),
  );
  const digits = posts.slice(0, 9).map((_, at) => `${at + 1}`);
  return {
    title: TITLE,
    element,
    shortcuts: [
      { keys: digits, label: "Keep the one in that place", run: (key) => keep(posts[+key - 1]) },
      { keys: ["k"], label: "Keep the largest", run: keepLargest },
      {
        keys: digits.map((digit) => `Alt+${digit}`),
        label: "Leave the one in that place out",
        run: (key) => toggleLeftOut(Number(key.at(-1)) - 1),
        allowed: posts.length > 2,
      },
      { keys: ["a"], label: "They are alternates", run: () => keepAll("alternates") },
      { keys: ["n"], label: "They are unrelated", run: () => keepAll("unrelated") },
      { keys: ["b"], label: "Keep the best of each", run: () => navigate("duplicates/copies") },
      { keys: ["ArrowLeft"], label: "Previous group", run: () => step(-1) },
      { keys: ["ArrowRight"], label: "Next group", run: () => step(1) },
      ...viewers[0].shortcuts,
    ],
  };
}

/** @param {number} size */
const columnsFor = (size) => (size <= 4 ? size : Math.min(5, Math.ceil(size / 2)));

/** @param {Card[]} cards */
function named(cards) {
  if (cards.length > 2) return count(cards.length, "post");
  return `${cards.length > 1 ? "posts" : "post"} ${cards.map(({ id }) => id).join(" and ")}`;
}

/**
 * One post of a group. Each measure in which it is ahead stands out, unless it is offline.
 * @param {Card} card
 * @param {Card[]} group
 * @param {HTMLElement} picture
 * @param {{ keep: () => unknown, leaveOut: () => unknown }} actions
 */
function side(card, group, picture, { keep, leaveOut }) {
  /** @type {(text: string, measure: (card: Card) => number) => HTMLElement} */
  function fact(text, measure) {
    const all = group.map(measure);
    const isAhead = measure(card) === Math.max(...all) && measure(card) > Math.min(...all);
    return badge(text, isAhead && !card.offline ? "accent" : undefined);
  }
  return h(
    "section.pair-side",
    { "aria-label": `Post ${card.id}` },
    picture,
    h(
      "div.pair-facts",
      h("a.link", { href: addressOf.post(card.id) }, `Post ${card.id}`),
      fact(`${card.width} × ${card.height}`, area),
      fact(fileSize(card.fileSize), ({ fileSize }) => fileSize),
      badge(card.format),
      safetyLabel(card.safety),
      card.offline && badge("Offline"),
    ),
    h("p.muted.truncated", card.tags.join(", ") || "No tags"),
    h(
      "div.row",
      button("Keep", keep, {
        icon: "check",
        tone: card.offline ? undefined : "primary",
        title: "Keeps this file, takes all that the others have, and moves them to the trash",
      }),
      group.length > 2 &&
        iconButton("close", "Leave it out of this decision", leaveOut, { "aria-pressed": false }),
    ),
  );
}

/**
 * @param {AbortSignal} signal
 * @returns {Promise<Page>}
 */
async function noGroups(signal) {
  await checkJobs();
  // Groups may turn up while any job runs: a scan, or an import.
  const job = runningJobs().at(0);
  if (job) jobEvents.addEventListener("change", refreshPage, { signal });

  async function scan() {
    await duplicates.scan();
    refreshPage();
  }
  const content = emptyState(
    "copy",
    "No duplicates to review",
    job?.title ?? "Posts that look alike are shown here side by side.",
    job ? jobProgress(job) : button("Look for duplicates", scan, { icon: "search" }),
  );
  return emptyPage(TITLE, content);
}
