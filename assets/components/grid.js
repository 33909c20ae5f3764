// An endless grid of thumbnails. Only the rows near the window exist as elements.

import { button } from "../ui/buttons.js";
import { assign, fill, h } from "../ui/dom.js";
import { errorNotice } from "../ui/layout.js";
import { preference } from "../ui/preferences.js";
import { takeLastSeen } from "./last-seen.js";
import { HEADING_HEIGHT, lastRowWhere, layOutRows, shapeOf } from "./rows.js";

/** @import { Card } from "../api/types.js" */
/** @import { Shortcut } from "../ui/keys.js" */
/** @import { Feed, Origin } from "./feed.js" */
/** @import { Row } from "./rows.js" */

/**
 * A place in the grid that means the same at any width.
 * @typedef {object} GridPosition
 * @property {number} index A card in the topmost row that shows.
 * @property {number} offset From the window's top to that row's.
 * @property {number} focused The card that has the focus, or -1.
 * @property {Origin} origin That of the feed in which those two count.
 */

const GAP = 4;
/** How many window heights beyond the window are drawn, and are read from the server. */
const DRAW_AHEAD = 1;
const READ_AHEAD = 3;

export const thumbnailHeight = preference("thumbnail-height", innerWidth < 720 ? 120 : 200);

const topBar = () => document.querySelector(".top-bar")?.getBoundingClientRect().bottom ?? 0;

