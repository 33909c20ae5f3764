// Ticking the rows of a table, by pointer or by key, and the bar that acts on them.

import { button, iconButton } from "../../ui/buttons.js";
import { h } from "../../ui/dom.js";
import { number } from "../../ui/format.js";

/** @import { IconName } from "../../ui/icons.js" */
/** @import { Shortcut } from "../../ui/keys.js" */
/** @import { Column } from "../../ui/layout.js" */

/**
 * @typedef {object} RowAction
 * @property {string} label
 * @property {IconName} icon
 * @property {string} key
 * @property {(names: string[]) => unknown} run
 * @property {boolean} allowed
 */

/**
 * A row is known by a name. It stays selected while the filter changes.
 * @param {RowAction[]} offered
 */
export function rowSelection(offered) {
  const actions = offered.filter(({ allowed }) => allowed);
  /** @type {Set<string>} */
  const chosen = new Set();
  /** @type {HTMLInputElement[]} */
  let boxes = [];
  let anchor = 0;
  /** @type {() => Promise<string[]>} */
  let readAll = async () => [];

  const summary = h("strong", { role: "status" });
  const all = button("Select all", selectAll, { tone: "quiet" });
  const element = h(
    "div.selection-bar",
    { role: "group", "aria-label": "Selection", hidden: true },
    h("div.row", iconButton("close", "Stop selecting", clear), summary, all),
    h(
      "div.actions",
      actions.map(({ label, icon, run }) =>
        button(label, () => run([...chosen]), { icon, tone: "quiet" }),
      ),
    ),
  );

  function show() {
    element.hidden = chosen.size === 0;
    summary.textContent = `${number(chosen.size)} selected`;
    for (const box of boxes) box.checked = chosen.has(box.value);
  }

  function clear() {
    chosen.clear();
    show();
  }

  async function selectAll() {
    if (!boxes[0]?.isConnected) return;
    for (const name of await readAll()) chosen.add(name);
    show();
  }

  /** @type {(index: number, range: boolean) => void} */
  function toggle(index, range) {
    const from = range && chosen.size > 0 ? anchor : index;
    const selecting = range || !chosen.has(boxes[index].value);
    for (const { value } of boxes.slice(Math.min(from, index), Math.max(from, index) + 1)) {
      if (selecting) chosen.add(value);
      else chosen.delete(value);
    }
    anchor = index;
    show();
  }

  const focused = () => boxes.findIndex((box) => box.closest("tr")?.matches(":focus-within"));

  /** @param {string} key */
  function move(key) {
    boxes[Math.max(0, focused() + (key === "ArrowUp" ? -1 : 1))]?.focus();
  }

  /** @param {string} key */
  function toggleFocused(key) {
    if (focused() < 0) boxes[0]?.focus();
    if (focused() >= 0) toggle(focused(), key === "X");
  }

  /** @type {Shortcut[]} */
  const shortcuts = [
    { keys: ["ArrowDown", "ArrowUp"], label: "Go to the next or previous row", run: move },
    { keys: ["x"], label: "Select the row", run: toggleFocused },
    { keys: ["X"], label: "Select up to the row", run: toggleFocused },
    { keys: ["A"], label: "Select all", run: selectAll },
    { keys: ["Escape"], label: "Stop selecting", run: clear },
    ...actions.map(({ label, key, run }) => ({
      keys: [key],
      label: `Selected rows: ${label.toLowerCase()}`,
      run: () => chosen.size > 0 && run([...chosen]),
    })),
  ];

  /**
   * The column of ticks for a new table, if there is anything to do with them.
   * @template T
   * @param {(row: T) => string} nameOf
   * @param {{ total: number, read: () => Promise<string[]> }} whole What "Select all" takes.
   * @returns {Column<T>[]}
   */
  function ticks(nameOf, { total, read }) {
    [boxes, anchor, readAll] = [[], 0, read];
    all.textContent = `Select all ${number(total)}`;
    /** @param {T} row */
    const cell = (row) => {
      const [name, index] = [nameOf(row), boxes.length];
      const box = h(
        "input",
        { type: "checkbox", value: name, checked: chosen.has(name) },
        { "aria-label": `Select ${name}` },
      );
      box.addEventListener("click", ({ shiftKey }) => toggle(index, shiftKey));
      boxes.push(box);
      return h("label.check", box);
    };
    return actions.length > 0 ? [{ heading: "Select", kind: "tick", cell }] : [];
  }

  return { ticks, bar: actions.length > 0 ? { element, shortcuts } : undefined };
}
