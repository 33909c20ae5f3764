// Asks for the password when a sign-in has ended, over the page, so that nothing on it is lost.

import { credentialsAreLasting, keepCredentials } from "../../api/credentials.js";
import { sessions } from "../../api/native.js";
import { presentPasswordField } from "../../components/password-fields.js";
import { button } from "../../ui/buttons.js";
import { openDialog } from "../../ui/dialog.js";
import { h } from "../../ui/dom.js";
import { form } from "../../ui/form.js";
import { userNameField } from "./frame.js";

/**
 * @param {string} name
 * @returns {Promise<boolean>} Whether the same user is signed in again.
 */
export function signInAgain(name) {
  let isBack = false;
  const dialog = openDialog("Sign in", (close) =>
    form({
      intro: h("p", "Your sign-in has ended. Sign in again to go on where you were."),
      fields: { name: userNameField(), password: presentPasswordField("Password") },
      values: { name },
      submit: "Sign in",
      actions: button("Cancel", close),
      onSubmit: async (values) => {
        const credentials = await sessions.open(values.name.trim(), values.password);
        keepCredentials(credentials, credentialsAreLasting());
        isBack = credentials.name === name;
        close();
      },
    }),
  );
  dialog.querySelector(/** @type {"input"} */ ("input[type=password]"))?.focus();
  return new Promise((resolve) => dialog.addEventListener("close", () => resolve(isBack)));
}
