// Reviews pairs of posts that look alike, one pair at a time.

import { duplicates } from "../../api/native.js";
import { addressOf, withParams } from "../../components/addresses.js";
import { checkJobs, jobEvents, jobProgress, runningJobs } from "../../components/job-watch.js";
import { shapeOf } from "../../components/rows.js";
import { safetyLabel } from "../../components/safety.js";
import { undoableEdit } from "../../components/undoable.js";
import { createViewer, preload } from "../../components/viewer.js";
import { button, stepButton } from "../../ui/buttons.js";
import { confirmDialog } from "../../ui/dialog.js";
import { h } from "../../ui/dom.js";
import { fileSize, number } from "../../ui/format.js";
import { badge, emptyState } from "../../ui/layout.js";
import { navigate, refreshPage } from "../../ui/navigation.js";
import { moveOn } from "../../ui/type-ahead.js";

/** @import { Card, Verdict } from "../../api/types.js" */
/** @import { Page, Visit } from "../../ui/navigation.js" */

const TITLE = "Duplicates";

/**
 * @param {Visit} visit
 * @returns {Promise<Page>}
 */
export default async function review(visit) {
  const offset = Math.max(0, Number.parseInt(visit.params.offset) || 0);
  const { total, results } = await duplicates.list({ offset, limit: 2 });
  if (total === 0) return noPairs(visit.signal);
  if (results.length === 0) return review({ ...visit, params: { offset: `${total - 1}` } });

  const [{ distance, posts }, upcoming] = results;
  const [left, right] = posts;
  upcoming?.posts.forEach(preload);

  /** @param {number} offset */
  const goTo = (offset) =>
    visit.signal.aborted || navigate(withParams("duplicates", { offset }), { replace: true });
  /** @param {1 | -1} by */
  const step = (by) => goTo((offset + by + total) % total);

  /** @type {(first: Card, second: Card, verdict: Verdict, report: string) => Promise<void>} */
  const settle = (first, second, verdict, report) =>
    moveOn(async () => {
      const send = () => duplicates.settle(first.id, second.id, verdict);
      await undoableEdit(send, { report: () => report });
      goTo(offset);
    });

  /** @type {(kept: Card, other: Card) => unknown} */
  function keep(kept, other) {
    const report = `Kept post ${kept.id}, and moved post ${other.id} to the trash.`;
    const go = () => settle(kept, other, "better", report);
    if (!kept.offline || other.offline) return go();
    confirmDialog(`Keep post ${kept.id}, which is offline?`, {
      consequence: `Post ${other.id} has the only file at hand, and that goes to the trash.`,
      submit: "Keep it anyway",
      onSubmit: go,
    });
  }
  const both = `Marked posts ${left.id} and ${right.id}`;
  const alternates = () => settle(left, right, "alternates", `${both} as alternates.`);
  const unrelated = () => settle(left, right, "unrelated", `${both} as unrelated.`);

  const viewers = posts.map((card) => createViewer(card));
  if (viewers[1].zoom) viewers[0].zoom?.pairWith(viewers[1].zoom);
  const sides = posts.map((card, at) => side(card, posts[1 - at], viewers[at].element, keep));

  const toolbar = h(
    "div.stage-toolbar",
    h("h1", TITLE),
    stepButton("left", "Previous pair", () => step(-1)),
    h("span.count", `${number(offset + 1)} of ${number(total)}`),
    stepButton("right", "Next pair", () => step(1)),
    h("span.spacer"),
    badge(`${Math.round((1 - distance) * 100)}% alike`),
  );
  const element = h(
    "div.stage.duplicates",
    toolbar,
    h("div.pair", { "data-wide": shapeOf(left) > 1 }, sides),
    h(
      "div.pair-verdicts",
      h("span.muted", "Or keep both:"),
      button("Alternates", alternates, { title: "Versions of one picture" }),
      button("Unrelated", unrelated, { title: "They only look alike" }),
    ),
  );
  return {
    title: TITLE,
    element,
    shortcuts: [
      { keys: ["1"], label: "Keep the first", run: () => keep(left, right) },
      { keys: ["2"], label: "Keep the second", run: () => keep(right, left) },
      { keys: ["a"], label: "They are alternates", run: alternates },
      { keys: ["n"], label: "They are unrelated", run: unrelated },
      { keys: ["ArrowLeft"], label: "Previous pair", run: () => step(-1) },
      { keys: ["ArrowRight"], label: "Next pair", run: () => step(1) },
      ...viewers[0].shortcuts,
    ],
  };
}

/**
 * One post of a pair. Each measure in which it beats the other stands out, unless it is offline.
 * @param {Card} card
 * @param {Card} other
 * @param {HTMLElement} picture
 * @param {(kept: Card, other: Card) => unknown} keep
 */
function side(card, other, picture, keep) {
  /** @type {(text: string, measure: (card: Card) => number) => HTMLElement} */
  const fact = (text, measure) =>
    badge(text, !card.offline && measure(card) > measure(other) ? "accent" : undefined);
  const title = "Keeps this file, takes all that the other has, and moves the other to the trash";
  return h(
    "section.pair-side",
    { "aria-label": `Post ${card.id}` },
    picture,
    h(
      "div.pair-facts",
      h("a.link", { href: addressOf.post(card.id) }, `Post ${card.id}`),
      fact(`${card.width} × ${card.height}`, ({ width, height }) => (width ?? 0) * (height ?? 0)),
      fact(fileSize(card.fileSize), ({ fileSize }) => fileSize),
      badge(card.format),
      safetyLabel(card.safety),
      card.offline && badge("Offline"),
    ),
    h("p.muted.truncated", card.tags.join(", ") || "No tags"),
    button("Keep", () => keep(card, other), {
      icon: "check",
      tone: card.offline ? undefined : "primary",
      title,
    }),
  );
}

/**
 * @param {AbortSignal} signal
 * @returns {Promise<Page>}
 */
async function noPairs(signal) {
  await checkJobs();
  // Pairs may turn up while any job runs: a scan, or an import.
  const job = runningJobs().at(0);
  if (job) jobEvents.addEventListener("change", refreshPage, { signal });

  async function scan() {
    await duplicates.scan();
    refreshPage();
  }
  const content = emptyState(
    "copy",
    "No duplicates to review",
    job?.title ?? "Pairs of posts that look alike are shown here side by side.",
    job ? jobProgress(job) : button("Look for duplicates", scan, { icon: "search" }),
  );
  return { title: TITLE, element: h("div.page", h("h1.unseen", TITLE), content) };
}
