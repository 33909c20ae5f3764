// Lets a visitor of a public library make an account.

import { users } from "../../api/booru.js";
import { sessions } from "../../api/native.js";
import { session, startSession } from "../../api/session.js";
import { newPasswordField } from "../../components/password-fields.js";
import { textField } from "../../ui/fields.js";
import { form } from "../../ui/form.js";
import { accessPage, enter, link, userNameField } from "./frame.js";

export default function register() {
  const content = form({
    fields: {
      name: userNameField(),
      password: newPasswordField("Password"),
      email: textField("Email", {
        type: "email",
        autocomplete: "email",
        hint: "Optional. It is only for resetting a forgotten password.",
      }),
    },
    submit: "Register",
    onSubmit: async ({ name, password, email }) => {
      const user = await users.create({ name: name.trim(), password, email: email || undefined });
      await startSession(await sessions.open(user.name, password), true);
      enter();
    },
  });
  return accessPage("Register", `at ${session.libraryName}`, content, link("login", "Sign in"));
}
