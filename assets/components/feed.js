// A list of posts that is read from the server as far as it is needed.

/** @import { Card, Paged, Slice } from "../api/types.js" */

const STEP = 100;
const LARGEST_SLICE = 500;

/**
 * @typedef {object} Origin Where in the server's list a feed lies.
 * @property {number} start How many posts come before its first.
 * @property {number} anchor The card at which it was entered. Those before it were read backwards.
 */

/**
 * Announces `grow` when posts were appended, `prepend` when the number in its `detail` were put in
 * front, and `reset` when all were read afresh.
 */
export class Feed extends EventTarget {
  /** @type {Card[]} */
  cards = [];
  total = 0;
  /** @type {Origin} */
  origin = { start: 0, anchor: 0 };
  #read;
  /** How far the server's list has been read. It is ahead of `cards` if that list has shifted. */
  #offset = 0;
  /** @type {Set<number>} */
  #ids = new Set();
  /** @type {Promise<void> | null} */
  #growing = null;
  #resets = 0;

  /** @param {(slice: Slice) => Promise<Paged<Card>>} read */
  constructor(read) {
    super();
    this.#read = read;
  }

  /** Whether it reaches the end of the list. */
  get complete() {
    return this.#offset >= this.total;
  }

  /**
   * Reads the next posts, or the ones before its first, unless some are on their way.
   * @param {1 | -1} [direction]
   */
  grow(direction = 1) {
    const read = () => (direction === 1 ? this.#readMore() : this.#readEarlier());
    this.#growing ??= read().finally(() => (this.#growing = null));
    return this.#growing;
  }

  /**
   * Reads the list afresh, a little beyond the given card.
   * @param {number} [place]
   * @param {Origin} [origin]
   * @returns {Promise<void>}
   */
  async reset(place = 0, { start, anchor } = this.origin) {
    const mine = ++this.#resets;
    const wanted = start + place + STEP;
    const slices = [];
    for (let offset = start; offset < wanted; offset += LARGEST_SLICE) {
      slices.push(this.#read({ offset, limit: Math.min(LARGEST_SLICE, wanted - offset) }));
    }
    const pages = await Promise.all(slices);
    if (mine !== this.#resets) return;
    if (start > 0 && pages[0].results.length === 0)
      return this.jumpTo(Math.max(0, pages[0].total - 1));
    this.cards = [];
    this.#ids.clear();
    this.#offset = start;
    for (const page of pages) this.#append(page);
    this.origin = { start, anchor: Math.min(anchor, Math.max(0, this.cards.length - 1)) };
    this.dispatchEvent(new Event("reset"));
  }

  /**
   * Reads the posts around a place in the server's list, and none of those far before it.
   * @param {number} offset
   */
  jumpTo(offset) {
    const anchor = Math.min(offset, STEP);
    return this.reset(anchor, { start: offset - anchor, anchor });
  }

  async #readEarlier() {
    const { cards, origin } = this;
    const start = Math.max(0, origin.start - STEP);
    const page = await this.#read({ offset: start, limit: origin.start - start });
    if (cards !== this.cards) return;
    const added = this.#unknown(page.results);
    cards.unshift(...added);
    this.origin = { start, anchor: origin.anchor + added.length };
    this.dispatchEvent(new CustomEvent("prepend", { detail: added.length }));
  }

  async #readMore() {
    const { cards } = this;
    const page = await this.#read({ offset: this.#offset, limit: STEP });
    if (cards === this.cards) this.#append(page);
    this.dispatchEvent(new Event("grow"));
  }

  /** @param {Paged<Card>} page */
  #append({ total, results }) {
    this.total = total;
    this.#offset =
      results.length > 0 ? this.#offset + results.length : Math.max(this.#offset, total);
    this.cards.push(...this.#unknown(results));
  }

  /** @param {Card[]} cards */
  #unknown(cards) {
    return cards.filter(({ id }) => !this.#ids.has(id) && this.#ids.add(id));
  }
}
