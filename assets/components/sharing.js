// Who else sees a post: making a share link, and making posts private.

import { setPrivacy, shares } from "../api/household.js";
import { blacklistCounts, hiddenSafeties, preferences } from "../api/preferences.js";
import { can } from "../api/session.js";
import { copyable } from "../ui/copyable.js";
import { formDialog, openDialog } from "../ui/dialog.js";
import { h } from "../ui/dom.js";
import { checkField, selectField, textField } from "../ui/fields.js";
import { count } from "../ui/format.js";
import { notice } from "../ui/layout.js";
import { withTerm } from "./query.js";
import { searchPreview } from "./search-preview.js";
import { undoableEdit } from "./undoable.js";

/** @import { Share } from "../api/household.js" */

/** A selection's list of posts may be too long for an address. */
export const fitsInAddress = (/** @type {string} */ query) => query.length < 4000;

/** @param {Share} share */
export const addressOfShare = ({ url }) => new URL(url, document.baseURI).href;

/**
 * @param {string} subject Such as "post 12".
 * @param {string} query
 * @param {string} [title]
 */
export function shareDialog(subject, query, title = "") {
  const preview = searchPreview();
  if (fitsInAddress(query)) preview.show(query);
  formDialog(`Share ${subject}`, {
    intro: [
      h("p", "Anyone with the link can see and download what it shows, with no account."),
      preview.element,
    ],
    fields: {
      title: textField("Title", { autocapitalize: "sentences" }),
      days: selectField("Ends", [
        ["1", "In a day"],
        ["7", "In a week"],
        ["30", "In a month"],
        ["365", "In a year"],
        ["", "When it is removed"],
      ]),
      originals: checkField("Offer the originals, which may say where they were taken", {
        allowed: can("posts:view:position"),
      }),
    },
    values: { title, days: "30" },
    draft: query,
    submit: "Make the link",
    onSubmit: async ({ days, ...values }) =>
      showLink(await shares.create({ ...values, query, days: Number(days) || undefined })),
  });
}

/**
 * The link shows what the user sees, so what their preferences hide becomes part of its search.
 * @param {string} query
 */
export function shareSearch(query) {
  const lines = blacklistCounts() && !preferences.blurs ? preferences.blacklist : [];
  const terms = [
    ...hiddenSafeties(query).map((it) => `-safety:${it}`),
    ...lines.map((it) => `-( ${it} )`),
  ];
  shareDialog("this search", terms.reduce(withTerm, query || "*"));
}

/** @param {Share & { postCount: number }} share */
function showLink(share) {
  const address = addressOfShare(share);
  const isLocal = /^(localhost|127\.|\[::1\])/.test(new URL(address).hostname);
  openDialog("Your link", () =>
    h(
      "div.form",
      copyable("Link", address),
      h(
        "p.muted",
        `It shows ${count(share.postCount, "post")} now, and never a private one. `,
        h("a", { href: "shares" }, "All your links"),
      ),
      isLocal &&
        notice(
          "warning",
          h(
            "p",
            "This address works only on this computer. Open the library by the address that others use, or set ",
            h("code", "url"),
            " in config.toml.",
          ),
        ),
    ),
  );
}

/**
 * @param {number[]} ids
 * @param {boolean} isPrivate
 */
export const changePrivacy = (ids, isPrivate) =>
  undoableEdit(() => setPrivacy(ids, isPrivate), {
    report: (posts) =>
      isPrivate ? `Only you see ${posts} now.` : `Others can see ${posts} again.`,
  });
