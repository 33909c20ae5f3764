// A command for the user to run on the machine that serves the library.

import { session } from "../api/session.js";
import { h } from "../ui/dom.js";

/**
 * It names the data folder, since without that a command may work on another library.
 * @param {string} rest What follows the program's name.
 */
export const command = (rest) =>
  h("code", `pocketbooru --data ${quoted(session.dataFolder ?? "DATA_FOLDER")} ${rest}`);

/** @param {string} path */
function quoted(path) {
  if (/^[\w/.-]+$/.test(path)) return path;
  const isWindows = /^([A-Z]:|\\)\\/i.test(path);
  return isWindows ? `"${path}"` : `'${path.replaceAll("'", "'\\''")}'`;
}
