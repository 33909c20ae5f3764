// The geometry of notes. Coordinates run from 0 to 1 across the picture.

import { h, svg } from "../../ui/dom.js";
import { clamp } from "../../ui/gestures.js";

/** @import { Note, Point, Turn } from "../../api/types.js" */

/** @typedef {{ x: number, y: number, width: number, height: number }} Box */

const SMALLEST_SIDE = 0.02;

/** @type {Record<Turn, (point: Point) => Point>} */
const TURNS = {
  none: ([x, y]) => [x, y],
  left: ([x, y]) => [y, opposite(x)],
  right: ([x, y]) => [opposite(y), x],
  half: ([x, y]) => [opposite(x), opposite(y)],
  "flip-sideways": ([x, y]) => [opposite(x), y],
  "flip-upside-down": ([x, y]) => [x, opposite(y)],
  transpose: ([x, y]) => [y, x],
  transverse: ([x, y]) => [opposite(y), opposite(x)],
};

/**
 * It is rounded, so that 0.1 comes back as 0.1 and not as 0.09999999999999998.
 * @param {number} share
 */
const opposite = (share) => Number((1 - share).toFixed(12));

/**
 * Notes are kept as they lie on the original. This lays them on the turned picture.
 * @type {(notes: Note[], turn: Turn) => Note[]}
 */
export const turned = (notes, turn) =>
  notes.map(({ polygon, text }) => ({ polygon: polygon.map(TURNS[turn]), text }));

/** @type {(notes: Note[], turn: Turn) => Note[]} */
export const turnedBack = (notes, turn) =>
  turned(notes, turn === "left" ? "right" : turn === "right" ? "left" : turn);

/**
 * @param {Point[]} polygon
 * @returns {Box}
 */
function boxOf(polygon) {
  const [xs, ys] = [polygon.map(([x]) => x), polygon.map(([, y]) => y)];
  const [x, y] = [Math.min(...xs), Math.min(...ys)];
  return { x, y, width: Math.max(...xs) - x, height: Math.max(...ys) - y };
}

/** @param {Point[]} polygon */
export function isLargeEnough(polygon) {
  const { width, height } = boxOf(polygon);
  return width >= SMALLEST_SIDE && height >= SMALLEST_SIDE;
}

/** @type {(from: Point, to: Point) => Point[]} */
export const rectangle = ([x1, y1], [x2, y2]) => [
  [x1, y1],
  [x2, y1],
  [x2, y2],
  [x1, y2],
];

/**
 * Moves a polygon as far as it can go within the picture.
 * @type {(polygon: Point[], dx: number, dy: number) => Point[]}
 */
export function moved(polygon, dx, dy) {
  const box = boxOf(polygon);
  const x = clamp(box.x + dx, 0, 1 - box.width);
  const y = clamp(box.y + dy, 0, 1 - box.height);
  return fitted(polygon, { ...box, x, y });
}

/**
 * Stretches a polygon by its lower right corner.
 * @type {(polygon: Point[], dx: number, dy: number) => Point[]}
 */
export function resized(polygon, dx, dy) {
  const box = boxOf(polygon);
  const width = clamp(box.width + dx, SMALLEST_SIDE, 1 - box.x);
  const height = clamp(box.height + dy, SMALLEST_SIDE, 1 - box.y);
  return fitted(polygon, { ...box, width, height });
}

/**
 * Puts a note's element over its polygon's box, and draws the polygon in it.
 * @param {HTMLElement} element
 * @param {Point[]} polygon
 */
export function placeOver(element, polygon) {
  const { x, y, width, height } = boxOf(polygon);
  for (const [side, value] of Object.entries({ left: x, top: y, width, height })) {
    element.style.setProperty(side, `${value * 100}%`);
  }
  element.querySelector("svg")?.setAttribute("viewBox", `${x} ${y} ${width} ${height}`);
  element.querySelector("polygon")?.setAttribute("points", polygon.join(" "));
}

/**
 * @param {Point[]} polygon
 * @param {string} label
 */
export function noteOutline(polygon, label) {
  const drawing = svg("svg", { preserveAspectRatio: "none" }, svg("polygon", {}));
  const element = h("button.note", { type: "button", "aria-label": label }, drawing);
  placeOver(element, polygon);
  return element;
}

/** @type {(polygon: Point[], to: Box) => Point[]} */
function fitted(polygon, to) {
  const from = boxOf(polygon);
  return polygon.map(([x, y]) => [
    clamp(to.x + ((x - from.x) / (from.width || 1)) * to.width, 0, 1),
    clamp(to.y + ((y - from.y) / (from.height || 1)) * to.height, 0, 1),
  ]);
}
