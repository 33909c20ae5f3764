// Zooms and pans a picture inside its viewport. At a zoom of 1 the style sheet makes it fit.

import { assign } from "../ui/dom.js";
import { clamp } from "../ui/gestures.js";

/** @import { Spot } from "../ui/gestures.js" */

const MOST_PIXELS_PER_PIXEL = 8;

/** Announces `zoom` when the picture no longer fits. */
export class Zoom extends EventTarget {
  #viewport;
  #frame;
  #naturalWidth;
  #factor = 1;
  /** How far the picture's centre is from the viewport's. */
  #pan = { x: 0, y: 0 };
  /** @type {Zoom[]} */
  #partners = [];

  /**
   * @param {HTMLElement} viewport
   * @param {HTMLElement} frame
   * @param {number} naturalWidth
   */
  constructor(viewport, frame, naturalWidth) {
    super();
    this.#viewport = viewport;
    this.#frame = frame;
    this.#naturalWidth = naturalWidth;
  }

  get zoomed() {
    return this.#factor > 1;
  }

  /**
   * Makes pictures zoom and pan together, for comparing their details.
   * @param {Zoom[]} zooms
   */
  static link(zooms) {
    for (const zoom of zooms) zoom.#partners = zooms.filter((other) => other !== zoom);
  }

  /**
   * Switches between fitting and the picture's own size, or twice the size if that is little more.
   * @param {Spot} [spot]
   */
  toggle(spot) {
    this.by(this.zoomed ? 0 : Math.max(2, this.#actualSize()), spot);
  }

  /**
   * @param {number} factor
   * @param {Spot} [spot] The point that stays where it is.
   */
  by(factor, spot) {
    const most = Math.max(4, this.#actualSize() * MOST_PIXELS_PER_PIXEL);
    const next = clamp(this.#factor * factor, 1, most);
    const growth = next / this.#factor - 1;
    const { left, top, width, height } = this.#viewport.getBoundingClientRect();
    const x = spot ? spot.x - left - width / 2 : 0;
    const y = spot ? spot.y - top - height / 2 : 0;

    this.#show(next, this.#pan);
    this.pan((this.#pan.x - x) * growth, (this.#pan.y - y) * growth);
  }

  /**
   * @param {number} dx
   * @param {number} dy
   */
  pan(dx, dy) {
    const spareX = Math.max(0, (this.#frame.offsetWidth - this.#viewport.clientWidth) / 2);
    const spareY = Math.max(0, (this.#frame.offsetHeight - this.#viewport.clientHeight) / 2);
    const x = clamp(this.#pan.x + dx, -spareX, spareX);
    const y = clamp(this.#pan.y + dy, -spareY, spareY);
    this.#show(this.#factor, { x, y });
    for (const partner of this.#partners) partner.#show(this.#factor, { x, y });
  }

  /**
   * @param {number} factor
   * @param {Spot} pan
   */
  #show(factor, pan) {
    this.#factor = factor;
    this.#pan = pan;
    const style = { "--zoom": factor, "--pan-x": `${pan.x}px`, "--pan-y": `${pan.y}px` };
    assign(this.#viewport, { "data-zoomed": this.zoomed, style });
    if (this.zoomed) this.dispatchEvent(new Event("zoom"));
  }

  /** The zoom at which one of the picture's pixels is one of the page's. */
  #actualSize() {
    return (this.#naturalWidth / this.#frame.offsetWidth) * this.#factor;
  }
}
