// Places a popover next to the element that it belongs to.

import { assign } from "./dom.js";

const GAP = 6;
const MARGIN = 8;

/**
 * Shows the popover below its anchor, or above if there is more room there and it needs it.
 * @param {HTMLElement} popover
 * @param {HTMLElement} anchor
 * @param {Element | null} [keepClear] Something below the anchor that it must not cover.
 */
export function showNextTo(popover, anchor, keepClear) {
  popover.togglePopover(true);
  const box = anchor.getBoundingClientRect();
  // A phone's keyboard covers part of the window, but not of the visual viewport.
  const edge = visualViewport ? visualViewport.offsetTop + visualViewport.height : innerHeight;
  const floor = Math.min(edge, keepClear?.getBoundingClientRect().top ?? edge);
  const roomBelow = floor - box.bottom - GAP - MARGIN;
  const roomAbove = box.top - GAP - MARGIN;
  const below = popover.scrollHeight <= roomBelow || roomBelow >= roomAbove;
  assign(popover, { style: { "max-height": `${below ? roomBelow : roomAbove}px` } });

  const fitsRight = box.left + popover.offsetWidth <= innerWidth - MARGIN;
  const left = fitsRight ? box.left : Math.max(MARGIN, box.right - popover.offsetWidth);
  const top = below ? box.bottom + GAP : box.top - GAP - popover.offsetHeight;
  assign(popover, { style: { left: `${left}px`, top: `${top}px` } });
}
