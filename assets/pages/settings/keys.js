// Access for Hydrus apps: the address, the keys, and the window in which an app may ask for one.

import { hydrusKeys } from "../../api/native.js";
import { button, iconButton } from "../../ui/buttons.js";
import { copyable } from "../../ui/copyable.js";
import { confirmDialog, formDialog, openDialog } from "../../ui/dialog.js";
import { h } from "../../ui/dom.js";
import { checkField, textField } from "../../ui/fields.js";
import { capitalized, relativeTime } from "../../ui/format.js";
import { section, table } from "../../ui/layout.js";
import { refreshPage } from "../../ui/navigation.js";
import { settingsPage } from "./frame.js";

/** @import { HydrusAccess, HydrusKey } from "../../api/types.js" */
/** @import { Field } from "../../ui/fields.js" */

const addressField = () => copyable("Address", document.baseURI.replace(/\/$/, ""));

export default async function keys() {
  const access = await hydrusKeys.list();

  /** @param {HydrusKey} key */
  const permissionsOf = ({ permissions }) =>
    access.permissions
      .filter(({ id }) => permissions?.includes(id))
      .map(({ description }) => capitalized(description))
      .join(", ") || (permissions ? "Nothing" : "Everything");

  const list = table(access.results, [
    { heading: "App", cell: (key) => h("strong", key.name) },
    { heading: "Acts as", kind: "optional", cell: (key) => key.user },
    { heading: "May", cell: (key) => h("span.muted", permissionsOf(key)) },
    {
      heading: "Actions",
      kind: "actions",
      cell: (key) => iconButton("trash", `Delete the key for ${key.name}`, () => remove(key)),
    },
  ]);
  return settingsPage(
    "settings/keys",
    {
      title: "Hydrus apps",
      subtitle: "An app made for Hydrus needs this address and a key.",
      actions: button("New key", () => create(access), { icon: "plus", tone: "primary" }),
    },
    addressField(),
    access.results.length > 0 && list,
    requests(access.requestsOpenUntil),
  );
}

/** @param {string | null} openUntil */
function requests(openUntil) {
  const toggle = () => hydrusKeys.allowRequests(!openUntil).then(refreshPage);
  const text = openUntil
    ? ["Any app that reaches this server can get a key. This ends ", relativeTime(openUntil), "."]
    : "Some apps ask for a key themselves. They are refused unless you allow it for a few minutes.";
  const action = button(openUntil ? "Stop allowing" : "Allow requests", toggle);
  return section("Requests from apps", h("p.muted", text), action);
}

/** @param {HydrusAccess} access */
function create(access) {
  formDialog("New key", {
    fields: {
      name: textField("App", { required: true }),
      permissions: permissionsField(access.permissions),
    },
    submit: "Create",
    onSubmit: async (values) => {
      const { key } = await hydrusKeys.create(values);
      refreshPage();
      const advice = h("p", "Paste these into the app. The key is shown only this once.");
      openDialog(values.name, () => h("div.form", advice, copyable("Key", key), addressField()));
    },
  });
}

/**
 * @param {HydrusAccess["permissions"]} all
 * @returns {Field<number[] | undefined>} No list stands for everything.
 */
function permissionsField(all) {
  const each = all.map(({ id, description }) => ({ id, ...checkField(capitalized(description)) }));
  const choices = h(
    "div.stack",
    each.map(({ element }) => element),
  );
  const everything = checkField("Allow everything", {
    onchange: () => (choices.hidden = everything.read()),
  });

  /** @param {number[] | undefined} ids */
  function write(ids) {
    everything.write(!ids);
    choices.hidden = !ids;
    for (const { id, write } of each) write(ids?.includes(id) ?? false);
  }
  write(undefined);

  const chosen = () => each.filter(({ read }) => read()).map(({ id }) => id);
  return {
    label: "Permissions",
    element: h("div.form", everything.element, choices),
    read: () => (everything.read() ? undefined : chosen()),
    write,
  };
}

/** @param {HydrusKey} key */
function remove({ id, name }) {
  confirmDialog(`Delete the key for ${name}?`, {
    consequence: "The app stops working at once.",
    submit: "Delete",
    onSubmit: () => hydrusKeys.delete(id).then(refreshPage),
  });
}
