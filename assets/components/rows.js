// Lays pictures out in rows that fill the width and keep each picture's shape.

import { clamp } from "../ui/gestures.js";

/** @import { Card } from "../api/types.js" */

/**
 * @typedef {object} Row
 * @property {number} start The index of its first card.
 * @property {number} end The index after its last.
 * @property {number} top
 * @property {number} height
 * @property {string} [month] The one whose heading stands above it.
 */

/** @typedef {{ width: number, gap: number, rowHeight: number }} Space */

export const HEADING_HEIGHT = 44;

/**
 * Width over height. Extreme strips are cropped, or they would be too thin to see and to hit.
 * @param {Card} card
 */
export const shapeOf = ({ width, height }) => (width && height ? clamp(width / height, 0.3, 4) : 1);

/**
 * The rows spread both ways from the feed's anchor, and each depends only on the cards between that
 * and its far end. So more cards never change the rows that exist.
 * @param {import("./feed.js").Feed} feed
 * @param {Space} space The rows' heights come close to its `rowHeight`.
 */
export function layOutRows({ cards, origin, complete }, space) {
  const before = breakIntoRows(cards.slice(0, origin.anchor).reverse(), space, origin.start === 0);
  const after = breakIntoRows(cards.slice(origin.anchor), space, complete);
  let [end, bottom] = [before.reduce((left, { size }) => left - size, origin.anchor), -space.gap];
  return [...before.reverse(), ...after].map(({ size, height }) => {
    const start = end;
    const month = cards[start].month === cards[start - 1]?.month ? undefined : cards[start].month;
    const top = bottom + space.gap + (month ? HEADING_HEIGHT : 0);
    [end, bottom] = [start + size, top + height];
    return /** @type {Row} */ ({ start, end, top, height, month });
  });
}

/**
 * @param {Card[]} cards
 * @param {Space} space
 * @param {boolean} final Whether to include a last row that more cards would change.
 */
function breakIntoRows(cards, { width, gap, rowHeight }, final) {
  /** @type {{ size: number, height: number }[]} */
  const rows = [];
  let [size, shapes] = [0, 0];

  /** @type {(count: number, shapes: number) => number} */
  const heightOf = (count, shapes) => (width - gap * (count - 1)) / shapes;
  const closeRow = (tallest = Infinity) => {
    rows.push({ size, height: Math.round(Math.min(tallest, heightOf(size, shapes))) });
    [size, shapes] = [0, 0];
  };

  cards.forEach((card, index) => {
    if (size > 0) {
      const including = heightOf(size + 1, shapes + shapeOf(card));
      if (heightOf(size, shapes) / rowHeight < rowHeight / including) closeRow();
      else if (card.month !== cards[index - 1].month) closeRow(rowHeight);
    }
    [size, shapes] = [size + 1, shapes + shapeOf(card)];
  });
  if (final && size > 0) closeRow(rowHeight);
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