export class Grid {
  #canvas = h("div.grid-rows");
  #problem = h("div");
  element = h("div.grid", this.#canvas, this.#problem);
  /** @type {(month: string) => HTMLElement | null} */
  heading = () => null;
  #feed;
  #tile;
  /** @type {Row[]} */
  #rows = [];
  /** @type {Map<number, HTMLElement>} The elements of the rows that are drawn, by row. */
  #drawn = new Map();
  #width = 0;

  /**
   * @param {Feed} feed
   * @param {(card: Card, index: number) => HTMLElement} tile
   * @param {AbortSignal} signal
   */
  constructor(feed, tile, signal) {
    this.#feed = feed;
    this.#tile = tile;
    feed.addEventListener(
      "grow",
      () => {
        this.#layOut();
        this.#draw();
      },
      { signal },
    );
    feed.addEventListener("reset", () => this.rebuild(), { signal });
    feed.addEventListener(
      "prepend",
      (event) => this.#followPrepend(/** @type {CustomEvent} */ (event).detail),
      { signal },
    );
    addEventListener("scroll", () => this.#draw(), { signal, passive: true });
    addEventListener("resize", () => this.fitWidth(), { signal });
  }

  /**
   * Draws the grid for the first time, once it is in the document. A user who comes back finds the
   * post that they saw last.
   * @param {GridPosition} [position]
   */
  async show(position) {
    const seen = takeLastSeen();
    this.#drawAt(position);
    if (!position || !seen) return;
    const feed = this.#feed;
    const farthest = (this.#rows[Math.max(0, ...this.#drawn.keys())]?.end ?? 0) + seen.steps;
    const find = () => feed.cards.findIndex(({ id }) => id === seen.id);
    // A post is in a row only once the posts that end that row are known.
    const isLaidOut = () => find() >= 0 && find() < (this.#rows.at(-1)?.end ?? 0);
    const mayFollow = () => find() >= 0 || feed.cards.length <= farthest;
    while (!isLaidOut() && mayFollow() && !feed.complete && this.element.isConnected) {
      await feed.grow();
    }
    if (isLaidOut() && this.element.isConnected) this.#reveal(find());
  }

  /**
   * Shows a place in the server's list at the top of the window.
   * @param {number} offset
   */
  async jumpTo(offset) {
    await this.#feed.jumpTo(offset);
    const { origin } = this.#feed;
    if (!this.element.isConnected) return;
    this.#drawAt({ index: origin.anchor, offset: topBar() + HEADING_HEIGHT, focused: -1, origin });
  }

  /** @param {number} count How far the cards have moved from the places that the rows know. */
  #followPrepend(count) {
    const position = this.element.isConnected ? this.position() : undefined;
    const focused = position && position.focused >= 0 ? position.focused + count : -1;
    this.#drawAt(position && { ...position, index: position.index + count, focused });
  }

  /** @param {number} index */
  #reveal(index) {
    const { top, height } = this.#rows[this.#rowOf(index)];
    const middle = this.#top() + top + height / 2;
    if (middle < 0 || middle > innerHeight) scrollBy(0, middle - innerHeight / 2);
    this.#draw();
    this.#controlOf(index)?.focus({ preventScroll: true });
  }

  /** @param {GridPosition} [position] */
  #drawAt(position) {
    this.#drawn.clear();
    fill(this.#canvas);
    this.#layOut();
    const row = position && this.#rows[this.#rowOf(position.index)];
    if (row) scrollBy(0, this.#top() + row.top - position.offset);
    this.#draw();
    if (row) this.#controlOf(position.focused)?.focus({ preventScroll: true });
  }

  /** Lays everything out again, keeping the user's place. */
  rebuild() {
    if (this.element.isConnected) this.#drawAt(this.position());
  }

  fitWidth() {
    if (this.#canvas.clientWidth === this.#width) this.#draw();
    else this.rebuild();
  }

  /** @returns {GridPosition | undefined} */
  position() {
    if (this.#rows.length === 0) return undefined;
    const top = this.#top();
    const row = this.#rows[lastRowWhere(this.#rows, (row) => top + row.top <= 0)];
    const { origin } = this.#feed;
    return { index: row.start, offset: top + row.top, focused: this.focusedIndex(), origin };
  }

  /** Reads the posts afresh after a change, keeping the user's place. */
  reload() {
    const lastDrawn = this.#rows[Math.max(0, ...this.#drawn.keys())];
    return this.#feed.reset(lastDrawn?.end);
  }

  focusedIndex() {
    const tile = document.activeElement?.closest(".grid [data-index]");
    return tile instanceof HTMLElement ? Number(tile.dataset.index) : -1;
  }

  /** Where the user is: at the card that has the focus if it is in sight, or the first that is. */
  currentIndex() {
    const box = this.#controlOf(this.focusedIndex())?.getBoundingClientRect();
    if (box && box.bottom > 0 && box.top < innerHeight) return this.focusedIndex();
    return this.#rows.find((row) => this.#top() + row.top >= 0)?.start ?? 0;
  }

  /** The card in the first row that shows below the top bar. */
  topCard() {
    const y = topBar() + HEADING_HEIGHT + 1 - this.#top();
    return this.#feed.cards.at(this.#rows[lastRowWhere(this.#rows, (row) => row.top <= y)]?.start);
  }

  /** @param {string} arrow The key that says which way. */
  moveFocus(arrow) {
    if (this.#rows.length === 0) return;
    const from = this.focusedIndex();
    const control = this.#controlOf(from < 0 ? this.currentIndex() : this.#neighbour(from, arrow));
    control?.focus({ preventScroll: true });
    control?.scrollIntoView({ block: "nearest" });
    this.#draw();
  }

  /**
   * @param {number} index
   * @param {string} arrow
   */
  #neighbour(index, arrow) {
    if (arrow === "ArrowLeft") return index - 1;
    if (arrow === "ArrowRight") return index + 1;
    const at = this.#rowOf(index);
    const [row, next] = [this.#rows[at], this.#rows[at + (arrow === "ArrowUp" ? -1 : 1)]];
    if (!next) return index;
    const across = (index - row.start + 0.5) / (row.end - row.start);
    return next.start + Math.floor(across * (next.end - next.start));
  }

  #layOut() {
    this.#width = this.#canvas.clientWidth;
    const space = { width: this.#width, gap: GAP, rowHeight: thumbnailHeight.get() };
    this.#rows = layOutRows(this.#feed, space);
    assign(this.#canvas, { style: { height: `${this.#height()}px` } });
  }

  #draw() {
    if (!this.element.isConnected) return;
    const scrolled = -this.#top();
    const nearsEnd = scrolled + innerHeight * (1 + READ_AHEAD) > this.#height();
    if (nearsEnd && !this.#feed.complete) this.#readMore(1);
    else if (scrolled < innerHeight * READ_AHEAD && this.#feed.origin.start > 0) this.#readMore(-1);
    if (this.#rows.length === 0) return;

    /** @param {number} y */
    const rowAt = (y) => lastRowWhere(this.#rows, (row) => row.top <= y);
    const first = rowAt(scrolled - innerHeight * DRAW_AHEAD);
    const last = rowAt(scrolled + innerHeight * (1 + DRAW_AHEAD));
    for (const [at, element] of this.#drawn) {
      if (at >= first && at <= last) continue;
      // Otherwise the thumbnails that were scrolled past would load first, and stay in memory.
      for (const image of element.querySelectorAll("img")) image.removeAttribute("src");
      element.remove();
      this.#drawn.delete(at);
    }
    // From the last row up, so that each finds its successor and Tab follows the pictures' order.
    for (let at = last; at >= first; at -= 1) {
      if (this.#drawn.has(at)) continue;
      const element = this.#rowElement(this.#rows[at]);
      this.#canvas.insertBefore(element, this.#drawn.get(at + 1) ?? null);
      this.#drawn.set(at, element);
    }
  }

  /** @param {Row} row */
  #rowElement({ start, end, top, height, month }) {
    const tiles = this.#feed.cards.slice(start, end).map((card, offset) => {
      const tile = this.#tile(card, start + offset);
      assign(tile, { "data-index": start + offset, style: { "--shape": shapeOf(card) } });
      return tile;
    });
    const shapes = this.#feed.cards.slice(start, end).reduce((sum, card) => sum + shapeOf(card), 0);
    const full = shapes * (height + 1) + GAP * (end - start - 1) >= this.#width;
    const style = { top: `${top}px`, "--height": `${height}px`, gap: `${GAP}px` };
    return h("div.grid-row", { style, "data-full": full }, month && this.heading(month), tiles);
  }

  /** @param {1 | -1} direction */
  async #readMore(direction) {
    if (this.#problem.hasChildNodes()) return;
    try {
      await this.#feed.grow(direction);
      this.#draw();
    } catch (error) {
      const retry = () => {
        fill(this.#problem);
        this.#draw();
      };
      fill(this.#problem, h("div.grid-problem", errorNotice(error), button("Try again", retry)));
    }
  }

  #top() {
    return this.#canvas.getBoundingClientRect().top;
  }

  #height() {
    const last = this.#rows.at(-1);
    return last ? last.top + last.height : 0;
  }

  /** @param {number} index */
  #rowOf(index) {
    return lastRowWhere(this.#rows, (row) => row.start <= index);
  }

  /** @param {number} index */
  #controlOf(index) {
    const control = this.#canvas.querySelector(`[data-index="${index}"] > :first-child`);
    return control instanceof HTMLElement ? control : null;
  }
}

/**
 * @param {Grid} grid
 * @returns {Shortcut}
 */
export const arrowKeys = (grid) => ({
  keys: ["ArrowLeft", "ArrowRight", "ArrowUp", "ArrowDown"],
  label: "Move between posts",
  run: (arrow) => grid.moveFocus(arrow),
});
