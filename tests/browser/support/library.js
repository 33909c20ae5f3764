// A library in a temporary folder, served by the real executable.

import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { findProgram } from "./browsers.js";
import { picture } from "./pictures.js";

export const PASSWORD = "correct horse";

const executable = process.env.POCKETBOORU_BIN;
if (!executable) throw new Error("Set POCKETBOORU_BIN to the path of a pocketbooru executable.");

export class Library {
  root = mkdtempSync(join(tmpdir(), "pocketbooru-browser-"));
  data = join(this.root, "library");
  /** The client's address, with a slash at its end. */
  url = "";
  /** Of the server. No test downloads the model, unless it names a server of its own. */
  environment = { ...process.env, PATH: join(this.root, "bin"), HF_ENDPOINT: "no endpoint" };
  #server;
  #output = "";
  #tokens = new Map();
  #pictures = 0;

  async start(...flags) {
    const args = ["serve", "--data", this.data, "--listen", "127.0.0.1:0", ...flags];
    this.#output = "";

    this.#server = spawn(executable, args, { env: this.environment });
    for (const stream of [this.#server.stdout, this.#server.stderr]) {
      stream.on("data", (text) => (this.#output += text));
    }
    const origin = await this.printed(/http:\/\/127\.0\.0\.1:\d+(?=\D)/);
    const base = flags.includes("--base-path") ? flags[flags.indexOf("--base-path") + 1] : "";
    this.url = `${origin}${base}/`;
  }

  /** Puts one of this machine's programs on the server's PATH, and says whether there is one. */
  install(program) {
    const found = findProgram(program);
    mkdirSync(join(this.root, "bin"), { recursive: true });
    if (found) symlinkSync(found, join(this.root, "bin", program));
    return Boolean(found);
  }

  async restart(...flags) {
    await this.stop();
    await this.start(...flags);
  }

  async stop() {
    if (!this.#running) return;
    this.#server.kill("SIGINT");
    await once(this.#server, "exit");
  }

  async discard() {
    if (this.#running) {
      this.#server.kill("SIGKILL");
      await once(this.#server, "exit");
    }
    rmSync(this.root, { recursive: true, force: true });
  }

  get #running() {
    return this.#server?.exitCode === null && this.#server.signalCode === null;
  }

  /** Waits until the server has printed something, and gives the match. */
  async printed(pattern) {
    while (!pattern.test(this.#output)) {
      if (!this.#running) throw new Error(`The server stopped:\n${this.#output}`);
      await new Promise((resolve) => setTimeout(resolve, 10));
    }
    return pattern.exec(this.#output)[0];
  }

  async command(args, input = "") {
    const run = promisify(execFile)(executable, [...args, "--data", this.data]);
    run.child.stdin.end(input);
    return (await run).stdout;
  }

  addUser(name, rank) {
    return this.command(["user", "add", name, "--rank", rank, "--password-stdin"], PASSWORD);
  }

  async credentialsOf(name) {
    if (!this.#tokens.has(name)) {
      const body = { name, password: PASSWORD };
      this.#tokens.set(name, await this.request("POST", "native/session", body, null));
    }
    return this.#tokens.get(name);
  }

  /** Calls the server as a user, and throws if it refuses. */
  async request(method, path, body, user = "admin") {
    const headers = { Accept: "application/json" };
    if (user) {
      const { token } = await this.credentialsOf(user);
      headers.Authorization = `Token ${btoa(`${user}:${token}`)}`;
    }
    if (body && !(body instanceof FormData)) {
      headers["Content-Type"] = "application/json";
      body = JSON.stringify(body);
    }
    const response = await fetch(this.url + path, { method, headers, body });
    if (!response.ok) throw new Error(`${method} ${path}: ${await response.text()}`);
    return response.json();
  }

  get(path) {
    return this.request("GET", path);
  }

  /** Changes a versioned resource of the booru API, as another user of it would. */
  async edit(path, changes) {
    return this.request("PUT", path, { ...changes, version: (await this.get(path)).version });
  }

  /** Adds a post. Its picture is unlike any other, unless `content` is given. */
  addPost({ content = picture((this.#pictures += 1)), ...metadata } = {}, user = "admin") {
    const form = new FormData();
    const json = JSON.stringify({ tags: [], safety: "safe", ...metadata });
    form.append("metadata", new Blob([json], { type: "application/json" }));
    form.append("content", new Blob([content]), "file");
    return this.request("POST", "api/posts", form, user);
  }

  /** Adds a post for each string of tags, in order. */
  async addTagged(...tagLists) {
    for (const tags of tagLists) await this.addPost({ tags: tags.split(" ").filter(Boolean) });
  }

  /** Adds pairs of posts that look alike. The first of each pair has the larger picture. */
  async addPairs(count, larger = {}, smaller = {}) {
    for (let pair = 0; pair < count; pair += 1) {
      const seed = (this.#pictures += 1);
      await this.addPost({ content: picture(seed, 300, 200), ...larger });
      await this.addPost({ content: picture(seed, 150, 100), ...smaller });
    }
  }

  trash(...ids) {
    return this.request("POST", "native/bulk-edits", { ids, trash: true });
  }

  async trashed() {
    return (await this.get("native/trash/ids")).ids;
  }

  async postsOfPool(id) {
    return (await this.get(`api/pool/${id}`)).posts.map((post) => post.id);
  }

  addPool(name, posts) {
    return this.request("POST", "api/pool", { names: [name], category: "default", posts });
  }

  async tagsOf(id) {
    return (await this.get(`api/post/${id}`)).tags.map(({ names }) => names[0]).sort();
  }

  /** The ids that a search finds, in its order. */
  async search(query) {
    const { results } = await this.get(`native/posts?limit=500&query=${encodeURIComponent(query)}`);
    return results.map(({ id }) => id);
  }

  /** Writes files, given by their paths, into a new folder beside the library. */
  folder(name, files) {
    for (const [path, content] of Object.entries(files)) {
      mkdirSync(dirname(join(this.root, name, path)), { recursive: true });
      writeFileSync(join(this.root, name, path), content);
    }
    return join(this.root, name);
  }

  /** Imports many small pictures of mixed shapes. */
  importPictures(count, ...flags) {
    const files = Array.from({ length: count }, (_, index) => [
      `${index}.png`,
      picture((this.#pictures += 1), 24 + (index % 5) * 10, 40),
    ]);
    const folder = this.folder(`pictures-${this.#pictures}`, Object.fromEntries(files));
    return this.command(["import", folder, ...flags]);
  }
}
