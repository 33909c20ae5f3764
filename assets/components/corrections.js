// Turning pictures, correcting their dates and giving them stars: the same for one post or many.

import { can } from "../api/session.js";
import { formDialog } from "../ui/dialog.js";
import { selectField, textField } from "../ui/fields.js";
import { count } from "../ui/format.js";

/** @import { BulkChange, Turn } from "../api/types.js" */
/** @import { IconName } from "../ui/icons.js" */
/** @import { Shortcut } from "../ui/keys.js" */

/**
 * Changes the posts at hand. The report gets words such as "post 7" or "3 posts".
 * @typedef {(change: BulkChange, report: (posts: string) => string) => Promise<void>} Apply
 */

/**
 * It serves as the item of a menu, and with `asShortcut` as a key.
 * @typedef {{ label: string, icon: IconName, keys: string[], action: () => unknown, allowed: boolean }} Correction
 */

/** @type {[turn: Turn, label: string, icon: IconName, keys: string[]][]} */
const TURNS = [
  ["left", "Turn left", "turnLeft", ["[", "L"]],
  ["right", "Turn right", "refresh", ["]", "R"]],
  ["flip-sideways", "Flip sideways", "flipSideways", ["F"]],
  ["flip-upside-down", "Flip upside down", "flipUpsideDown", ["U"]],
];

/**
 * @param {Apply} apply
 * @param {object} options
 * @param {() => string} options.subject Words for the posts at hand.
 * @param {boolean} [options.canTurn]
 * @param {() => string} [options.date] What the date's field starts with.
 * @returns {Correction[]}
 */
export function corrections(apply, { subject, canTurn = true, date = () => "" }) {
  const turns = TURNS.map(([turn, label, icon, keys]) => {
    const [verb, way] = label.split(/ (.*)/);
    const done = verb === "Turn" ? "Turned" : "Flipped";
    // It does not wait, so that each of several quick presses counts.
    const action = () => void apply({ turn }, (posts) => `${done} ${posts} ${way}.`);
    return { label, icon, keys, action, allowed: canTurn && can("posts:edit:flags") };
  });
  const action = () => dateDialog(apply, subject(), date());
  const allowed = can("posts:edit:source");
  return [...turns, { label: "Date taken", icon: "calendar", keys: ["D"], action, allowed }];
}

/** @type {(correction: Correction) => Shortcut} */
export const asShortcut = ({ label, keys, action, allowed }) => ({
  label,
  keys,
  run: action,
  allowed,
  early: true,
});

/** @type {(favorite: boolean, posts: string) => string} */
export const favoriteReport = (favorite, posts) =>
  favorite ? `Added ${posts} to your favourites.` : `Took ${posts} off your favourites.`;

/** @type {(apply: Apply, stars: number) => Promise<void>} */
export const giveStars = (apply, stars) =>
  apply({ stars }, (posts) =>
    stars > 0 ? `Gave ${count(stars, "star")} to ${posts}.` : `Took the stars off ${posts}.`,
  );

/** @type {(apply: Apply, modifiers?: string) => Shortcut} */
export const starKeys = (apply, modifiers = "") => ({
  keys: [1, 2, 3, 4, 5, 0].map((stars) => `${modifiers}${stars}`),
  label: "1 to 5 stars, or 0 for none",
  run: (key) => void giveStars(apply, Number(key.at(-1))),
  allowed: can("posts:score"),
  early: true,
});

/**
 * @param {Apply} apply
 * @param {string} subject
 * @param {string} present
 */
function dateDialog(apply, subject, present) {
  const how = selectField("Change", [
    ["set", "Set the date"],
    ["later", "Shift later"],
    ["earlier", "Shift earlier"],
    ["reset", "Go back to the file’s own date"],
  ]);
  const date = textField("Date", {
    hint: "A year, a month, a day or a time: 1974, 1974-08, 1974-08-03 or 1974-08-03 14:30.",
    required: true,
  });
  const amount = textField("By", {
    hint: "Such as 2 hours, or 1 year 3 days. A post with no date stays without one.",
    pattern: "\\s*[0-9].*",
    required: true,
  });

  function showFields() {
    const isShift = ["later", "earlier"].includes(how.read());
    for (const { element } of [date, amount]) {
      element.hidden = element === date.element ? how.read() !== "set" : !isShift;
      element.querySelector("input")?.toggleAttribute("disabled", element.hidden);
    }
  }

  formDialog(`Date of ${subject}`, {
    fields: { how, date, amount },
    values: { date: present },
    submit: "Apply",
    onSubmit({ how, date, amount }) {
      if (how === "set") return apply({ taken: date }, (posts) => `Dated ${posts} ${date}.`);
      if (how === "reset") return apply({ taken: "" }, (posts) => `Reset the date of ${posts}.`);
      const shiftTaken = `${how === "earlier" ? "-" : ""}${amount.trim()}`;
      return apply({ shiftTaken }, (posts) => `Shifted ${posts} ${amount.trim()} ${how}.`);
    },
  });
  how.element.addEventListener("change", showFields);
  showFields();
  date.element.querySelector("input")?.select();
  date.element.querySelector("input")?.focus();
}
