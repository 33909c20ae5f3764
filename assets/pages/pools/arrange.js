// Puts a pool's posts in order, by dragging or by key.

import { pools } from "../../api/booru.js";
import { addressOf } from "../../components/addresses.js";
import { editing } from "../../components/editing.js";
import { thumbnail } from "../../components/thumbnails.js";
import { spaced } from "../../components/typed-names.js";
import { button, iconButton } from "../../ui/buttons.js";
import { fill, h } from "../../ui/dom.js";
import { form } from "../../ui/form.js";
import { followPointer } from "../../ui/gestures.js";
import { pageHeader } from "../../ui/layout.js";
import { navigate, returnTo } from "../../ui/navigation.js";

/** @import { Pool, PostRef } from "../../api/types.js" */
/** @import { Field } from "../../ui/fields.js" */
/** @import { Page, Visit } from "../../ui/navigation.js" */

const EDGE_PIXELS = 100;

/**
 * @param {Visit} visit
 * @returns {Promise<Page>}
 */
export default async function arrange({ params }) {
  /** @type {Map<number, PostRef>} */
  const known = new Map();
  const load = async () => {
    const pool = await pools.get(params.id);
    for (const post of pool.posts) known.set(post.id, post);
    return pool;
  };
  const pool = await load();
  const address = addressOf.pool(pool.id);

  const posts = orderField(known);
  const options = editing({
    resource: pool,
    fields: { posts },
    valuesOf: (/** @type {Pool} */ pool) => ({ posts: pool.posts.map(({ id }) => id) }),
    reload: load,
    save: async (latest, changes) => {
      await pools.update(latest, changes);
      navigate(address, { replace: true });
    },
  });
  const reverse = () => posts.write(posts.read().toReversed());
  const byNumber = () => posts.write(posts.read().toSorted((a, b) => a - b));

  const title = `Arrange ${spaced(pool.names[0])}`;
  return {
    title,
    element: h(
      "div.page.arrange",
      pageHeader(title, {
        subtitle: matchMedia("(pointer: coarse)").matches
          ? "Drag the handle under a picture to move it."
          : "Drag a picture to move it, or use the arrow keys on its handle.",
        actions: [button("Oldest first", byNumber), button("Reverse", reverse)],
      }),
      form({ ...options, submit: "Save the order", onCancel: () => returnTo(address) }),
    ),
  };
}

/**
 * The order of the list's elements is the field's value.
 * @param {Map<number, PostRef>} known
 * @returns {Field<number[]>}
 */
function orderField(known) {
  const list = h("ol.sortable");
  return {
    label: "Posts",
    element: list,
    read: () => [...list.querySelectorAll("li")].map((item) => Number(item.dataset.id)),
    write: (ids) => fill(list, ids.flatMap((id) => known.get(id) ?? []).map(sortableItem)),
  };
}

/** @param {PostRef} post */
function sortableItem(post) {
  const handle = iconButton("move", `Move post ${post.id}`, () => {}, { "data-handle": true });
  const remover = iconButton("close", `Take post ${post.id} out`, () => item.remove());
  const item = h("li", { "data-id": post.id }, thumbnail(post), h("div.row", handle, remover));

  item.addEventListener("pointerdown", (event) => {
    // Anywhere but on the handle, a finger that sets off up or down scrolls the page instead.
    if (event.button === 0 && !event.composedPath().includes(remover)) drag(item, event);
  });
  handle.addEventListener("keydown", (event) => {
    if (!event.key.startsWith("Arrow")) return;
    event.preventDefault();
    // The neighbour is what moves, so that the handle keeps the focus.
    const { previousElementSibling: before, nextElementSibling: after } = item;
    if (["ArrowLeft", "ArrowUp"].includes(event.key)) item.after(before ?? "");
    else item.before(after ?? "");
  });
  return item;
}

/**
 * @param {HTMLElement} item
 * @param {PointerEvent} start
 */
async function drag(item, start) {
  item.classList.add("dragged");
  await followPointer(start, ({ x, y }) => {
    if (y < EDGE_PIXELS) scrollBy(0, (y - EDGE_PIXELS) / 4);
    if (y > innerHeight - EDGE_PIXELS) scrollBy(0, (y - innerHeight + EDGE_PIXELS) / 4);
    const over = document.elementFromPoint(x, y)?.closest(".sortable > li");
    if (!over || over === item) return;
    const isLater = item.compareDocumentPosition(over) & Node.DOCUMENT_POSITION_FOLLOWING;
    over.insertAdjacentElement(isLater ? "afterend" : "beforebegin", item);
  });
  item.classList.remove("dragged");
}
