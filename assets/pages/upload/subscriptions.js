// Galleries on other sites that are fetched again on a schedule.

import { subscriptions } from "../../api/schedules.js";
import { session } from "../../api/session.js";
import { checkJobs } from "../../components/job-watch.js";
import { followed } from "../../components/polling.js";
import { scheduleEntry, scheduleField } from "../../components/schedules.js";
import { tagsField } from "../../components/tag-input.js";
import { button } from "../../ui/buttons.js";
import { confirmDialog, formDialog } from "../../ui/dialog.js";
import { h } from "../../ui/dom.js";
import { textField } from "../../ui/fields.js";
import { badge, emptyState, pageHeader } from "../../ui/layout.js";
import { moreMenu } from "../../ui/menu.js";
import { refreshPage } from "../../ui/navigation.js";

/** @import { Subscription } from "../../api/schedules.js" */
/** @import { Page, Visit } from "../../ui/navigation.js" */

/**
 * @param {Visit} visit
 * @returns {Promise<Page>}
 */
export default async function subscriptionsPage({ signal }) {
  const header = pageHeader("Subscriptions", {
    subtitle: "Each brings what is new in a gallery, with its tags. What you delete stays out.",
    actions: button("Subscribe", () => edit(), { icon: "plus", tone: "primary" }),
  });
  const list = followed(await subscriptions.list(), subscriptions.list, draw, signal);
  return { title: "Subscriptions", element: h("div.page.narrow", header, list) };
}

/** @param {{ results: Subscription[] }} known */
const draw = ({ results }) =>
  results.length > 0
    ? h("ul.card.entries", results.map(entry))
    : emptyState("loop", "No subscriptions yet", "They need gallery-dl on the server.");

/** @param {Subscription} subscription */
function entry(subscription) {
  const { id, url, user, tags } = subscription;
  const isOwn = user === session.user?.name;
  const remove = () =>
    confirmDialog("Remove this subscription?", {
      consequence: "Nothing more is fetched. Its posts stay.",
      submit: "Remove",
      onSubmit: () => subscriptions.remove(id).then(refreshPage),
    });
  const menu = moreMenu(
    [
      { label: "Change", icon: "edit", action: () => edit(subscription), allowed: isOwn },
      { label: "Remove", icon: "close", action: remove, danger: true },
    ],
    `Actions for ${url}`,
  );
  return scheduleEntry(
    subscription,
    { title: [h("strong", url), !isOwn && badge(user)], run: () => subscriptions.run(id), menu },
    tags.length > 0 && h("p.muted", `Adds the tags ${tags.join(", ")}.`),
  );
}

/** @param {Subscription} [known] */
function edit(known) {
  const link = { type: "url", required: true, placeholder: "https://", allowed: !known };
  formDialog(known ? "Change the subscription" : "Subscribe to a gallery", {
    fields: {
      url: textField("Link", link),
      hours: scheduleField(),
      tags: tagsField("Tags for all"),
    },
    values: { url: known?.url ?? "", hours: known?.hours ?? 24, tags: known?.tags ?? [] },
    submit: "Save",
    onSubmit: (values) => subscriptions.save(values).then(checkJobs).then(refreshPage),
  });
}
