// Lays pictures out in rows that fill the width and keep each picture's shape.

import { clamp } from "../ui/gestures.js";

/** @import { Card } from "../api/types.js" */

/**
 * @typedef {object} Row
 * @property {number} start The index of its first card.
 * @property {number} end The index after its last.
 * @property {number} top
 * @property {number} height
 */

/**
 * Width over height. Extreme strips are cropped, or they would be too thin to see and to hit.
 * @param {Card} card
 */
export const shapeOf = ({ width, height }) => (width && height ? clamp(width / height, 0.3, 4) : 1);

/**
 * A row depends only on the cards up to its end, so more cards never move the rows that exist.
 * @param {Card[]} cards
 * @param {object} space
 * @param {number} space.width
 * @param {number} space.gap
 * @param {number} space.rowHeight What the rows' heights come close to.
 * @param {boolean} space.final Whether to include a last row that more cards would change.
 */
export function layOutRows(cards, { width, gap, rowHeight, final }) {
  /** @type {Row[]} */
  const rows = [];
  let [start, top, shapes] = [0, 0, 0];

  /** @type {(end: number, height: number) => void} */
  const closeRow = (end, height) => {
    rows.push({ start, end, top, height: Math.round(height) });
    [start, top, shapes] = [end, top + Math.round(height) + gap, 0];
  };
  /** @type {(count: number, shapes: number) => number} */
  const heightOf = (count, shapes) => (width - gap * (count - 1)) / shapes;

  cards.forEach((card, index) => {
    if (index > start) {
      const without = heightOf(index - start, shapes);
      const including = heightOf(index - start + 1, shapes + shapeOf(card));
      const nearerWithout = without / rowHeight < rowHeight / including;
      if (nearerWithout) closeRow(index, without);
    }
    shapes += shapeOf(card);
  });
  if (final && start < cards.length) {
    closeRow(cards.length, Math.min(rowHeight, heightOf(cards.length - start, shapes)));
  }
  return rows;
}

/**
 * The index of the last row that passes a test which, once failed, fails for all later rows.
 * @param {Row[]} rows
 * @param {(row: Row) => boolean} test
 */
export function lastRowWhere(rows, test) {
  let [low, high] = [0, rows.length - 1];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (test(rows[middle])) low = middle;
    else high = middle - 1;
  }
  return low;
}
