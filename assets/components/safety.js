// The levels of safety.

import { h } from "../ui/dom.js";
import { capitalized } from "../ui/format.js";

/** @import { Safety } from "../api/types.js" */

/** @type {Safety[]} */
export const SAFETIES = ["safe", "sketchy", "unsafe"];

/** @type {[value: string, label: string][]} */
export const SAFETY_CHOICES = SAFETIES.map((safety) => [safety, capitalized(safety)]);

/** @param {Safety} safety */
export const safetyLabel = (safety) =>
  h("span.safety", { "data-safety": safety }, capitalized(safety));
