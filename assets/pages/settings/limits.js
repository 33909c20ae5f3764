// The fields and dialogs for what a user may do and see.

import { household } from "../../api/household.js";
import { newPasswordField } from "../../components/password-fields.js";
import { escapeName } from "../../components/query.js";
import { searchPreview } from "../../components/search-preview.js";
import { formDialog } from "../../ui/dialog.js";
import { h, uniqueId } from "../../ui/dom.js";
import { checkField, textField } from "../../ui/fields.js";
import { capitalized } from "../../ui/format.js";
import { notice } from "../../ui/layout.js";
import { refreshPage } from "../../ui/navigation.js";

/** @import { Household, Limit } from "../../api/household.js" */
/** @import { Field } from "../../ui/fields.js" */

/**
 * A search with a preview. An empty one is no limit.
 * @param {(() => string) | null} userName Null for visitors, who have no uploads.
 * @returns {Field<string>}
 */
function limitField(userName) {
  const preview = searchPreview();
  const oninput = () => preview.show(read());
  const query = textField("Sees only", {
    placeholder: "Every post",
    hint: "A search, such as: family safety:safe",
    spellcheck: "false",
    oninput,
  });
  const own = checkField("And their own uploads", {
    allowed: userName !== null,
    checked: true,
    oninput,
  });
  const ownTerm = () => (userName?.() ? ` or uploader:${escapeName(userName())}` : "");

  function read() {
    const typed = query.read().trim();
    return typed && own.read() ? typed + ownTerm() : typed;
  }

  /** @param {string} limit */
  function write(limit) {
    const hasOwn = ownTerm() !== "" && limit.endsWith(ownTerm());
    own.write(hasOwn || limit === "");
    query.write(hasOwn ? limit.slice(0, -ownTerm().length) : limit);
    oninput();
  }
  return {
    label: query.label,
    element: h("div.form", query.element, own.element, preview.element),
    read,
    write,
  };
}

/**
 * @param {Household["roles"]} roles
 * @returns {Field<string>}
 */
function roleField(roles) {
  const group = uniqueId();
  const radios = roles.map(({ name }) => h("input", { type: "radio", name: group, value: name }));
  const labels = roles.map(({ name, description }, at) =>
    h("label.check", radios[at], h("span", capitalized(name), " ", h("span.hint", description))),
  );
  return {
    label: "Role",
    element: h("fieldset.choices", { "aria-label": "Role" }, labels),
    read: () => radios.find((radio) => radio.checked)?.value ?? "",
    write: (role) => radios.forEach((radio) => (radio.checked = radio.value === role)),
  };
}

/** @param {Household} home */
export function addUser({ roles }) {
  const name = textField("Name", { required: true });
  formDialog("New user", {
    fields: {
      name,
      password: newPasswordField("Password"),
      role: roleField(roles),
      limit: limitField(() => name.read().trim()),
    },
    values: { role: "contributor", limit: "" },
    submit: "Create",
    onSubmit: (values) => household.addUser(values).then(refreshPage),
  });
}

/**
 * @param {string | null} user Null for visitors.
 * @param {Limit | null} limit
 * @param {Household} home
 */
export function editLimit(user, limit, { visitorsCanLook }) {
  formDialog(user ? `What ${user} sees` : "What visitors see", {
    intro: [
      limit?.fault && notice("warning", h("p", limit.fault, " Look the search over, and save it.")),
      user &&
        visitorsCanLook &&
        h("p.muted", "The library is public, so by signing out they see what visitors do."),
    ],
    fields: { query: limitField(user ? () => user : null) },
    values: { query: limit?.query ?? "" },
    submit: "Save",
    onSubmit: ({ query }) => household.setLimit(user, query).then(refreshPage),
  });
}
