// What the library holds, and the room that it takes.

import { statistics } from "../../api/native.js";
import { addressOf } from "../../components/addresses.js";
import { h } from "../../ui/dom.js";
import { fileSize, number } from "../../ui/format.js";
import { figures, section, table } from "../../ui/layout.js";
import { settingsPage } from "./frame.js";

export default async function statisticsPage() {
  const stats = await statistics();
  /** @type {(label: string, value: number, href: string) => Parameters<typeof figures>[0][0]} */
  const tally = (label, value, href) => ({ label, value: number(value), href });

  const contents = figures([
    tally("Posts", stats.postCount, "posts"),
    tally("Inbox", stats.inboxCount, "inbox"),
    tally("Offline", stats.offlineCount, addressOf.gallery("special:offline")),
    tally("Trash", stats.trashCount, "trash"),
    tally("Tags", stats.tagCount, "tags"),
    tally("Pools", stats.poolCount, "pools"),
    tally("Comments", stats.commentCount, "comments"),
    tally("Users", stats.userCount, "users"),
  ]);
  const storage = figures([
    { label: "Files", value: fileSize(stats.fileBytes) },
    { label: "Trash", value: fileSize(stats.trashBytes) },
    { label: "Database", value: fileSize(stats.databaseBytes) },
  ]);
  const formats = table(stats.formats, [
    { heading: "Format", cell: ({ format }) => format },
    {
      heading: "Share",
      kind: "optional",
      cell: ({ count }) =>
        h("progress", { value: count, max: stats.postCount, "aria-hidden": true }),
    },
    { heading: "Posts", kind: "number", cell: ({ count }) => number(count) },
    { heading: "Size", kind: "number", cell: ({ bytes }) => fileSize(bytes) },
  ]);
  return settingsPage(
    "settings",
    { title: "Library", subtitle: `pocketbooru ${stats.version}` },
    contents,
    section("Storage", storage),
    stats.formats.length > 0 && section("Formats", formats),
  );
}
