// Forms that change a versioned resource, and cope with someone else having changed it first.

import { isConflict } from "../api/http.js";
import { button } from "../ui/buttons.js";
import { h } from "../ui/dom.js";
import { entriesOf, writeFields } from "../ui/form.js";
import { plainText } from "../ui/format.js";
import { errorNotice, facts, notice } from "../ui/layout.js";

/** @import { Fields, FormOptions } from "../ui/form.js" */

/**
 * Only what the user changed is sent: that needs no privilege for the other fields, and after a
 * conflict it leaves alone the other person's changes to them.
 * @template R, V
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
  let original = valuesOf(resource);

  /** @param {V} values */
  const changedFields = (values) =>
    entriesOf(fields).filter(([name]) => !same(values[name], original[name]));

  async function offerNewerVersion() {
    latest = await reload();
    const newer = valuesOf(latest);
    const adopt = () => {
      original = newer;
      writeFields(fields, newer);
      element.closest("form")?.querySelector("button")?.focus();
      element.remove();
    };
    const element = notice(
      "warning",
      h("p", h("strong", "This was changed while you were editing it.")),
      facts(
        changedFields(newer).map(([name, { label }]) => [label, plainText(newer[name]) || "—"]),
      ),
      h("p", "Save again to put your changes over the newer version, or start again from it."),
      button("Load the newer version", adopt),
    );
    return element;
  }

  return {
    fields,
    values: original,
    submit: "Save",
    onSubmit: (values) => {
      const changes = changedFields(values).map(([name]) => [name, values[name]]);
      return save(latest, Object.fromEntries(changes));
    },
    explain: (error) =>
      isConflict(error) ? offerNewerVersion().catch(errorNotice) : errorNotice(error),
  };
}

/** @type {(a: unknown, b: unknown) => boolean} */
const same = (a, b) => a === b || (!(a instanceof File) && JSON.stringify(a) === JSON.stringify(b));
