// The list of users, with what each may do and see.

import { users } from "../../api/booru.js";
import { household } from "../../api/household.js";
import { can, isMe } from "../../api/session.js";
import { listPage } from "../../components/list-page.js";
import { newPasswordField } from "../../components/password-fields.js";
import { isWithinReach, rankChoices } from "../../components/ranks.js";
import { userLink } from "../../components/user-link.js";
import { button } from "../../ui/buttons.js";
import { formDialog } from "../../ui/dialog.js";
import { h } from "../../ui/dom.js";
import { select, selectField, textField } from "../../ui/fields.js";
import { capitalized, number, relativeTime } from "../../ui/format.js";
import { emptyState, section, table } from "../../ui/layout.js";
import { refreshPage } from "../../ui/navigation.js";
import { toast } from "../../ui/toast.js";
import { settingsTabs } from "./frame.js";
import { addUser, editLimit } from "./limits.js";

/** @import { Household, Limit } from "../../api/household.js" */
/** @import { Role, User } from "../../api/types.js" */
/** @import { Child } from "../../ui/dom.js" */
/** @import { Column } from "../../ui/layout.js" */
/** @import { Visit } from "../../ui/navigation.js" */

/** @param {Visit} visit */
export default async function usersPage(visit) {
  const home = can("library:manage") ? await household.get() : null;
  const create = () => (home ? addUser(home) : addUserWithRank());
  /** @param {User} user */
  const memberOf = ({ name }) => home?.users.find((member) => member.name === name);
  /** @type {Column<User>[]} */
  const sight = home
    ? [
        {
          heading: "Sees",
          cell: (user) => limitButton(user.name, memberOf(user)?.limit ?? null, home),
        },
      ]
    : [];
  return listPage(visit, {
    path: "users",
    title: "Users",
    noun: "user",
    placeholder: "Part of a name",
    keys: ["name"],
    narrow: true,
    tabs: settingsTabs("users"),
    actions:
      can("users:create:any") && button("New user", create, { icon: "plus", tone: "primary" }),
    read: users.list,
    show: (results) => [
      table(results, [
        { heading: "Name", cell: userLink },
        {
          heading: "Role",
          cell: (user) => roleOf(user, memberOf(user)?.role ?? null, home?.roles ?? []),
        },
        ...sight,
        { heading: "Last seen", kind: "optional", cell: lastSeen },
        { heading: "Uploads", kind: "optional", cell: (user) => number(user.uploadedPostCount) },
      ]),
      home?.visitorsCanLook &&
        section(
          "Visitors",
          h(
            "p.muted",
            "What people see without signing in. Whoever registers starts with the same.",
          ),
          limitButton(null, home.visitorsLimit, home),
        ),
    ],
    whenEmpty: emptyState("user", "No users yet", "No one has registered."),
  });
}

/** @param {User} user */
const lastSeen = ({ lastLoginTime }) =>
  h("span.muted", lastLoginTime ? relativeTime(lastLoginTime) : "Never");

/** @type {(user: string | null, limit: Limit | null, home: Household) => Child} */
function limitButton(user, limit, home) {
  const label = limit?.fault ? "Nothing" : (limit?.query ?? "Everything");
  if (user && isMe(user)) return h("span.muted", label);
  return button(label, () => editLimit(user, limit, home), {
    class: "button limit",
    icon: limit?.fault ? "alert" : "edit",
    tone: limit?.fault ? "danger" : "quiet",
    "aria-label": `What ${user ? `${user} sees` : "visitors see"}: ${label}`,
  });
}

/**
 * The roles, and then the booru APIs' ranks for those who want them.
 * @param {User} user
 * @param {Role | null} role
 * @param {Household["roles"]} roles
 */
function roleOf(user, role, roles) {
  let current = role ?? user.rank;
  // Lowering one's own rank cannot be taken back, so that takes the account's page.
  if (!can("users:edit:any:rank") || isMe(user.name) || !isWithinReach(user.rank)) {
    return capitalized(current);
  }
  /** @param {string} name */
  const isRole = (name) => roles.some((role) => role.name === name);
  const ranks = rankChoices().filter(([rank]) => !isRole(rank));
  const choice = select(
    roles.map(({ name }) => [name, capitalized(name)]),
    { "aria-label": `Role of ${user.name}`, onchange: save },
  );
  choice.append(h("optgroup", { label: "Ranks" }, [...select(ranks).options]));
  choice.value = current;
  async function save() {
    try {
      const { value } = choice;
      await household.setRole(user.name, isRole(value) ? { role: value } : { rank: value });
      current = /** @type {Role} */ (choice.value);
      toast(`${user.name} is now ${current}.`);
    } finally {
      choice.value = current;
    }
  }
  return choice;
}

function addUserWithRank() {
  formDialog("New user", {
    fields: {
      name: textField("Name", { required: true }),
      password: newPasswordField("Password"),
      rank: selectField("Rank", rankChoices()),
    },
    values: { rank: "regular" },
    submit: "Create",
    onSubmit: (values) => users.create(values).then(refreshPage),
  });
}
