// Changes a user's name, email, picture and rank, or deletes the account.

import { users } from "../../api/booru.js";
import { credentials } from "../../api/credentials.js";
import { isMe, loadSession, session, startSession } from "../../api/session.js";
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
import { changeOwnPassword, setPasswordOf } from "./password.js";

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
      rank: selectField("Rank", rankChoices(), { allowed: may("rank") }),
      avatar: fileField("Picture", { accept: "image/*", allowed: may("avatar") }),
      plain: checkField("Remove the picture", {
        allowed: may("avatar") && user.avatarStyle === "manual",
      }),
    },
    valuesOf: ({ name, email, rank }) => {
      return { name, email: email || "", rank, avatar: null, plain: false };
    },
    reload: () => users.get(user.name),
    save: async (latest, { avatar, plain, ...changes }) => {
      const avatarStyle = avatar ? "manual" : plain ? "gravatar" : undefined;
      const saved = await users.update(
        latest,
        { ...changes, avatarStyle },
        avatar ? { avatar } : {},
      );
      // The stored credentials hold the name.
      if (isMe(user.name))
        await startSession({ name: saved.name, token: credentials()?.token ?? "" });
      toast("Saved.");
      navigate(`${addressOf.user(saved.name)}/edit`, { replace: true });
    },
  });
  return accountPage(user, "/edit", [
    h("div.card.padded", form(options)),
    password(user),
    canFor(user.name, "users:delete:*") && deletion(user),
  ]);
}

/** @param {User} user */
function password(user) {
  const isOwn = isMe(user.name);
  if (!(isOwn ? session.canChangePassword : canEditUser(user, "pass"))) return null;
  const change = isOwn ? changeOwnPassword : () => setPasswordOf(user.name);
  const action = button("Change password", change, { icon: "key" });
  return section("Password", h("p.muted", "Changing it signs other browsers out."), action);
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
