// Turns pointer events into drags, pinches, swipes and clicks.

/** @typedef {{ x: number, y: number }} Spot A place in the window. */

const SLOP_PIXELS = 6;
const SWIPE_PIXELS = 50;

/**
 * @param {HTMLElement} element
 * @param {object} handlers
 * @param {(dx: number, dy: number) => void} handlers.onDrag
 * @param {(factor: number, center: Spot) => void} handlers.onPinch
 * @param {(direction: 1 | -1) => void} handlers.onSwipe 1 is towards the left, as a page turns.
 * @param {(spot: Spot) => void} handlers.onClick By a mouse, without dragging.
 */
export function trackGestures(element, { onDrag, onPinch, onSwipe, onClick }) {
  /** @type {Map<number, Spot>} */
  const pointers = new Map();
  /** @type {Spot | null} Where a gesture of a single pointer began. */
  let origin = null;

  element.addEventListener("pointerdown", (event) => {
    const onControl = event.target instanceof Element && event.target.closest("a, button, audio");
    if (event.button !== 0 || event.defaultPrevented || onControl) return;
    if (event.isPrimary) pointers.clear();
    pointers.set(event.pointerId, spotOf(event));
    origin = pointers.size === 1 ? spotOf(event) : null;
    // A video's own controls need the mouse's events.
    if (!(event.target instanceof HTMLVideoElement)) element.setPointerCapture(event.pointerId);
  });

  element.addEventListener("pointermove", (event) => {
    const before = pointers.get(event.pointerId);
    if (!before) return;
    const now = spotOf(event);
    const other = [...pointers.values()].find((spot) => spot !== before);
    pointers.set(event.pointerId, now);
    if (other) {
      const center = { x: (now.x + other.x) / 2, y: (now.y + other.y) / 2 };
      onPinch(distance(now, other) / (distance(before, other) || 1), center);
    } else {
      onDrag(now.x - before.x, now.y - before.y);
    }
  });

  element.addEventListener("pointerup", (event) => {
    if (!pointers.delete(event.pointerId) || !origin) return;
    const end = spotOf(event);
    const [dx, dy] = [end.x - origin.x, end.y - origin.y];
    if (event.pointerType === "mouse") {
      if (distance(origin, end) < SLOP_PIXELS) onClick(end);
    } else if (Math.abs(dx) > Math.max(SWIPE_PIXELS, 2 * Math.abs(dy))) {
      onSwipe(dx < 0 ? 1 : -1);
    }
  });

  element.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
}

/**
 * Follows the pointer that has just gone down, until it comes up.
 * @param {PointerEvent} start
 * @param {(spot: Spot) => void} onMove
 * @returns {Promise<void>}
 */
export function followPointer(start, onMove) {
  start.preventDefault();
  const following = new AbortController();
  const { signal } = following;
  const stop = () => following.abort();
  addEventListener("pointermove", (event) => onMove(spotOf(event)), { signal });
  addEventListener("pointerup", stop, { signal });
  addEventListener("pointercancel", stop, { signal });
  return new Promise((resolve) => signal.addEventListener("abort", () => resolve()));
}

/** @param {MouseEvent} event */
export const spotOf = (event) => ({ x: event.clientX, y: event.clientY });

/** @type {(value: number, least: number, most: number) => number} */
export const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

/** @type {(a: Spot, b: Spot) => number} */
const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);
