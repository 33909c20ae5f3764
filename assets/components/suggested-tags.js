// The tags that a post's picture suggests, and those that it was given without asking.

import { learned } from "../api/meaning.js";
import { can, session } from "../api/session.js";
import { iconButton } from "../ui/buttons.js";
import { fill, h } from "../ui/dom.js";
import { percent } from "../ui/format.js";
import { icon } from "../ui/icons.js";
import { inCategoryColor } from "./categories.js";
import { undoableEdit } from "./undoable.js";

/** @import { SuggestedTag } from "../api/meaning.js" */
/** @import { Shortcut } from "../ui/keys.js" */
/** @import { OpenPost } from "./open-post.js" */

const LEAST_SHOWN = 0.3;
const MOST_SHOWN = 8;

/**
 * They are asked for once, so that the one under a key does not change before the key is pressed.
 * @param {OpenPost} open
 * @param {(names: string[]) => void} add
 */
export function suggestedTags(open, add) {
  const allowed = session.hasModel && can("posts:edit:tags");
  const element = h("div.contents");
  /** @type {Awaited<ReturnType<typeof learned.tagsFor>>} */
  let found = { results: [], automatic: [] };
  /** @type {Set<string>} Those that the user has said yes or no to here. */
  const settled = new Set();

  /** @param {string} name */
  const has = (name) =>
    [...open.post.tags, ...open.details.impliedTags].some(({ names }) => names[0] === name);
  const offered = () =>
    found.results
      .filter(
        ({ name, confidence }) => confidence >= LEAST_SHOWN && !settled.has(name) && !has(name),
      )
      .slice(0, MOST_SHOWN);

  /**
   * It draws at once, since the keys must act on the suggestions that are on the screen.
   * @type {(name: string, isSettled: boolean) => void}
   */
  function settle(name, isSettled) {
    if (isSettled) settled.add(name);
    else settled.delete(name);
    draw();
  }

  /** @param {string} name */
  function accept(name) {
    settle(name, true);
    add([name]);
  }

  /** @type {(name: string, isAccepted: boolean) => Promise<void>} */
  async function judge(name, isAccepted) {
    const redraw = () => (settle(name, false), open.reload());
    const report = () => `${isAccepted ? "Kept" : "Rejected"} ${name} for post ${open.id}.`;
    const verdicts = { [isAccepted ? "accept" : "reject"]: [open.id] };
    settle(name, true);
    try {
      await undoableEdit(() => learned.judge(name, verdicts), { report, redraw });
    } catch (error) {
      settle(name, false);
      throw error;
    }
    await open.reload();
  }

  /** @param {string} name */
  const rejectButton = (name) => iconButton("close", `Reject ${name}`, () => judge(name, false));

  /** @param {SuggestedTag} tag */
  const suggestion = ({ name, category, confidence }) =>
    h(
      "span.chip",
      h(
        "button.suggested-tag",
        { type: "button", "aria-label": `Add ${name}`, onclick: () => accept(name) },
        icon("plus"),
        inCategoryColor("tag", category, name),
        h("small", percent(confidence)),
      ),
      rejectButton(name),
    );

  /** @param {string} name */
  const guess = (name) =>
    h(
      "span.chip",
      name,
      iconButton("check", `Keep ${name}`, () => judge(name, true)),
      rejectButton(name),
    );

  /** @type {(title: string, chips: HTMLElement[]) => HTMLElement | false} */
  const group = (title, chips) =>
    chips.length > 0 && h("div", h("h3.overline", title), h("div.chips", chips));

  function draw() {
    const guesses = found.automatic.filter((name) => has(name) && !settled.has(name));
    fill(
      element,
      group("Added automatically", guesses.map(guess)),
      group("From the picture", offered().map(suggestion)),
    );
  }

  // They are only a help, so a failure to get them is not shown.
  if (allowed)
    learned.tagsFor(open.id).then(
      (reply) => ((found = reply), draw()),
      () => {},
    );
  open.addEventListener("change", () => {
    // Once the post has an accepted tag, taking that off again brings the suggestion back.
    for (const { name } of found.results) if (has(name)) settled.delete(name);
    draw();
  });

  /** @type {(key: string, label: string, act: (name: string) => unknown) => Shortcut} */
  const onFirst = (key, label, act) => ({
    keys: [key],
    label,
    allowed,
    // The next suggestion can be answered while this answer is still on its way.
    run: () => void (offered().length > 0 && act(offered()[0].name)),
  });
  return {
    element,
    shortcuts: [
      onFirst("Alt+A", "Add the first suggested tag", accept),
      onFirst("Alt+X", "Reject the first suggested tag", (name) => judge(name, false)),
    ],
  };
}
