// Asks for a password reset by email.

import { users } from "../../api/booru.js";
import { session } from "../../api/session.js";
import { command } from "../../components/command.js";
import { h } from "../../ui/dom.js";
import { textField } from "../../ui/fields.js";
import { form } from "../../ui/form.js";
import { accessPage, link } from "./frame.js";

export default function forgottenPassword() {
  const title = "Reset your password";
  const back = link("login", "Back to signing in");
  if (!session.canSendMail) {
    const explanation = [
      "This server sends no email. An administrator can set a new password for you, or run ",
      command("user password NAME"),
      ".",
    ];
    return accessPage(title, explanation, null, back);
  }

  const content = form({
    fields: { who: textField("Name or email", { required: true, autocomplete: "username" }) },
    submit: "Send the link",
    onSubmit: async ({ who }) => {
      await users.requestReset(who.trim());
      content.replaceWith(h("p", { role: "status" }, "Check your email for the link."));
    },
  });
  return accessPage(title, "You will get an email with a link that works once.", content, back);
}
