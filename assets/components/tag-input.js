// Controls for typing tags. They complete names, and show the tags that the text stands for.

import { typedTags } from "../api/native.js";
import { iconButton } from "../ui/buttons.js";
import { completionList } from "../ui/completion.js";
import { fill, h } from "../ui/dom.js";
import { labelled } from "../ui/fields.js";
import { inCategoryColor } from "./categories.js";
import { termsOf } from "./query.js";
import { completeTag } from "./tag-names.js";
import { hasInnerComma, nameOf, namesIn, startOfLastName } from "./typed-names.js";

/** @import { TypedTag } from "../api/types.js" */
/** @import { Child, Properties } from "../ui/dom.js" */
/** @import { Field, FieldOptions } from "../ui/fields.js" */

const PAUSE_MILLISECONDS = 120;

/**
 * A text input that hands over the names in it on Enter, or when a completion is chosen.
 * @param {(names: string[]) => void} onNames
 * @param {Properties} properties
 * @param {object} [chips]
 * @param {() => string[]} [chips.kept] Names to show before the typed ones.
 * @param {(name: string) => Child} [chips.action]
 * @param {boolean} [chips.mustExist] Whether an unknown name is a mistake, and not a new tag.
 */
export function tagInput(onNames, properties, { kept = () => [], action, mustExist } = {}) {
  const input = h("input", { type: "text", enterkeyhint: "done" }, properties);
  const chips = h("div.chips");
  const element = h("div.input.tag-input", input, chips);
  /** @type {Map<string, TypedTag>} How the server reads each name. */
  const readings = new Map();
  let timer = 0;

  /** @param {string} text */
  const split = (text) => namesIn(text, (word) => readings.get(word)?.isNew === false);
  const names = () => [...new Set([...kept(), ...split(input.value)])];
  const lastWord = () => input.value.slice(input.value.search(/\S*$/));

  const completions = completionList(input, {
    frame: element,
    suggest: async () => {
      const typed = nameOf(input.value.slice(startOfLastName(input.value)));
      const found = [
        ...(hasInnerComma(lastWord()) ? await completeTag(lastWord(), { inside: false }) : []),
        ...(await completeTag(typed)),
      ];
      // A form takes the name as typed, so the list would add nothing.
      return action && found.length === 1 && found[0].value === typed ? [] : found;
    },
    accept: (name) => {
      const word = lastWord();
      const isWholeWord = hasInnerComma(word) && name.toLowerCase().startsWith(word.toLowerCase());
      const start = isWholeWord ? -word.length : startOfLastName(input.value);
      commit([...split(input.value.slice(0, start)), name]);
    },
  });
  element.append(completions.element);

  function draw() {
    /** @param {string} name */
    const chip = (name) =>
      h("span.chip", describe(name, readings.get(name), mustExist), action?.(name));
    fill(chips, names().map(chip));
  }

  async function askServer() {
    const wanted = [...names(), ...termsOf(input.value).filter(hasInnerComma)];
    const unread = wanted.filter((name) => !readings.has(name));
    if (unread.length === 0) return;
    // Without an answer the chips show the names as typed, and saving reports what is wrong.
    const reply = await typedTags.read(unread).catch(() => null);
    reply?.results.forEach((reading, at) => readings.set(unread[at], reading));
    draw();
  }

  function show() {
    draw();
    clearTimeout(timer);
    timer = setTimeout(askServer, PAUSE_MILLISECONDS);
  }

  /** @param {string[]} typed */
  function commit(typed = split(input.value)) {
    input.value = "";
    completions.close();
    if (typed.length > 0) onNames(typed);
    // What was new may have been made now.
    if (kept().length === 0) readings.clear();
    show();
  }

  input.addEventListener("input", show);
  input.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || event.isComposing || input.value === "") return;
    event.preventDefault();
    commit();
  });
  // The browser would join pasted lines by spaces, and each line is one tag.
  input.addEventListener("paste", (event) => {
    const lines =
      event.clipboardData
        ?.getData("text/plain")
        .trim()
        .split(/[\r\n]+/) ?? [];
    if (lines.length < 2) return;
    event.preventDefault();
    input.setRangeText(lines.join(", "), input.selectionStart ?? 0, input.selectionEnd ?? 0, "end");
    input.dispatchEvent(new Event("input", { bubbles: true }));
  });
  return { element, input, commit, names, show };
}

/**
 * A form's field for a set of tags.
 * @param {string} label
 * @param {FieldOptions & { mustExist?: boolean }} [options]
 * @returns {Field<string[]>}
 */
export function tagsField(label, { hint, allowed, mustExist, ...properties } = {}) {
  /** @type {string[]} */
  let kept = [];
  const box = tagInput((added) => kept.push(...added), properties, {
    kept: () => kept,
    action: (name) => iconButton("close", `Remove ${name}`, () => remove(name)),
    mustExist,
  });

  /** @param {string[]} names */
  function write(names) {
    kept = [...names];
    box.input.value = "";
    box.show();
  }

  /** @param {string} name */
  function remove(name) {
    write(box.names().filter((other) => other !== name));
    box.input.focus();
  }

  box.input.addEventListener("keydown", ({ key, repeat }) => {
    if (key === "Backspace" && !repeat && box.input.value === "") write(kept.slice(0, -1));
  });
  const element = labelled(label, box.input, { hint, allowed }, box.element);
  return { label, element, read: box.names, write };
}

/**
 * @param {string} typed
 * @param {TypedTag | undefined} reading
 * @param {boolean} [mustExist]
 * @returns {Child}
 */
function describe(typed, reading, mustExist) {
  if (!reading) return h("span", typed);
  const { name, category, isNew, problem } = reading;
  const fault = problem ? "not a name" : isNew && mustExist && "no such tag";
  if (fault) return [h("span", typed), h("small.fault", { title: problem }, fault)];
  const remarks = [isNew && "new", category !== "default" && category].filter(Boolean);
  return [
    inCategoryColor("tag", category, name),
    remarks.length > 0 && h("small", remarks.join(" ")),
  ];
}
