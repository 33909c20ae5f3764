"""Importing, watching and exporting many small pictures."""

import json
import random
import struct
import time
import zlib
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from harness import Library, Server, report, seconds

FILES, FOLDERS = 20_000, 100


def picture(seed: int) -> bytes:
    """A PNG of 32 by 32 pixels of noise."""

    def chunk(kind: bytes, body: bytes) -> bytes:
        return struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))

    dice = random.Random(seed)
    rows = b"".join(b"\0" + dice.randbytes(96) for _ in range(32))
    header = struct.pack(">IIBBBBB", 32, 32, 8, 2, 0, 0, 0)
    return b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + chunk(b"IDAT", zlib.compress(rows, 1)) + chunk(b"IEND", b"")


def write(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)


def copies(program: Path, scratch: Path) -> None:
    for count in 200, 2000:
        folder, library = scratch / f"copies-{count}", Library(program, scratch / f"library-{count}")
        for number in range(count):
            write(folder / f"{number}.png", picture(0))
            write(folder / f"{number}.png.json", json.dumps({"pocketbooru": 1, "sources": [f"https://example.com/{number}"]}).encode())
        report(f"Importing {count} copies of a file, each with its own source", seconds(lambda: library.run("import", folder)), "s")
        report("  the database after that", (library.data / "library.db").stat().st_size / 1e6, "MB")


def beside_writes(server: Server, what: str, work: Callable[[], object]) -> None:
    waits = []
    with ThreadPoolExecutor() as threads:
        took = threads.submit(seconds, work)
        while not took.done():
            tag = {"names": [f"tag_{time.time_ns()}"], "category": "default"}
            waits.append(seconds(lambda: server.call("api/tags", tag)))
            time.sleep(0.25)
    report(f"{what}, beside four writes a second", took.result(), "s")
    report("  the longest that one of those took", max(waits), "s")


def importing(library: Library, folder: Path) -> None:
    library.add_admin()
    with library.serve() as server:
        server.call("native/session")
        beside_writes(server, f"Indexing {FILES} files in place", lambda: library.run("import", "--in-place", folder))
        server.call("native/bulk-edits", {"query": "id:1..", "trash": True})
        beside_writes(server, "Restoring them from the trash", lambda: server.call("native/trash/restore", {}))


def watching(library: Library, folder: Path) -> None:
    with library.serve() as server:
        while any(job["state"] == "running" for job in server.call("native/jobs")["results"]):
            time.sleep(0.5)
        time.sleep(2)
        before = server.processor_seconds()
        with (folder / "0/growing.log").open("w") as log:
            for _ in range(100):
                print("a line", file=log, flush=True)
                time.sleep(0.1)
        report("A log file that grows in a watched folder", 10 * (server.processor_seconds() - before), "% of a core")


def measure(program: Path, scratch: Path) -> None:
    copies(program, scratch)
    folder, library = scratch / "pictures", Library(program, scratch / "library")
    for number in range(FILES):
        write(folder / f"old/{number % FOLDERS}/{number}.png", picture(number))
    time.sleep(2)
    importing(library, folder)
    (folder / "old").rename(folder / "new")
    report("Scanning after their folder was renamed", seconds(lambda: library.run("folder", "scan")), "s")
    for what in "Exporting them", "Exporting them again":
        report(what, seconds(lambda: library.run("export", scratch / "export")), "s")
    watching(library, folder / "new")
