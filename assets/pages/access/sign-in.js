// Signs in. This also stands in for any page that a visitor may not see, and then leads on to it.

import { sessions } from "../../api/native.js";
import { can, session, startSession } from "../../api/session.js";
import { command } from "../../components/command.js";
import { presentPasswordField } from "../../components/password-fields.js";
import { checkField } from "../../ui/fields.js";
import { form } from "../../ui/form.js";
import { accessPage, enter, link, userNameField } from "./frame.js";

export default function signIn() {
  if (session.needsSetup && !can("users:create:self")) {
    return accessPage(
      "This library has no users yet",
      [
        "Open the set-up link that the server printed when it started, or make a user with ",
        command("user add NAME"),
        ".",
      ],
      null,
    );
  }

  const content = form({
    fields: {
      name: userNameField(),
      password: presentPasswordField("Password"),
      lasting: checkField("Stay signed in"),
    },
    values: { lasting: true },
    submit: "Sign in",
    onSubmit: async ({ name, password, lasting }) => {
      await startSession(await sessions.open(name.trim(), password), lasting);
      enter();
    },
  });
  return accessPage("Sign in", `to ${session.libraryName}`, content, [
    link("password-reset", "Forgot your password?"),
    can("users:create:self") && link("register", "Register"),
    can("posts:list") && link("posts", "Browse"),
  ]);
}
