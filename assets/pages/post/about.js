// A post's description, sources and facts.

import { addressOf } from "../../components/addresses.js";
import { markdown } from "../../components/markdown.js";
import { starsControl } from "../../components/post-marks.js";
import { safetyLabel } from "../../components/safety.js";
import { userLink } from "../../components/user-link.js";
import { h } from "../../ui/dom.js";
import { count, dateAndTime, duration, fileSize, number, relativeTime } from "../../ui/format.js";
import { facts, section } from "../../ui/layout.js";
import { ratingControl } from "./ratings.js";

/** @import { OpenPost } from "../../components/open-post.js" */

const MOST_NAMES = 5;
/** What may have a meaning in a search, and so gets a backslash. */
const SPECIAL = /[^\p{L}\p{N}\p{M}/_]/gu;

/** @param {OpenPost} open */
export const aboutPost = (open) => [
  open.live(
    () => open.post.description,
    (text) => text && section("Description", markdown(text)),
  ),
  open.details.namedNotes.map(({ name, text }) => section(name, h("p.verbatim", text))),
  open.live(
    () => [open.post.safety, open.post.source, open.details.takenTime, open.details.correctedDate],
    () => section("Details", details(open)),
  ),
];

/** @param {OpenPost} open */
function details(open) {
  const { id, post, details } = open;
  const { width, height, takenTime, fileNames } = details;
  const ratings = details.ratings.filter(({ service }) => service.id !== details.starsService);
  const sources = (post.source ?? "").split("\n").filter((line) => line.trim());
  const file = [
    details.format,
    details.type !== "audio" && width && height && `${width} × ${height}`,
    details.pages && count(details.pages, "page"),
    details.duration && duration(details.duration),
    fileSize(details.fileSize),
  ];
  return facts([
    ["Stars", (details.stars > 0 || open.can("posts:score")) && starsControl(open)],
    ["File", file.filter(Boolean).join(" · ")],
    [fileNames.length > 1 ? "Names" : "Name", fileNames.length > 0 && names(fileNames)],
    ["Location", details.path],
    ["Taken", takenTime && dateTaken(takenTime, details.correctedDate ?? takenTime)],
    ["Place", details.position && place(details.place, details.position)],
    ["Camera", details.camera && searchLink("camera", details.camera)],
    ["Lens", details.lens && searchLink("lens", details.lens)],
    ["Exposure", details.exposure],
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
 * The clock time at the place, wherever the viewer is, or as much of it as is known.
 * @param {string} time
 * @param {string} known
 */
function dateTaken(time, known) {
  const clock = `${time.slice(0, 19)}Z`;
  if (known.includes("T")) return dateAndTime(clock, "UTC");
  const [, month, day] = known.split("-");
  return new Date(clock).toLocaleDateString(undefined, {
    year: "numeric",
    month: month ? "long" : undefined,
    day: day ? "numeric" : undefined,
    timeZone: "UTC",
  });
}

/**
 * The first few names that the file arrived under. Each folder leads to all that came from there.
 * @param {string[]} paths
 */
function names(paths) {
  const shown = paths.slice(0, MOST_NAMES).map((path) => {
    const folder = path.slice(0, Math.max(0, path.lastIndexOf("/")));
    return h("div.verbatim", folder && searchLink("folder", folder), path.slice(folder.length));
  });
  const more = paths.length - shown.length;
  return [shown, more > 0 && h("div.muted", `and ${number(more)} more`)];
}

/** @type {(key: string, value: string) => HTMLElement} */
const searchLink = (key, value) =>
  h("a.link", { href: addressOf.gallery(`${key}:${value.replace(SPECIAL, "\\$&")}`) }, value);

/**
 * @param {string[]} names From the town to the country.
 * @param {number[]} position
 */
function place(names, position) {
  const degrees = position.map((it) => it.toFixed(4));
  return [
    h(
      "div",
      names.map((name, index) => [index > 0 && ", ", searchLink("place", name)]),
    ),
    h("a.link", { href: addressOf.gallery(`near:${degrees},1`) }, degrees.join(", ")),
  ];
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
