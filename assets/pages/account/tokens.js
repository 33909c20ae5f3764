// A user's tokens, with which booru apps and scripts sign in.

import { tokensOf, users } from "../../api/booru.js";
import { credentials } from "../../api/credentials.js";
import { canFor } from "../../components/user-link.js";
import { button } from "../../ui/buttons.js";
import { copyable } from "../../ui/copyable.js";
import { confirmDialog, formDialog, openDialog } from "../../ui/dialog.js";
import { h } from "../../ui/dom.js";
import { textField } from "../../ui/fields.js";
import { relativeTime } from "../../ui/format.js";
import { badge, section, table } from "../../ui/layout.js";
import { moreMenu } from "../../ui/menu.js";
import { refreshPage } from "../../ui/navigation.js";
import { accountPage } from "./frame.js";

/** @import { UserToken } from "../../api/types.js" */
/** @import { Visit } from "../../ui/navigation.js" */

/** @param {Visit} visit */
export default async function tokens({ params }) {
  const user = await users.get(params.name);
  const { name } = user;
  const list = canFor(name, "user_tokens:list:*") ? (await tokensOf(name).list()).results : [];

  /** @param {string | null} time */
  const when = (time) => h("span.muted", time ? relativeTime(time) : "Never");
  const content = [
    h("p.muted", "An app or a script signs in with a token in place of the password."),
    list.length > 0 &&
      table(list, [
        { heading: "Note", cell: describe },
        { heading: "Last used", kind: "optional", cell: (token) => when(token.lastUsageTime) },
        { heading: "Expires", cell: (token) => when(token.expirationTime) },
        { heading: "Actions", kind: "actions", cell: (token) => actions(name, token) },
      ]),
  ];
  const adder = button("New token", () => create(name), { icon: "plus", tone: "primary" });
  const allowed = canFor(name, "user_tokens:create:*");
  return accountPage(user, "/list-tokens", section("Tokens", content, allowed && adder));
}

/** @param {UserToken} token */
const isInUseHere = ({ token }) => token === credentials()?.token;

/** @param {UserToken} token */
const describe = (token) =>
  h(
    "span.row.wrapping",
    token.note ?? "No note",
    isInUseHere(token) && badge("This browser", "accent"),
    !token.enabled && badge("Disabled", "danger"),
  );

/** @param {string} user */
function create(user) {
  formDialog("New token", {
    fields: {
      note: textField("Note", { hint: "What it is for, such as “phone”.", required: true }),
      day: textField("Expires", { type: "date", hint: "Leave it empty for a token that lasts." }),
    },
    submit: "Create",
    onSubmit: async ({ note, day }) => {
      const expirationTime = day ? new Date(`${day}T23:59:59`).toISOString() : undefined;
      const token = await tokensOf(user).create({ note, expirationTime, enabled: true });
      refreshPage();
      reveal(user, token);
    },
  });
}

/** @type {(user: string, token: UserToken) => void} */
function reveal(user, { note, token }) {
  openDialog(note ?? "Token", () =>
    h(
      "div.form",
      copyable("Token", token),
      copyable("User name", user),
      copyable("API address", new URL("api", document.baseURI).href),
    ),
  );
}

/** @type {(user: string, token: UserToken) => HTMLElement | null} */
function actions(user, token) {
  const api = tokensOf(user);
  const remove = () =>
    confirmDialog("Delete this token?", {
      consequence: "Whatever signs in with it stops working at once.",
      submit: "Delete",
      onSubmit: () => api.delete(token).then(refreshPage),
    });
  /** @param {string} verb */
  const may = (verb) => !isInUseHere(token) && canFor(user, `user_tokens:${verb}:*`);
  return moreMenu(
    [
      { label: "Show", icon: "key", action: () => reveal(user, token) },
      {
        label: token.enabled ? "Disable" : "Enable",
        icon: token.enabled ? "pause" : "play",
        action: () => api.enable(token, !token.enabled).then(refreshPage),
        allowed: may("edit"),
      },
      { label: "Delete", icon: "trash", action: remove, allowed: may("delete"), danger: true },
    ],
    `Actions for ${token.note ?? "this token"}`,
  );
}
