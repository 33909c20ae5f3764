// The stack of actions that the user can take back.

import { isNotFound, writeCount } from "../api/http.js";
import { edits } from "../api/native.js";
import { count } from "../ui/format.js";
import { currentAddress, navigate, refreshPage, visitCount } from "../ui/navigation.js";
import { toast } from "../ui/toast.js";

/** @import { BulkChange, Edit } from "../api/types.js" */

/**
 * @typedef {object} Done
 * @property {string} report What was done, as a sentence.
 * @property {() => Promise<string | void>} undo May say what became of it, if not all came back.
 * @property {boolean} [isPlain] Whether its control shows it, so that it needs no message.
 */

/** @typedef {Done & { covered?: string }} Entry `covered` says why the next Undo must ask first. */

/** @type {Entry[]} */
const stack = [];
/** @type {Promise<unknown>} */
let queue = Promise.resolve();
let knownWrites = 0;

/**
 * Does something that can be taken back, and reports it.
 * @param {() => Promise<Done | null>} action Gives null if there was nothing to do.
 * @param {() => Promise<string>} [remark] Says, afterwards, why a part of it had no effect.
 */
export const undoable = (action, remark) =>
  inTurn(async () => {
    const done = await action();
    if (done) stack.push(done);
    else cover("The last action changed nothing.");
    // The action stands even if its remark cannot be had.
    const reason = (await remark?.().catch(() => "")) ?? "";
    if (!done) return toast(reason || "Nothing needed changing.");
    if (done.isPlain) return;
    const offer = { label: "Undo", run: () => inTurn(() => takeBack(done)) };
    toast(`${done.report} ${reason}`.trim(), offer);
  });

/**
 * Makes an edit that the server can take back. Undoing it leads back to where it was made.
 * @param {() => Promise<Edit>} send
 * @param {object} options
 * @param {(posts: string) => string} options.report Gets words such as "3 posts".
 * @param {string} [options.noun] What the edit counts, if not posts.
 * @param {() => unknown} [options.redraw] Shows an undo, if the page is still on the screen.
 * @param {() => Promise<string>} [options.remark]
 * @param {boolean} [options.isPlain]
 */
export function undoableEdit(
  send,
  { report, noun = "post", redraw = refreshPage, remark, isPlain },
) {
  const [address, visit] = [currentAddress(), visitCount()];

  function show() {
    if (visit === visitCount()) return redraw();
    if (address === currentAddress()) return refreshPage();
    navigate(address, { replace: address.split("/")[0] === currentAddress().split("/")[0] });
  }

  return undoable(async () => {
    const edit = await send();
    if (edit.count === 0) return null;
    const said = report(count(edit.count, noun));
    async function undo() {
      const undone = await edits.undo(edit.id);
      if (undone.count > 0) await show();
      if (undone.complete) return;
      const what = `“${said.replace(/\.$/, "")}”`;
      if (undone.count === 0) return `Nothing came back of ${what}. It has all ${SINCE}`;
      const share = undone.count < edit.count ? `for ${count(undone.count, noun)}` : "in part";
      return `${what} was undone ${share}. The rest has ${SINCE}`;
    }
    return { report: said, undo, isPlain };
  }, remark);
}

const SINCE = "been changed or deleted for good since.";

/**
 * @param {number[]} ids
 * @param {BulkChange} change
 * @param {Parameters<typeof undoableEdit>[1]} options
 */
export const changePosts = (ids, change, options) =>
  undoableEdit(() => edits.changePosts(ids, change), options);

/** Takes back the last action. If that cannot be done, it offers the one before. */
export const undoLast = () =>
  inTurn(async () => {
    const entry = stack.at(-1);
    if (!entry) return toast("There is nothing to undo.");
    if (!entry.covered) return takeBack(entry);
    const offer = { label: "Undo that", run: () => inTurn(() => takeBack(entry)) };
    toast(`${entry.covered} Before it: ${entry.report}`, offer);
    entry.covered = undefined;
  });

/** @param {Entry} entry */
async function takeBack(entry) {
  if (!stack.includes(entry)) return;
  const drop = () => stack.splice(stack.indexOf(entry), 1);
  try {
    toast((await entry.undo()) ?? `Undone: ${entry.report}`);
    drop();
  } catch (error) {
    // Any other failure may pass.
    if (isNotFound(error)) drop();
    throw error;
  }
}

/**
 * Runs tasks one after another, so that an Undo pressed early finds the action that it was meant for.
 * @param {() => Promise<void>} task
 */
function inTurn(task) {
  const turn = queue.then(async () => {
    if (writeCount() !== knownWrites) cover("The last change cannot be undone.");
    try {
      await task();
    } finally {
      knownWrites = writeCount();
    }
  });
  queue = turn.catch(() => {});
  return turn;
}

/** @param {string} reason */
function cover(reason) {
  const entry = stack.at(-1);
  if (entry) entry.covered = reason;
}
