// The list of users, with their ranks.

import { users } from "../../api/booru.js";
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
import { emptyState, table } from "../../ui/layout.js";
import { refreshPage } from "../../ui/navigation.js";
import { toast } from "../../ui/toast.js";
import { settingsTabs } from "./frame.js";

/** @import { User } from "../../api/types.js" */
/** @import { Visit } from "../../ui/navigation.js" */

/** @param {Visit} visit */
export default (visit) =>
  listPage(visit, {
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
    show: (results) =>
      table(results, [
        { heading: "Name", cell: userLink },
        { heading: "Rank", cell: rankOf },
        { heading: "Last seen", kind: "optional", cell: lastSeen },
        { heading: "Uploads", kind: "number", cell: (user) => number(user.uploadedPostCount) },
      ]),
    whenEmpty: emptyState("user", "No users yet", "No one has registered."),
  });

/** @param {User} user */
const lastSeen = ({ lastLoginTime }) =>
  h("span.muted", lastLoginTime ? relativeTime(lastLoginTime) : "Never");

/** @param {User} user */
function rankOf(user) {
  // Lowering one's own rank cannot be taken back, so that takes the account's page.
  if (!can("users:edit:any:rank") || isMe(user.name) || !isWithinReach(user.rank)) {
    return capitalized(user.rank);
  }
  let { rank } = user;
  const choice = select(rankChoices(), { "aria-label": `Rank of ${user.name}`, onchange: save });
  choice.value = rank;

  async function save() {
    try {
      ({ rank } = await users.update(await users.get(user.name), { rank: choice.value }));
      toast(`The rank of ${user.name} is now ${rank}.`);
    } finally {
      choice.value = rank;
    }
  }
  return choice;
}

function create() {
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
