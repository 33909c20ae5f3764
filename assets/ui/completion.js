// Turns a text input into a combobox that offers completions as the user types.

import { assign, fill, h, uniqueId } from "./dom.js";
import { messageOf } from "./format.js";
import { pause } from "./pause.js";
import { showNextTo } from "./popup.js";

/** @import { Child } from "./dom.js" */

/** @typedef {{ value: string, content: Child }} Completion */

const PAUSE_MILLISECONDS = 70;

/**
 * Enter takes the highlighted completion, if there is one; Tab takes that or else the first.
 * @param {HTMLInputElement} input
 * @param {object} options
 * @param {HTMLElement} options.frame What the list hangs from.
 * @param {() => Promise<Completion[]>} options.suggest
 * @param {(value: string) => void} options.accept
 * @returns {{ element: HTMLElement, close: () => void }} The list, which goes beside the input.
 */
export function completionList(input, { frame, suggest, accept }) {
  const list = h("div.popup.completions", { id: uniqueId(), popover: "manual", role: "listbox" });
  assign(list, { "aria-label": "Completions", onmousedown: (event) => event.preventDefault() });
  assign(input, {
    role: "combobox",
    "aria-autocomplete": "list",
    "aria-controls": list.id,
    "aria-expanded": false,
    autocomplete: "off",
    autocapitalize: "none",
    spellcheck: "false",
  });

  /** @type {Completion[]} */
  let completions = [];
  let highlighted = -1;
  // Counts keystrokes, so that a slow reply to an old one is dropped.
  let turn = 0;
  let shownTurn = 0;

  const place = () =>
    showNextTo(list, frame, frame.closest("form")?.querySelector(".form-actions"));

  function close() {
    turn += 1;
    completions = [];
    highlight(-1);
    if (list.isConnected) list.togglePopover(false);
    assign(input, { "aria-expanded": false });
  }

  async function update() {
    const mine = ++turn;
    highlight(-1);
    await pause(PAUSE_MILLISECONDS);
    if (mine !== turn) return;
    try {
      const found = await suggest();
      if (mine === turn) show(found, found.map(option));
    } catch (error) {
      const unusable = { role: "option", "aria-disabled": true };
      if (mine === turn) show([], [h("div.muted", unusable, h("p", messageOf(error)))]);
    }
  }

  /**
   * @param {Completion[]} found
   * @param {HTMLElement[]} rows
   */
  function show(found, rows) {
    if (rows.length === 0 || document.activeElement !== input) return close();
    completions = found;
    shownTurn = turn;
    fill(list, rows);
    assign(list, { style: { width: `${frame.offsetWidth}px` } });
    assign(input, { "aria-expanded": true });
    place();
  }

  /** @param {Completion} completion */
  function option(completion) {
    const properties = { id: uniqueId(), role: "option", onclick: () => choose(completion) };
    return h("div", properties, completion.content);
  }

  /** @param {Completion} completion */
  function choose({ value }) {
    close();
    accept(value);
  }

  /** @param {number} index */
  function highlight(index) {
    highlighted = index;
    [...list.children].forEach((row, at) => row.setAttribute("aria-selected", `${at === index}`));
    assign(input, { "aria-activedescendant": list.children[index]?.id });
    list.children[index]?.scrollIntoView({ block: "nearest" });
  }

  /**
   * @param {KeyboardEvent} event
   * @returns {boolean} Whether the key was meant for the list.
   */
  function handle({ key, shiftKey }) {
    const { length } = completions;
    if (key === "ArrowDown") highlight((highlighted + 1) % length);
    else if (key === "ArrowUp") highlight((Math.max(highlighted, 0) - 1 + length) % length);
    else if (key === "Escape") close();
    else if (key === "Enter" && highlighted >= 0) choose(completions[highlighted]);
    else if (key === "Tab" && !shiftKey && shownTurn === turn) {
      choose(completions[Math.max(highlighted, 0)]);
    } else return false;
    return true;
  }

  new ResizeObserver(() => list.matches(":popover-open") && place()).observe(frame);
  input.addEventListener("input", update);
  input.addEventListener("blur", close);
  input.addEventListener("keydown", (event) => {
    if (completions.length === 0 || event.isComposing || !handle(event)) return;
    event.preventDefault();
    event.stopImmediatePropagation();
  });
  return { element: list, close };
}
