// A value that is meant to be pasted elsewhere.

import { iconButton } from "./buttons.js";
import { fill, h } from "./dom.js";
import { labelled } from "./fields.js";
import { icon } from "./icons.js";

/**
 * @param {string} label
 * @param {string} value
 */
export function copyable(label, value) {
  const input = h("input.input.code", { value, readonly: true, onfocus: () => input.select() });
  const copy = iconButton("copy", `Copy ${label.toLowerCase()}`, async () => {
    input.select();
    // Browsers keep the clipboard API from plain HTTP, which is how a NAS is often reached.
    if (navigator.clipboard) await navigator.clipboard.writeText(value);
    else document.execCommand("copy");
    fill(copy, icon("check"));
  });
  return labelled(label, input, {}, h("div.row", input, copy));
}
