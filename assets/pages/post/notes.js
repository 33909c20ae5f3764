// Notes drawn on the picture. Each shows its text while it is pointed at or has the focus.

import { posts } from "../../api/booru.js";
import { editing } from "../../components/editing.js";
import { markdown } from "../../components/markdown.js";
import { iconButton } from "../../ui/buttons.js";
import { assign, fill, h, uniqueId } from "../../ui/dom.js";
import { hasDraft, storeDrafts } from "../../ui/drafts.js";
import { form } from "../../ui/form.js";
import { showNextTo } from "../../ui/popup.js";
import { notesField } from "./notes-field.js";
import { noteOutline, turned, turnedBack } from "./note-shapes.js";

/** @import { Note } from "../../api/types.js" */
/** @import { OpenPost } from "../../components/open-post.js" */
/** @import { Shortcut } from "../../ui/keys.js" */

/**
 * @param {OpenPost} open
 * @param {HTMLElement} frame The picture's box.
 */
export function postNotes(open, frame) {
  const allowed = open.can("posts:edit:notes") && !["video", "audio"].includes(open.details.type);
  const { turn } = open.details;
  const draft = turn === "none" ? "notes" : `notes ${turn}`;
  const shown = open.live(
    () => open.post.notes,
    (notes) => turned(notes, turn).map(noteView),
  );
  const layer = h("div.notes", shown);
  const editorSlot = h("div.notes-editor");
  const opener = iconButton("note", "Edit notes", () => (isEditing() ? stop() : start()), {
    "aria-pressed": false,
  });
  frame.append(layer);

  /** @type {ReturnType<typeof notesField> | null} */
  let field = null;
  const isEditing = () => field !== null;

  function start() {
    layer.hidden = false;
    const notes = (field = notesField());
    const options = editing({
      resource: open.post,
      fields: { notes },
      valuesOf: (post) => ({ notes: turned(post.notes, turn) }),
      reload: () => posts.get(open.id),
      save: async (post, { notes }) => {
        await posts.update(post, { notes: notes && turnedBack(notes, turn) });
        await open.reload();
        stop();
      },
    });
    fill(layer, notes.canvas);
    fill(editorSlot, form({ ...options, draft, actions: notes.buttons, onCancel: stop }));
    assign(opener, { "aria-pressed": true });
    notes.buttons[0].focus();
  }

  function stop() {
    storeDrafts();
    field = null;
    fill(layer, shown);
    fill(editorSlot);
    assign(opener, { "aria-pressed": false });
    opener.focus();
  }

  const hide = () => layer.toggleAttribute("hidden");
  /** @type {Shortcut[]} */
  const shortcuts = [
    { keys: ["n"], label: "Edit the notes", run: start, allowed },
    { keys: ["h"], label: "Hide or show the notes", run: hide },
  ];
  /** @type {Shortcut[]} */
  const editorShortcuts = [
    { keys: ["Delete"], label: "Delete the note", run: () => field?.removeChosen() },
  ];
  if (allowed && hasDraft(draft)) start();
  return { button: allowed && opener, editorSlot, isEditing, shortcuts, editorShortcuts };
}

/**
 * @param {Note} note
 * @param {number} index
 */
function noteView({ polygon, text }, index) {
  const outline = noteOutline(polygon, `Note ${index + 1}`);
  const bubble = h("div.popup.note-text", { id: uniqueId(), popover: "manual" }, markdown(text));
  assign(outline, { "aria-describedby": bubble.id });

  const element = h("div.contents", outline, bubble);
  const show = () => showNextTo(bubble, outline);
  const hide = () => element.matches(":hover, :focus-within") || bubble.togglePopover(false);
  // The pause lets the pointer cross the gap to a link in the text.
  const hideSoon = () => setTimeout(() => bubble.isConnected && hide(), 200);
  assign(outline, { onpointerenter: show, onfocus: show, onclick: show });
  assign(element, { onpointerleave: hideSoon, onfocusout: hideSoon });
  return element;
}
