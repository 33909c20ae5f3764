// The months of a gallery that is sorted by date: their headings, and a scrubber that jumps to any.

import { tiles } from "../../api/native.js";
import { button } from "../../ui/buttons.js";
import { openDialog } from "../../ui/dialog.js";
import { assign, fill, h } from "../../ui/dom.js";
import { count } from "../../ui/format.js";
import { icon } from "../../ui/icons.js";

/** @import { MonthCount } from "../../api/types.js" */
/** @import { Feed } from "../../components/feed.js" */
/** @import { Grid } from "../../components/grid.js" */

const UNDATED = "none";
/** The scrubber has room for about so many years' labels. */
const MOST_LABELS = 20;

/** @type {(month: string, parts?: Intl.DateTimeFormatOptions) => string} */
const nameOf = (month, parts = { month: "long", year: "numeric" }) =>
  month === UNDATED
    ? "No date"
    : new Date(`${month}-15T12:00`).toLocaleDateString(undefined, parts);

/** @param {MonthCount} entry */
const yearOf = ({ month }) => (month === UNDATED ? "" : month.slice(0, -3));

/**
 * @param {string} query
 * @param {{ feed: Feed, grid: Grid, signal: AbortSignal }} gallery
 */
export function timeline(query, { feed, grid, signal }) {
  /** @type {MonthCount[]} */
  let months = [];
  let [isScrubbing, countedTotal] = [false, -1];
  const slider = h("input", { type: "range", "aria-label": "Month" });
  const bubble = h("span.scrubber-month", { "aria-hidden": true });
  const years = h("div.scrubber-years", { "aria-hidden": true });
  const element = h("div.scrubber", { hidden: true }, years, slider, bubble);

  /** @param {number} at */
  function point(at) {
    slider.value = `${at}`;
    bubble.textContent = nameOf(months[at].month);
    assign(slider, { "aria-valuetext": bubble.textContent });
    assign(bubble, { style: { "--at": at / (months.length - 1) } });
  }

  function followScrolling() {
    const top = grid.topCard()?.month;
    const at = months.findIndex(({ month }) => month === top);
    if (at >= 0 && !isScrubbing) point(at);
  }

  async function load() {
    if (!feed.cards[0]?.month || feed.total === countedTotal) return;
    countedTotal = feed.total;
    months = (await tiles.months(query)).results;
    element.hidden = months.length < 2;
    slider.max = `${months.length - 1}`;
    fill(years, yearLabels(months));
    followScrolling();
  }

  /** @param {number} at */
  const jumpTo = (at) => grid.jumpTo(months.slice(0, at).reduce((sum, it) => sum + it.count, 0));

  slider.addEventListener("input", () => {
    isScrubbing = true;
    point(slider.valueAsNumber);
  });
  slider.addEventListener("change", () => jumpTo(slider.valueAsNumber));
  // The last months cannot reach the top, so the slider follows only once the user scrolls.
  for (const type of ["wheel", "touchstart", "pointerdown", "focusin"]) {
    addEventListener(type, ({ target }) => (isScrubbing &&= target === slider), {
      signal,
      passive: true,
    });
  }
  addEventListener("scroll", followScrolling, { signal, passive: true });
  feed.addEventListener("reset", load, { signal });
  load();

  const pick = () =>
    openDialog("Go to a month", (close) =>
      monthPicker(months, (at) => {
        close();
        return jumpTo(at);
      }),
    );
  grid.heading = (month) =>
    h(
      "h2.month-heading",
      h("button", { type: "button", onclick: pick }, nameOf(month), icon("down")),
    );
  return h("div.contents", { "data-timeline": Boolean(feed.cards[0]?.month) }, element);
}

/** @param {MonthCount[]} months */
function yearLabels(months) {
  let last = -Infinity;
  return months.map((entry, at) => {
    const isFirst = at === 0 || yearOf(entry) !== yearOf(months[at - 1]);
    if (!isFirst || at - last < months.length / MOST_LABELS) return null;
    last = at;
    return h("span", { style: { "--at": at / (months.length - 1) } }, yearOf(entry));
  });
}

/**
 * @param {MonthCount[]} months
 * @param {(at: number) => unknown} choose
 */
function monthPicker(months, choose) {
  /** @param {MonthCount} entry */
  const choice = (entry) =>
    button(
      entry.month === UNDATED ? "None" : nameOf(entry.month, { month: "short" }),
      () => choose(months.indexOf(entry)),
      {
        "aria-label": nameOf(entry.month),
        title: count(entry.count, "post"),
      },
    );
  const years = [...new Set(months.map(yearOf))].map((year) => [
    h("strong", year || "Date"),
    h("div.actions", months.filter((entry) => yearOf(entry) === year).map(choice)),
  ]);
  return h("div.month-picker", years);
}
