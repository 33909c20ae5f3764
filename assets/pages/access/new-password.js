// Where the link in a password reset's email leads: `password-reset/NAME:TOKEN`.

import { users } from "../../api/booru.js";
import { sessions } from "../../api/native.js";
import { startSession } from "../../api/session.js";
import { button } from "../../ui/buttons.js";
import { copyable } from "../../ui/copyable.js";
import { h } from "../../ui/dom.js";
import { form } from "../../ui/form.js";
import { navigate } from "../../ui/navigation.js";
import { accessPage, link } from "./frame.js";

/** @import { Visit } from "../../ui/navigation.js" */

/** @param {Visit} visit */
export default function newPassword({ params: { ticket } }) {
  const colon = ticket.lastIndexOf(":");
  const [name, token] = [ticket.slice(0, colon), ticket.slice(colon + 1)];

  /** @param {string} password */
  async function enter(password) {
    await startSession(await sessions.open(name, password), true);
    navigate("posts", { replace: true });
  }

  // The token works once, so it is spent by a click and not by a mail program's preview.
  const content = form({
    fields: {},
    submit: "Make a new password",
    onSubmit: async () => {
      const { password } = await users.confirmReset(name, token);
      const signIn = button("Sign in with it", () => enter(password), { tone: "primary" });
      content.replaceWith(h("div.form", copyable("New password", password), signIn));
    },
  });
  const again = link("password-reset", "Ask for another link");
  return accessPage("Reset your password", `for ${name}`, content, again);
}
