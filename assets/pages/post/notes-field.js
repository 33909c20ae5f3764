// Edits a post's notes on the picture itself: draw, move and resize them, by pointer or by key.

import { button } from "../../ui/buttons.js";
import { assign, h } from "../../ui/dom.js";
import { labelled } from "../../ui/fields.js";
import { clamp, followPointer, spotOf } from "../../ui/gestures.js";
import { isLargeEnough, moved, noteOutline, placeOver, rectangle, resized } from "./note-shapes.js";

/** @import { Note, Point } from "../../api/types.js" */
/** @import { Field } from "../../ui/fields.js" */
/** @import { Spot } from "../../ui/gestures.js" */

/** @typedef {Note & { outline: HTMLElement }} Draft */

const KEY_STEP = 0.01;

/** @type {Record<string, Point | undefined>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/**
 * A form's field whose value is the list of notes. Its canvas goes over the picture.
 * @returns {Field<Note[]> & { canvas: HTMLElement, buttons: HTMLElement[], removeChosen: () => void }}
 */
export function notesField() {
  /** @type {Draft[]} */
  let drafts = [];
  /** @type {Draft | undefined} */
  let chosen;

  const canvas = h("div.notes-canvas", { onpointerdown: draw });
  const text = h("textarea.input", {
    rows: 2,
    oninput: () => chosen && (chosen.text = text.value),
  });
  const removeChosen = () => chosen && remove(chosen);
  const deleter = button("Delete", removeChosen, { tone: "quiet" });
  const adder = button("Add note", addInTheMiddle, { tone: "quiet" });

  /** @param {Note} note */
  function add({ polygon, text }) {
    const draft = { polygon, text, outline: noteOutline(polygon, `Note ${drafts.length + 1}`) };
    draft.outline.append(h("span.note-handle"));
    assign(draft.outline, {
      onfocus: () => choose(draft),
      onpointerdown: (event) => drag(draft, event),
      onkeydown: (event) => nudge(draft, event),
    });
    drafts.push(draft);
    canvas.append(draft.outline);
    return draft;
  }

  /** @param {Draft} draft */
  function remove(draft) {
    drafts = drafts.filter((other) => other !== draft);
    draft.outline.remove();
    choose(drafts.at(-1));
  }

  /** @param {Draft | undefined} draft */
  function choose(draft) {
    chosen = draft;
    text.value = draft?.text ?? "";
    assign(text, { disabled: !draft });
    assign(deleter, { disabled: !draft });
    for (const other of drafts) assign(other.outline, { "aria-pressed": other === draft });
  }

  /** @type {(draft: Draft, polygon: Point[]) => void} */
  function reshape(draft, polygon) {
    draft.polygon = polygon;
    placeOver(draft.outline, polygon);
  }

  function addInTheMiddle() {
    choose(add({ polygon: rectangle([0.4, 0.4], [0.6, 0.6]), text: "" }));
    text.focus();
  }

  /** @param {PointerEvent} event */
  async function draw(event) {
    if (event.target !== canvas) return;
    const from = pointAt(spotOf(event));
    const draft = add({ polygon: rectangle(from, from), text: "" });
    await followPointer(event, (spot) => reshape(draft, rectangle(from, pointAt(spot))));
    if (!isLargeEnough(draft.polygon)) return remove(draft);
    choose(draft);
    text.focus();
  }

  /** @type {(draft: Draft, event: PointerEvent) => void} */
  function drag(draft, event) {
    const { polygon } = draft;
    const [x0, y0] = pointAt(spotOf(event));
    const onHandle = event.target instanceof Element && event.target.matches(".note-handle");
    draft.outline.focus();
    followPointer(event, (spot) => {
      const [x, y] = pointAt(spot);
      reshape(draft, (onHandle ? resized : moved)(polygon, x - x0, y - y0));
    });
  }

  /** @type {(draft: Draft, event: KeyboardEvent) => void} */
  function nudge(draft, event) {
    const arrow = ARROWS[event.key];
    if (!arrow) return;
    const change = event.shiftKey ? resized : moved;
    reshape(draft, change(draft.polygon, arrow[0] * KEY_STEP, arrow[1] * KEY_STEP));
    event.preventDefault();
  }

  /** @type {(spot: Spot) => Point} */
  function pointAt({ x, y }) {
    const { left, top, width, height } = canvas.getBoundingClientRect();
    return [clamp((x - left) / width, 0, 1), clamp((y - top) / height, 0, 1)];
  }

  const hint = "Drag on the picture to draw a note. Arrow keys move one, and with Shift resize it.";
  return {
    label: "Notes",
    element: labelled("Note text", text, { hint }),
    canvas,
    buttons: [adder, deleter],
    removeChosen,
    read: () => drafts.map(({ polygon, text }) => ({ polygon, text })),
    write(notes) {
      drafts = [];
      canvas.replaceChildren();
      choose(notes.map(add).at(0));
    },
  };
}
