// Forms that show a failure in place, and keep what was typed until it is saved or cancelled.

import { button, whileBusy } from "./buttons.js";
import { fill, h } from "./dom.js";
import { keepDraft } from "./drafts.js";
import { entriesOf, readFields, writeFields } from "./field-values.js";
import { plainText } from "./format.js";
import { errorNotice, facts, notice } from "./layout.js";

/** @import { Child } from "./dom.js" */
/** @import { Fields } from "./field-values.js" */

/**
 * @template V
 * @typedef {object} FormOptions
 * @property {Fields<V>} fields
 * @property {Partial<NoInfer<V>>} [values] What the fields start with.
 * @property {Child} [intro]
 * @property {string} submit The button's label.
 * @property {"primary" | "plain" | "danger"} [tone]
 * @property {Child} [actions] More buttons.
 * @property {string} [draft] Tells its draft from those of other forms on the page.
 * @property {(values: V) => unknown} onSubmit
 * @property {() => void} [onCancel] Gives it a Cancel button, which drops what was typed.
 * @property {(error: unknown) => Child | Promise<Child>} [explain] Shows a failure.
 */

/**
 * @template V
 * @param {FormOptions<V>} options
 */
export function form(options) {
  const { fields, values = {}, tone = "primary", explain = errorNotice, onCancel } = options;
  const reminder = h("div.form-problem");
  const problem = h("div.form-problem");
  const submit = h("button.button", { type: "submit", "data-tone": tone }, options.submit);
  const element = h(
    "form.form",
    options.intro,
    reminder,
    entriesOf(fields).map(([, field]) => field.element),
    problem,
    h("div.form-actions", options.actions, onCancel && button("Cancel", cancel), submit),
  );
  writeFields(fields, values);

  // A password is never stored, and a dangerous choice is always made afresh.
  const forgets = tone === "danger" || element.querySelector("[type=password]");
  const draft = forgets ? null : keepDraft(options.draft ?? options.submit, fields, element);
  if (draft?.wasRestored) fill(reminder, draftNotice(draft.outdated, discard));

  function discard() {
    draft?.discard();
    fill(reminder);
  }

  function cancel() {
    discard();
    onCancel?.();
  }

  async function send() {
    fill(problem);
    const save = () => options.onSubmit(readFields(fields));
    try {
      await (draft ? draft.save(save) : save());
      fill(reminder);
    } catch (error) {
      fill(problem, await explain(error));
      problem.scrollIntoView({ block: "nearest" });
    }
  }

  element.addEventListener("submit", (event) => {
    event.preventDefault();
    whileBusy(submit, send);
  });
  element.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) element.requestSubmit();
  });
  return element;
}

/**
 * @param {{ label: string, value: unknown }[]} outdated
 * @param {() => void} discard
 */
const draftNotice = (outdated, discard) =>
  notice(
    outdated.length > 0 ? "warning" : "info",
    h("div.row", h("p", "Not saved yet."), h("span.spacer"), button("Discard", discard)),
    outdated.length > 0 && [
      h("p", "Meanwhile, this was saved:"),
      facts(outdated.map(({ label, value }) => [label, plainText(value) || "—"])),
    ],
  );
