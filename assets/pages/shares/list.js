// The share links that the user may remove.

import { shares } from "../../api/household.js";
import { addressOf } from "../../components/addresses.js";
import { addressOfShare, fitsInAddress } from "../../components/sharing.js";
import { iconButton } from "../../ui/buttons.js";
import { copyable } from "../../ui/copyable.js";
import { confirmDialog, openDialog } from "../../ui/dialog.js";
import { h } from "../../ui/dom.js";
import { relativeTime } from "../../ui/format.js";
import { badge, emptyState, pageHeader, table } from "../../ui/layout.js";
import { refreshPage } from "../../ui/navigation.js";

/** @import { Share } from "../../api/household.js" */

/** @returns {Promise<import("../../ui/navigation.js").Page>} */
export default async function list() {
  const { results } = await shares.list();
  const content =
    results.length === 0
      ? emptyState("link", "No links yet", "Choose Share on a post, a pool or a search.")
      : table(results, [
          { heading: "Shows", cell: shows },
          { heading: "Made by", kind: "optional", cell: ({ user }) => user ?? "The command line" },
          { heading: "Ends", cell: ends },
          {
            heading: "Actions",
            kind: "actions",
            cell: (share) => [
              iconButton("link", `Show the link to ${nameOf(share)}`, () => show(share)),
              iconButton("trash", `Remove the link to ${nameOf(share)}`, () => remove(share)),
            ],
          },
        ]);
  const header = pageHeader("Share links", {
    subtitle: "Each shows some posts to people with no account.",
  });
  return { title: "Share links", element: h("div.page.narrow", header, content) };
}

/** @param {Share} share */
const nameOf = ({ title, query }) =>
  title || (query.length > 60 ? `${query.slice(0, 60)}…` : query);

/** @param {Share} share */
const shows = (share) => [
  fitsInAddress(share.query)
    ? h("a", { href: addressOf.gallery(share.query) }, nameOf(share))
    : nameOf(share),
  share.originals && [" ", badge("Originals")],
  share.fault && h("p.hint", "It shows nothing. ", share.fault, " Make a new link."),
];

/** @param {Share} share */
function ends({ expirationTime: time }) {
  if (!time) return h("span.muted", "Never");
  return Date.parse(time) <= Date.now() ? badge("Expired") : relativeTime(time);
}

/** @param {Share} share */
const show = (share) =>
  void openDialog(nameOf(share), () => copyable("Link", addressOfShare(share)));

/** @param {Share} share */
function remove(share) {
  confirmDialog(`Remove the link to ${nameOf(share)}?`, {
    consequence: "It stops working at once, for everyone who has it.",
    submit: "Remove",
    onSubmit: () => shares.delete(share.id).then(refreshPage),
  });
}
