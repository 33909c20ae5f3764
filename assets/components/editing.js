// Forms that change a versioned resource, and cope with someone else having changed it first.

import { isConflict } from "../api/http.js";
import { button } from "../ui/buttons.js";
import { h } from "../ui/dom.js";
import { changedNames, readFields, rebased, writeFields } from "../ui/field-values.js";
import { plainText } from "../ui/format.js";
import { errorNotice, facts, notice } from "../ui/layout.js";

/** @import { Fields } from "../ui/field-values.js" */
/** @import { FormOptions } from "../ui/form.js" */

class ChangedMeanwhile extends Error {}

/**
 * Only what the user changed is sent, on top of the resource as it is by then. That needs no
 * privilege for the other fields, and leaves alone what others did to them. The user is asked
 * first if someone has edited one of the form's own fields.
 * @template {{ version: number, id?: number }} R
 * @template V
 * @param {object} options
 * @param {R} options.resource
 * @param {Fields<V>} options.fields
 * @param {(resource: R) => NoInfer<V>} options.valuesOf
 * @param {() => Promise<R>} options.reload
 * @param {(resource: R, changes: Partial<V>) => Promise<unknown>} options.save
 * @returns {FormOptions<V>}
 */
export function editing({ resource, fields, valuesOf, reload, save }) {
  let latest = resource;
  /** @type {(keyof V)[]} */
  let theirs = [];

  /** Reads the resource again, and takes what has changed in it into the fields. */
  async function catchUp() {
    const before = valuesOf(latest);
    latest = await reload();
    const newer = valuesOf(latest);
    theirs = changedNames(newer, before);
    for (const name of theirs) {
      fields[name].write(rebased(fields[name].read(), before[name], newer[name]));
    }
  }

  async function submit() {
    const { version } = latest;
    await catchUp();
    // Lists also change with no edit, when a post in them goes to the trash or comes back.
    if (theirs.length > 0 && latest.version !== version) throw new ChangedMeanwhile();
    const values = readFields(fields);
    const changes = changedNames(values, valuesOf(latest)).map((name) => [name, values[name]]);
    await save(latest, Object.fromEntries(changes));
  }

  function offerNewerVersion() {
    const newer = valuesOf(latest);
    const loadNewer = () => {
      writeFields(fields, newer);
      element.closest("form")?.querySelector("button")?.focus();
      element.remove();
    };
    const element = notice(
      "warning",
      h("p", h("strong", "This was changed while you were editing it.")),
      facts(theirs.map((name) => [fields[name].label, plainText(newer[name]) || "—"])),
      h("p", "Save again to put your changes over the newer version, or start again from it."),
      button("Load the newer version", loadNewer),
    );
    return element;
  }

  return {
    fields,
    values: valuesOf(resource),
    submit: "Save",
    draft: `edit ${resource.id ?? ""}`,
    onSubmit: submit,
    explain(error) {
      if (error instanceof ChangedMeanwhile) return offerNewerVersion();
      return isConflict(error)
        ? catchUp().then(offerNewerVersion, errorNotice)
        : errorNotice(error);
    },
  };
}
