// A post that is on the screen, shared by the parts that show and change it.

import { posts } from "../api/booru.js";
import { writeCount } from "../api/http.js";
import { cards } from "../api/native.js";
import { can, editsOnlyOwnPosts } from "../api/session.js";
import { fill, h } from "../ui/dom.js";
import { learnCategoriesOf } from "./categories.js";
import { preload } from "./viewer.js";

/** @import { Post, PostDetails } from "../api/types.js" */
/** @import { Child } from "../ui/dom.js" */

const FRESH_MILLISECONDS = 30_000;

/** @type {Map<number, { parts: [Post, PostDetails], writes: number, time: number }>} */
const readAhead = new Map();

/** Announces `change`. */
export class OpenPost extends EventTarget {
  #reloads = 0;

  /**
   * @param {Post} post
   * @param {PostDetails} details
   */
  constructor(post, details) {
    super();
    this.id = post.id;
    this.post = post;
    this.details = details;
  }

  /** @param {number} id */
  static async load(id) {
    const ahead = readAhead.get(id);
    readAhead.clear();
    const fresh = ahead?.writes === writeCount() && Date.now() - ahead.time < FRESH_MILLISECONDS;
    return new OpenPost(...(fresh ? ahead.parts : await read(id)));
  }

  /**
   * Reads a post and its picture, so that going to it takes no time.
   * @param {number} id
   */
  static async readAhead(id) {
    const writes = writeCount();
    // If this fails, so will the real visit, where the failure is shown.
    const parts = await read(id).catch(() => null);
    if (!parts) return;
    readAhead.set(id, { parts, writes, time: Date.now() });
    preload(parts[1]);
  }

  /**
   * Whether the user has a privilege that changes posts, and may use it on this one.
   * @param {string} privilege
   */
  can(privilege) {
    return can(privilege) && this.mayBeChanged;
  }

  get mayBeChanged() {
    return this.details.own || !editsOnlyOwnPosts();
  }

  async reload() {
    const mine = ++this.#reloads;
    const parts = await read(this.id);
    if (mine !== this.#reloads) return;
    [this.post, this.details] = parts;
    this.dispatchEvent(new Event("change"));
  }

  /**
   * Content that is drawn again whenever the part of the post that it shows has changed.
   * @template T
   * @param {() => T} pick
   * @param {(part: T) => Child} draw
   */
  live(pick, draw) {
    const element = h("div.contents", draw(pick()));
    let shown = JSON.stringify(pick());
    this.addEventListener("change", () => {
      if (JSON.stringify(pick()) === shown) return;
      shown = JSON.stringify(pick());
      fill(element, draw(pick()));
    });
    return element;
  }
}

/**
 * @param {number} id
 * @returns {Promise<[Post, PostDetails]>}
 */
async function read(id) {
  const [post, details] = await Promise.all([posts.get(id), cards.details(id)]);
  await learnCategoriesOf([...post.tags, ...details.impliedTags, ...details.suggestedTags]);
  return [post, details];
}
