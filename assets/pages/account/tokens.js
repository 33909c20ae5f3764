// A user's tokens: those for booru apps and scripts, and those of signed-in browsers.

import { tokensOf, users } from "../../api/booru.js";
import { credentials } from "../../api/credentials.js";
import { tokensInUse } from "../../api/native.js";
import { canFor } from "../../components/user-link.js";
import { button, iconButton } from "../../ui/buttons.js";
import { copyable } from "../../ui/copyable.js";
import { confirmDialog, formDialog, openDialog } from "../../ui/dialog.js";
import { h } from "../../ui/dom.js";
import { textField } from "../../ui/fields.js";
import { dateAndTime, relativeTime } from "../../ui/format.js";
import { badge, section, table } from "../../ui/layout.js";
import { moreMenu } from "../../ui/menu.js";
import { refreshPage } from "../../ui/navigation.js";
import { accountPage } from "./frame.js";

/** @import { TokenUse, UserToken } from "../../api/types.js" */
/** @import { Column } from "../../ui/layout.js" */
/** @import { Visit } from "../../ui/navigation.js" */

/** @param {Visit} visit */
export default async function tokens({ params }) {
  const user = await users.get(params.name);
  const { name } = user;
  const list = canFor(name, "user_tokens:list:*") ? (await tokensInUse(name)).results : [];
  const forApps = list.filter((token) => !token.isSignIn);
  const signIns = list.filter((token) => token.isSignIn && !hasExpired(token));

  /** @param {string | null} time */
  const when = (time) => h("span.muted", time ? relativeTime(time) : "Never");
  /** @type {Column<TokenUse>} */
  const lastUsed = { heading: "Last used", cell: (token) => when(token.lastUseTime) };
  const apps = [
    h("p.muted", "An app or a script signs in with a token in place of the password."),
    forApps.length > 0 &&
      table(forApps, [
        { heading: "Note", cell: describe },
        lastUsed,
        { heading: "Expires", kind: "optional", cell: (token) => when(token.expirationTime) },
        { heading: "Actions", kind: "actions", cell: (token) => actions(name, token) },
      ]),
  ];
  const browsers = table(signIns, [
    { heading: "Browser", cell: describe },
    lastUsed,
    { heading: "Signed in", kind: "optional", cell: (token) => dateAndTime(token.creationTime) },
    { heading: "Actions", kind: "actions", cell: (token) => signOutButton(name, token) },
  ]);
  const adder = button("New token", () => create(name), { icon: "plus", tone: "primary" });
  return accountPage(user, "/list-tokens", [
    section("Tokens", apps, canFor(name, "user_tokens:create:*") && adder),
    signIns.length > 0 && section("Signed-in browsers", browsers),
  ]);
}

/** @param {UserToken} token */
const hasExpired = ({ expirationTime }) =>
  expirationTime !== null && Date.parse(expirationTime) <= Date.now();

/** @param {UserToken} token */
const isInUseHere = ({ token }) => token === credentials()?.token;

/** @param {UserToken} token */
const describe = (token) =>
  h(
    "span.row.wrapping",
    token.note || "No note",
    isInUseHere(token) && badge("This browser", "accent"),
    !token.enabled && badge("Disabled", "danger"),
    hasExpired(token) && badge("Expired", "danger"),
  );

/** @type {(user: string, token: UserToken) => HTMLElement | false} */
const signOutButton = (user, token) =>
  !isInUseHere(token) &&
  canFor(user, "user_tokens:delete:*") &&
  iconButton("signOut", `Sign out ${token.note}`, () =>
    tokensOf(user).delete(token).then(refreshPage),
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
  openDialog(note || "Token", () =>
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
    `Actions for ${token.note || "this token"}`,
  );
}
