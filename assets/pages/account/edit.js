// Changes a user's name, email, password, picture and rank, or deletes the account.

import { users } from "../../api/booru.js";
import { credentials } from "../../api/credentials.js";
import { sessions } from "../../api/native.js";
import { isMe, loadSession, startSession } from "../../api/session.js";
import { addressOf } from "../../components/addresses.js";
import { editing } from "../../components/editing.js";
import { rankChoices } from "../../components/ranks.js";
import { canFor } from "../../components/user-link.js";
import { button } from "../../ui/buttons.js";
import { confirmDialog } from "../../ui/dialog.js";
import { h } from "../../ui/dom.js";
import { checkField, fileField, selectField, textField } from "../../ui/fields.js";
import { form } from "../../ui/form.js";
import { section } from "../../ui/layout.js";
import { navigate } from "../../ui/navigation.js";
import { toast } from "../../ui/toast.js";
import { accountPage, canEditUser } from "./frame.js";

/** @import { User } from "../../api/types.js" */
/** @import { Visit } from "../../ui/navigation.js" */

/** @param {Visit} visit */
export default async function edit({ params }) {
  const user = await users.get(params.name);
  /** @param {string} part */
  const may = (part) => canEditUser(user, part);

  const options = editing({
    resource: user,
    fields: {
      name: textField("Name", { required: true, allowed: may("name") }),
      email: textField("Email", {
        type: "email",
        hint: "For resetting a forgotten password.",
        allowed: may("email"),
      }),
      password: textField("New password", {
        type: "password",
        autocomplete: "new-password",
        hint: "Leave it empty to keep the present one.",
        allowed: may("pass"),
      }),
      rank: selectField("Rank", rankChoices(), { allowed: may("rank") }),
      avatar: fileField("Picture", { accept: "image/*", allowed: may("avatar") }),
      plain: checkField("Remove the picture", {
        allowed: may("avatar") && user.avatarStyle === "manual",
      }),
    },
    valuesOf: ({ name, email, rank }) => {
      return { name, email: email || "", rank, password: "", avatar: null, plain: false };
    },
    reload: () => users.get(user.name),
    save: async (latest, { avatar, plain, ...changes }) => {
      const avatarStyle = avatar ? "manual" : plain ? "gravatar" : undefined;
      const saved = await users.update(
        latest,
        { ...changes, avatarStyle },
        avatar ? { avatar } : {},
      );
      if (isMe(user.name)) await renewSession(saved.name, changes.password);
      toast("Saved.");
      navigate(`${addressOf.user(saved.name)}/edit`, { replace: true });
    },
  });
  return accountPage(user, "/edit", [
    h("div.card.padded", form(options)),
    canFor(user.name, "users:delete:*") && deletion(user),
  ]);
}

/**
 * The stored credentials hold the user's name, and a new password may have ended their token.
 * @param {string} name
 * @param {string | undefined} password
 */
async function renewSession(name, password) {
  const token = credentials()?.token ?? "";
  await startSession(password ? await sessions.open(name, password) : { name, token });
}

/** @param {User} user */
function deletion(user) {
  const consequence = "The posts and comments stay, with no name on them.";
  const ask = () =>
    confirmDialog(`Delete the account ${user.name}?`, {
      consequence,
      submit: "Delete",
      onSubmit: async () => {
        await users.delete(user);
        await loadSession();
        navigate("posts", { replace: true });
      },
    });
  const action = button("Delete account", ask, { icon: "trash" });
  return section("Delete the account", h("p.muted", consequence), action);
}
