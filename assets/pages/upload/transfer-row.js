// One upload in the list: its picture, its own tags, and how far it has come.

import { addressOf } from "../../components/addresses.js";
import { tagsField } from "../../components/tag-input.js";
import { thumbnail, thumbnailStrip } from "../../components/thumbnails.js";
import { button, iconButton } from "../../ui/buttons.js";
import { assign, fill, h } from "../../ui/dom.js";
import { count, fileSize, messageOf } from "../../ui/format.js";
import { icon } from "../../ui/icons.js";
import { errorNotice, notice } from "../../ui/layout.js";
import { queue } from "./queue.js";

/** @import { Child } from "../../ui/dom.js" */
/** @import { Transfer } from "./transfer.js" */

/**
 * @param {Transfer} transfer
 * @param {AbortSignal} signal
 */
export function transferRow(transfer, signal) {
  const { path, file } = transfer;
  const preview = h("div.transfer-preview", previewOf(file, signal));
  const status = h("div.transfer-status");
  const tags = tagsField(`Tags for ${path}`, { placeholder: "Tags for this one" });
  tags.write(transfer.tags);
  tags.element.addEventListener("focusout", () => (transfer.tags = tags.read()));

  const about = h("span.count");
  const element = h(
    "li.transfer",
    preview,
    h("div.transfer-body", h("p.row", h("strong.truncated", path), about), tags.element, status),
    iconButton("close", `Take ${path} off the list`, () => queue.remove([transfer])),
  );

  function show() {
    const { state, sidecars } = transfer;
    const facts = [
      file && fileSize(file.size),
      sidecars.length && count(sidecars.length, "sidecar"),
    ];
    about.textContent = facts.filter(Boolean).join(" · ");
    if (state.name === "queued") transfer.tags = tags.read();
    if (state.name === "done") fill(preview, thumbnail(state.post));
    assign(element, { "data-state": state.name });
    fill(status, statusOf(transfer));
  }
  transfer.addEventListener("change", show, { signal });
  show();
  return element;
}

/**
 * @param {File | null} file
 * @param {AbortSignal} signal
 */
function previewOf(file, signal) {
  if (!file) return icon("link");
  if (file.type.startsWith("video/")) return icon("play");
  const src = URL.createObjectURL(file);
  signal.addEventListener("abort", () => URL.revokeObjectURL(src));
  const image = h("img", { loading: "lazy", src, alt: "" });
  image.addEventListener("error", () => image.replaceWith(icon("image")));
  return image;
}

/**
 * @param {Transfer} transfer
 * @returns {Child}
 */
function statusOf(transfer) {
  const { state } = transfer;
  const skip = button("Skip", () => queue.remove([transfer]));
  const insist = () => {
    transfer.confirmed = true;
    queue.start([transfer]);
  };

  switch (state.name) {
    case "waiting":
      return null;
    case "queued":
      return h("p.muted", "Waiting");
    case "working":
      return [
        h("progress", { value: state.progress, "aria-label": state.doing }),
        h("p.muted", state.doing),
      ];
    case "fetching":
      return [
        h("progress", { "aria-label": "Fetching" }),
        h("p.muted", state.job.text ?? "The server is fetching it, even if you leave."),
      ];
    case "fetched": {
      const { text, postIds } = state.job;
      const link = h("a.link", { href: addressOf.posts(postIds) }, count(postIds.length, "post"));
      return h("p.success", icon("check"), h("span", text, " ", postIds.length > 0 && link));
    }
    case "duplicate":
    case "similar": {
      const exact = state.name === "duplicate";
      return notice(
        "warning",
        h("p", exact ? "This file is already in the library." : "The library has one like this."),
        thumbnailStrip(state.posts),
        h("div.actions", button(exact ? "Add the tags to it" : "Upload anyway", insist), skip),
      );
    }
    case "deleted":
      return notice(
        "warning",
        h("p", "This file was deleted from the library."),
        h("div.actions", button("Bring it back", insist), skip),
      );
    case "failed":
      return [errorNotice(state.error), button("Retry", () => queue.start([transfer]))];
    case "done": {
      const link = h("a.link", { href: addressOf.post(state.post.id) }, `post ${state.post.id}`);
      const outcome = [state.created ? "Added as " : "Updated ", link];
      if (state.warnings.length === 0) return h("p.success", icon("check"), h("span", outcome));
      const warnings = state.warnings.map((warning) => h("p", messageOf(warning)));
      return notice("warning", h("p", outcome, ", but:"), warnings);
    }
  }
}
