// Makes the first administrator, from the one-time link that the server prints.

import { sessions } from "../../api/native.js";
import { session, startSession } from "../../api/session.js";
import { newPasswordField } from "../../components/password-fields.js";
import { form } from "../../ui/form.js";
import { accessPage, enter, link, userNameField } from "./frame.js";
import signIn from "./sign-in.js";

export default function setup() {
  const token = location.hash.slice(1);
  if (!token) return signIn();

  const content = form({
    fields: { name: userNameField(), password: newPasswordField("Password") },
    submit: "Create the administrator",
    onSubmit: async ({ name, password }) => {
      await startSession(await sessions.setUp({ token, name: name.trim(), password }), true);
      enter();
    },
  });
  const explanation = "Choose a name and a password for yourself.";
  return accessPage(
    "Welcome to pocketbooru",
    explanation,
    content,
    !session.needsSetup && link("login", "Sign in"),
  );
}
