// Shows Markdown, which the server renders and sanitises.

import { renderMarkdown } from "../api/native.js";
import { can } from "../api/session.js";
import { h } from "../ui/dom.js";

/** @type {{ text: string, element: HTMLElement }[]} */
let waiting = [];

/**
 * Shows the plain text until its rendering arrives. All that a page asks for go in one request.
 * @param {string} text
 */
export function markdown(text) {
  const element = h("div.markdown", h("p.verbatim", text));
  if (!can("posts:view")) return element;
  if (waiting.length === 0) queueMicrotask(renderWaiting);
  waiting.push({ text, element });
  return element;
}

async function renderWaiting() {
  const batch = waiting;
  waiting = [];
  const { html } = await renderMarkdown(batch.map(({ text }) => text));
  batch.forEach(({ element }, index) => {
    // eslint-disable-next-line no-restricted-properties -- The only markup that the client trusts.
    element.innerHTML = html[index];
  });
}
