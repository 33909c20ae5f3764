// Which posts of a feed are selected, and the controls for selecting them.

import { button, iconButton } from "../ui/buttons.js";
import { assign, h } from "../ui/dom.js";
import { number } from "../ui/format.js";
import { icon } from "../ui/icons.js";

/** @import { Child } from "../ui/dom.js" */
/** @import { Shortcut } from "../ui/keys.js" */
/** @import { Feed } from "./feed.js" */
/** @import { Grid } from "./grid.js" */

/** Announces `change`. */
export class Selection extends EventTarget {
  /** Whether a plain click selects a post in place of opening it. */
  active = false;
  /** Whether everything that matches is selected, read or not. */
  everything = false;
  /** @type {Set<number>} The posts that are selected or, if everything is, those that are not. */
  marked = new Set();
  #feed;
  #anchor = 0;

  /** @param {Feed} feed */
  constructor(feed) {
    super();
    this.#feed = feed;
  }

  get size() {
    return this.everything ? this.#feed.total - this.marked.size : this.marked.size;
  }

  /** @param {number} index */
  has(index) {
    return this.marked.has(this.#feed.cards[index]?.id) !== this.everything;
  }

  /**
   * @param {number} index
   * @param {boolean} [range] Whether to take in all posts from the one chosen last.
   */
  toggle(index, range = false) {
    const from = range && this.size > 0 ? this.#anchor : index;
    const marking = (range || !this.has(index)) !== this.everything;
    for (const { id } of this.#feed.cards.slice(Math.min(from, index), Math.max(from, index) + 1)) {
      if (marking) this.marked.add(id);
      else this.marked.delete(id);
    }
    this.#anchor = index;
    this.active = true;
    this.dispatchEvent(new Event("change"));
  }

  /** @param {{ active: boolean, everything?: boolean }} mode */
  restart({ active, everything = false }) {
    this.active = active;
    this.everything = everything;
    this.marked.clear();
    this.dispatchEvent(new Event("change"));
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
 */
export function selectionBar(selection, { grid, feed, actions }) {
  const selectAll = () => selection.restart({ active: true, everything: true });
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

  selection.addEventListener("change", () => {
    element.hidden = !selection.active;
    controls.disabled = selection.size === 0;
    summary.textContent = `${number(selection.size)} selected`;
    all.textContent = `Select all ${number(feed.total)}`;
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
