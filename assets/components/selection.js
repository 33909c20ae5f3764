// Which posts of a feed are selected, and the controls for selecting them.

import { ApiError } from "../api/http.js";
import { button, iconButton } from "../ui/buttons.js";
import { assign, h } from "../ui/dom.js";
import { count, number } from "../ui/format.js";
import { icon } from "../ui/icons.js";

/** @import { Child } from "../ui/dom.js" */
/** @import { Shortcut } from "../ui/keys.js" */
/** @import { Feed } from "./feed.js" */
/** @import { Grid } from "./grid.js" */

/** Announces `change`. */
export class Selection extends EventTarget {
  /** Whether a plain click selects a post in place of opening it. */
  active = false;
  /** @type {Set<number>} */
  #ids = new Set();
  /** @type {{ size: number, read: Promise<void> } | null} Selected posts whose ids are on their way. */
  #rest = null;
  #feed;
  #readIds;
  #companionsOf;
  /** The id of the post that was chosen last. */
  #anchor = 0;

  /**
   * @param {Feed} feed
   * @param {() => Promise<number[]>} readIds Reads the whole list, as it is now.
   * @param {(ids: number[]) => Promise<{ ids: number[] }>} [companionsOf] The posts that share tiles.
   */
  constructor(feed, readIds, companionsOf) {
    super();
    this.#companionsOf = companionsOf;
    this.#feed = feed;
    this.#readIds = readIds;
  }

  /** Every post that the selected tiles stand for. */
  async ids() {
    const ids = await this.tileIds();
    const companions = (await this.#companionsOf?.(ids))?.ids ?? [];
    return [...new Set([...ids, ...companions])];
  }

  /** Only those that the tiles show. */
  async tileIds() {
    const ids = this.#ids;
    await this.#rest?.read;
    return [...ids];
  }

  get size() {
    return this.#ids.size + (this.#rest?.size ?? 0);
  }

  /** @param {number} index */
  has(index) {
    return this.#ids.has(this.#feed.cards[index]?.id);
  }

  /**
   * @param {number} index
   * @param {boolean} [range] Whether to take in all posts from the one chosen last.
   */
  toggle(index, range = false) {
    const anchor = this.#feed.cards.findIndex(({ id }) => id === this.#anchor);
    const from = range && this.size > 0 && anchor >= 0 ? anchor : index;
    const selecting = range || !this.has(index);
    for (const { id } of this.#feed.cards.slice(Math.min(from, index), Math.max(from, index) + 1)) {
      if (selecting) this.#ids.add(id);
      else this.#ids.delete(id);
    }
    this.#anchor = this.#feed.cards[index].id;
    this.active = true;
    this.dispatchEvent(new Event("change"));
  }

  /** @param {{ active: boolean }} mode */
  restart({ active }) {
    this.active = active;
    this.#ids = new Set();
    this.#rest = null;
    this.dispatchEvent(new Event("change"));
  }

  selectAll() {
    const { cards, total } = this.#feed;
    const shown = cards.length;
    const ids = (this.#ids = new Set(cards.map(({ id }) => id)));
    const read = this.listed().then(
      (all) => {
        for (const id of all.slice(shown)) ids.add(id);
        if (ids !== this.#ids) return;
        this.#rest = null;
        this.dispatchEvent(new Event("change"));
      },
      (error) => {
        if (ids === this.#ids) this.restart({ active: true });
        throw error;
      },
    );
    this.#rest = { size: total - shown, read };
    this.active = true;
    this.dispatchEvent(new Event("change"));
  }

  /**
   * All the posts that the page has shown or counted, and none that joined its list afterwards.
   * If the two cannot be told apart, it shows the list as it is now, and fails.
   */
  async listed() {
    const { cards, total, complete, origin } = this.#feed;
    const shown = new Set(cards.map(({ id }) => id));
    if (complete && origin.start === 0) return [...shown];

    const current = await this.#readIds();
    const isShown = (/** @type {number} */ id) => shown.has(id);
    const earlier =
      origin.start > 0 ? current.slice(0, Math.max(0, current.findIndex(isShown))) : [];
    const unread = [...earlier, ...current.slice(current.findLastIndex(isShown) + 1)];
    if (shown.size + unread.length <= total) return [...shown, ...unread];
    await this.#feed.reset(cards.length);
    const now = count(this.#feed.total, "post");
    throw new ApiError("ListGrew", `The list has grown to ${now}. Look it over, and try again.`);
  }
}

/**
 * Gives a tile its tick, and lets clicks on it select.
 * @param {HTMLElement} tile
 * @param {object} options
 * @param {Selection} options.selection
 * @param {number} options.index
 * @param {number} options.id
 */
export function selectable(tile, { selection, index, id }) {
  const opens = tile.querySelector("a") !== null;
  const tick = h(
    "button.tile-tick",
    { type: "button", role: "checkbox", tabindex: opens ? -1 : null },
    { "aria-label": `Select post ${id}`, "aria-checked": selection.has(index) },
    icon("check"),
  );
  // The grid's arrow keys go to a tile's first element.
  if (opens) tile.append(tick);
  else tile.prepend(tick);

  tile.addEventListener("click", (event) => {
    const onTick = event.composedPath().includes(tick);
    if (opens && !onTick && !selection.active && !event.shiftKey) return;
    event.preventDefault();
    selection.toggle(index, event.shiftKey);
  });
  return tile;
}

/**
 * The bar of actions that floats over a grid while selecting, and the keys for selecting.
 * @param {Selection} selection
 * @param {object} options
 * @param {Grid} options.grid
 * @param {Feed} options.feed
 * @param {Child} options.actions
 * @param {AbortSignal} options.signal
 */
export function selectionBar(selection, { grid, feed, actions, signal }) {
  const selectAll = () => selection.selectAll();
  const stop = () => selection.restart({ active: false });
  const summary = h("strong", { role: "status" });
  const all = button("Select all", selectAll, { tone: "quiet" });
  const controls = h("fieldset.actions", actions);
  const element = h(
    "div.selection-bar",
    { role: "group", "aria-label": "Selection", hidden: true },
    h("div.row", iconButton("close", "Stop selecting", stop), summary, all),
    controls,
  );

  const showTotal = () => (all.textContent = `Select all ${number(feed.total)}`);
  feed.addEventListener("grow", showTotal, { signal });
  feed.addEventListener("reset", showTotal, { signal });
  selection.addEventListener("change", () => {
    element.hidden = !selection.active;
    controls.disabled = selection.size === 0;
    summary.textContent = `${number(selection.size)} selected`;
    showTotal();
    assign(grid.element, { "data-selecting": selection.active });
    for (const tile of grid.element.querySelectorAll("[data-index]")) {
      const checked = selection.has(Number(tile.getAttribute("data-index")));
      tile.querySelector(".tile-tick")?.setAttribute("aria-checked", `${checked}`);
    }
  });

  /** @param {string} key */
  function toggleFocused(key) {
    if (grid.focusedIndex() < 0) grid.moveFocus("ArrowRight");
    if (grid.focusedIndex() >= 0) selection.toggle(grid.focusedIndex(), key === "X");
  }

  /** @type {Shortcut[]} */
  const shortcuts = [
    { keys: ["x"], label: "Select the post", run: toggleFocused },
    { keys: ["X"], label: "Select up to the post", run: toggleFocused },
    { keys: ["A"], label: "Select all that match", run: selectAll },
    { keys: ["Escape"], label: "Stop selecting", run: stop },
  ];
  return { element, shortcuts };
}
