// A post's description, sources and facts.

import { markdown } from "../../components/markdown.js";
import { safetyLabel } from "../../components/safety.js";
import { userLink } from "../../components/user-link.js";
import { h } from "../../ui/dom.js";
import { dateAndTime, duration, fileSize, formatName, relativeTime } from "../../ui/format.js";
import { facts, section } from "../../ui/layout.js";
import { ratingControl } from "./ratings.js";

/** @import { OpenPost } from "../../components/open-post.js" */

/** @param {OpenPost} open */
export const aboutPost = (open) => [
  open.live(
    () => open.post.description,
    (text) => text && section("Description", markdown(text)),
  ),
  open.details.namedNotes.map(({ name, text }) => section(name, h("p.verbatim", text))),
  open.live(
    () => [open.post.safety, open.post.source],
    () => section("Details", details(open)),
  ),
];

/** @param {OpenPost} open */
function details({ id, post, details }) {
  const { width, height, takenTime, ratings } = details;
  const sources = (post.source ?? "").split("\n").filter((line) => line.trim());
  const file = [
    formatName(details.mimeType),
    width && height && `${width} × ${height}`,
    details.duration && duration(details.duration),
    fileSize(details.fileSize),
  ];
  return facts([
    ["File", file.filter(Boolean).join(" · ")],
    ["Location", details.path],
    // A camera's clock has no time zone, so the time is shown as it was written.
    ["Taken", takenTime && dateAndTime(takenTime, "UTC")],
    ["Added", relativeTime(post.creationTime)],
    ["By", post.user && userLink(post.user)],
    ["Safety", safetyLabel(post.safety)],
    [sources.length > 1 ? "Sources" : "Source", sources.length > 0 && sources.map(source)],
    ...ratings.map(
      (rating) => /** @type {[string, Node]} */ ([rating.service.name, ratingControl(id, rating)]),
    ),
  ]);
}

/**
 * Only web addresses become links: a source is anyone's text.
 * @param {string} line
 */
function source(line) {
  const address = /^\s*https?:\/\/(?:www\.)?(\S+)\s*$/i.exec(line);
  if (!address) return h("div", line);
  const link = { href: line.trim(), title: line, target: "_blank", rel: "noopener noreferrer" };
  return h("a.link.truncated", link, address[1]);
}
