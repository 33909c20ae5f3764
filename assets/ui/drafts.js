// Keeps what was typed into fields and not saved, and puts it back when they are next shown.

import { credentials, credentialsAreLasting } from "../api/credentials.js";
import { changedNames, readFields, rebased, same, writeFields } from "./field-values.js";
import { currentAddress, navigationEvents } from "./navigation.js";

/** @import { Fields } from "./field-values.js" */

/** @type {Set<{ element: HTMLElement, store: () => void }>} */
const watched = new Set();

/** Stores the drafts of all fields on the screen. Call it before taking any away. */
export function storeDrafts() {
  for (const draft of watched) {
    if (draft.element.isConnected) draft.store();
    else watched.delete(draft);
  }
}

navigationEvents.addEventListener("arrive", storeDrafts);
addEventListener("pagehide", storeDrafts);
// A phone may end a hidden tab without notice.
document.addEventListener("visibilitychange", storeDrafts);

/** @param {string} name */
export const hasDraft = (name) => storage().getItem(keyOf(name)) !== null;

/**
 * Watches fields that hold their saved values now, and puts their draft into them.
 * @template V
 * @param {string} name Tells these fields from others on the page.
 * @param {Fields<V>} fields
 * @param {HTMLElement} element What holds them.
 */
export function keepDraft(name, fields, element) {
  const [place, key] = [storage(), keyOf(name)];
  let saved = readFields(fields);
  let resting = false;

  function store() {
    if (resting) return;
    const values = readFields(fields);
    const changes = changedNames(values, saved)
      .filter((name) => !(values[name] instanceof File))
      .map((name) => ({ name, mine: values[name], base: saved[name] }));
    if (changes.length > 0) place.setItem(key, JSON.stringify(changes));
    else place.removeItem(key);
  }

  /** @type {{ name: keyof V, mine: V[keyof V], base: V[keyof V] }[]} */
  const found = JSON.parse(place.getItem(key) ?? "[]");
  const changes = found.filter(({ name }) => name in fields);
  for (const { name, mine, base } of changes) fields[name].write(rebased(mine, base, saved[name]));
  const restored = changedNames(readFields(fields), saved);

  element.addEventListener("input", store);
  watched.add({ element, store });
  return {
    wasRestored: restored.length > 0,

    /** The fields that someone else has changed since the draft was made. */
    outdated: changes
      .filter(({ name, base }) => restored.includes(name) && !same(base, saved[name]))
      .map(({ name }) => ({ label: fields[name].label, value: saved[name] })),

    discard() {
      writeFields(fields, saved);
      place.removeItem(key);
    },

    /**
     * Runs the task that saves the values. The draft outlasts it only if it fails.
     * @param {() => unknown} task
     */
    async save(task) {
      resting = true;
      place.removeItem(key);
      try {
        await task();
        saved = readFields(fields);
      } finally {
        resting = false;
        store();
      }
    },
  };
}

/** A draft lasts as long as the sign-in does. */
const storage = () => (credentialsAreLasting() ? localStorage : sessionStorage);

/** @param {string} name */
function keyOf(name) {
  // The parameters are left out: a post is the same in any search.
  const page = currentAddress().replace(/\/[^/]*=.*|\?.*/, "");
  return `pocketbooru:draft:${JSON.stringify([document.baseURI, credentials()?.name, page, name])}`;
}
