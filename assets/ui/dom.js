// Builds elements. Strings become text nodes and never markup.

/** @typedef {Node | string | number | false | null | undefined} Leaf */
/** @typedef {Leaf | ChildList} Child False, null and undefined leave nothing behind. */
/** @typedef {Child[]} ChildList */

/**
 * Attributes, `on…` listeners and a `style` of CSS properties. An attribute that is false, null or
 * undefined is left out, except that `aria-…` ones spell false.
 * @typedef {{ [K in keyof HTMLElementEventMap as `on${K}`]?: (event: HTMLElementEventMap[K]) => void }
 *   & { style?: Record<string, string | number | null> }
 *   & Record<string, unknown>} Properties
 */

/**
 * @template {string} S
 * @typedef {S extends `${infer Tag extends keyof HTMLElementTagNameMap}.${string}`
 *   ? HTMLElementTagNameMap[Tag]
 *   : S extends keyof HTMLElementTagNameMap ? HTMLElementTagNameMap[S] : never} ElementOf
 */

/**
 * Makes an element, as in `h("a.chip", { href }, "text")`.
 * @template {string} S
 * @param {S} selector A tag name, then any classes.
 * @param {(Properties | Child)[]} parts
 * @returns {ElementOf<S>}
 */
export function h(selector, ...parts) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag);
  if (classes.length > 0) element.className = classes.join(" ");
  for (const part of parts) {
    if (isProperties(part)) assign(element, part);
    else element.append(...nodes(part));
  }
  return /** @type {ElementOf<S>} */ (element);
}

/**
 * @param {string} tag
 * @param {Properties} properties
 * @param {Child[]} children
 */
export function svg(tag, properties, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  assign(element, properties);
  return fill(element, ...children);
}

/**
 * Replaces an element's children.
 * @template {Element} E
 * @param {E} element
 * @param {Child[]} children
 */
export function fill(element, ...children) {
  element.replaceChildren(...nodes(children));
  return element;
}

/**
 * @param {HTMLElement | SVGElement} element
 * @param {Properties} properties
 */
export function assign(element, { style = {}, ...properties }) {
  // The Content-Security-Policy forbids the style attribute, but not the style object.
  for (const [name, value] of Object.entries(style)) {
    element.style.setProperty(name, value === null ? null : String(value));
  }
  for (const [name, value] of Object.entries(properties)) {
    if (typeof value === "function") {
      element.addEventListener(name.slice("on".length), /** @type {EventListener} */ (value));
    } else if (value === null || value === undefined) {
      element.removeAttribute(name);
    } else if (typeof value === "boolean" && !name.startsWith("aria-")) {
      element.toggleAttribute(name, value);
    } else {
      element.setAttribute(name, String(value));
    }
  }
}

let lastId = 0;

export const uniqueId = () => `id-${++lastId}`;

/**
 * @param {Properties | Child} part
 * @returns {part is Properties}
 */
const isProperties = (part) => part?.constructor === Object;

/**
 * @param {Child} child
 * @returns {(Node | string)[]}
 */
function nodes(child) {
  if (Array.isArray(child)) return child.flatMap(nodes);
  if (child === false || child === null || child === undefined || child === "") return [];
  return [child instanceof Node ? child : String(child)];
}
