// The theme and the blacklist.

import { preferences } from "../../api/preferences.js";
import { changePreferences, session } from "../../api/session.js";
import { h } from "../../ui/dom.js";
import { selectField, textArea } from "../../ui/fields.js";
import { form } from "../../ui/form.js";
import { pageHeader } from "../../ui/layout.js";
import { toast } from "../../ui/toast.js";

/** @returns {import("../../ui/navigation.js").Page} */
export default function preferencesPage() {
  const allowed = session.user !== null;
  const content = form({
    fields: {
      theme: selectField("Theme", [
        ["system", "As the device has it"],
        ["light", "Light"],
        ["dark", "Dark"],
      ]),
      lines: textArea("Blacklist", {
        rows: 6,
        spellcheck: "false",
        autocapitalize: "none",
        hint: "One tag or search on each line, such as: spider -cartoon",
        allowed,
      }),
      effect: selectField(
        "Blacklisted posts are",
        [
          ["hidden", "Left out of searches"],
          ["blurred", "Blurred"],
        ],
        { allowed },
      ),
    },
    values: {
      theme: preferences.theme,
      lines: preferences.blacklist.join("\n"),
      effect: preferences.blurs ? "blurred" : "hidden",
    },
    submit: "Save",
    onSubmit: async ({ theme, lines, effect }) => {
      await changePreferences({
        theme,
        blacklist: lines.split("\n").filter(Boolean),
        blurs: effect === "blurred",
      });
      toast("Saved.");
    },
  });
  const subtitle = allowed
    ? "They are kept with your account, as are the gallery's safety switches."
    : "They are kept in this browser. Sign in for a blacklist.";
  return {
    title: "Preferences",
    element: h(
      "div.page.narrow",
      pageHeader("Preferences", { subtitle }),
      h("div.card.padded", content),
    ),
  };
}
