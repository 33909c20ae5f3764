// A list of posts that is read from the server as far as it is needed.

/** @import { Card, Paged, Slice } from "../api/types.js" */

const STEP = 100;
const LARGEST_SLICE = 500;

/** Announces `grow` when posts were appended, and `reset` when all were read afresh. */
export class Feed extends EventTarget {
  /** @type {Card[]} */
  cards = [];
  total = 0;
  #read;
  /** How far the server's list has been read. It is ahead of `cards` if that list has shifted. */
  #offset = 0;
  /** @type {Set<number>} */
  #ids = new Set();
  /** @type {Promise<void> | null} */
  #growing = null;

  /** @param {(slice: Slice) => Promise<Paged<Card>>} read */
  constructor(read) {
    super();
    this.#read = read;
  }

  get complete() {
    return this.#offset >= this.total;
  }

  /** Reads the next posts, unless that is already under way. */
  grow() {
    this.#growing ??= this.#readMore().finally(() => (this.#growing = null));
    return this.#growing;
  }

  /**
   * Reads the list afresh, a little beyond the given place.
   * @param {number} [place]
   */
  async reset(place = 0) {
    const wanted = place + STEP;
    const slices = [];
    for (let offset = 0; offset < wanted; offset += LARGEST_SLICE) {
      slices.push(this.#read({ offset, limit: Math.min(LARGEST_SLICE, wanted - offset) }));
    }
    const pages = await Promise.all(slices);
    this.cards = [];
    this.#ids.clear();
    this.#offset = 0;
    for (const page of pages) this.#append(page);
    this.dispatchEvent(new Event("reset"));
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
    for (const card of results.filter(({ id }) => !this.#ids.has(id))) {
      this.#ids.add(card.id);
      this.cards.push(card);
    }
  }
}
