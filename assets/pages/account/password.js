// The dialogs that change a password.

import { users } from "../../api/booru.js";
import { sessions } from "../../api/native.js";
import { newPasswordField, presentPasswordField } from "../../components/password-fields.js";
import { formDialog } from "../../ui/dialog.js";
import { h } from "../../ui/dom.js";
import { currentAddress, refreshPage } from "../../ui/navigation.js";
import { toast } from "../../ui/toast.js";

export function changeOwnPassword() {
  formDialog("Change your password", {
    intro: h("p", "Your other browsers will be signed out. Tokens for apps keep working."),
    fields: {
      present: presentPasswordField("Present password"),
      password: newPasswordField("New password"),
    },
    submit: "Change",
    onSubmit: async (values) => {
      await sessions.changePassword(values);
      // An account's page holds the version from before.
      if (currentAddress().startsWith("user/")) refreshPage();
      toast("Your password has been changed.");
    },
  });
}

/** @param {string} name */
export function setPasswordOf(name) {
  formDialog(`Set the password of ${name}`, {
    intro: h("p", "Their browsers will be signed out. Tokens for apps keep working."),
    fields: { password: newPasswordField("New password") },
    submit: "Set",
    onSubmit: async (values) => {
      await users.update(await users.get(name), values);
      refreshPage();
      toast(`The password of ${name} has been changed.`);
    },
  });
}
