"""Work that must follow the size of a change: one more copy of a file, and one file in a large directory."""

import json
import time
from pathlib import Path

from folders import FILES, picture, write
from harness import Library, report, seconds


def copies(program: Path, scratch: Path) -> None:
    for count in 200, 2000, 20_000:
        folder = scratch / f"tagged-{count}"
        for number in range(count):
            sidecar = {"pocketbooru": 1, "tags": [{"name": "cat"}], "sources": [f"https://example.com/{number}"]}
            write(folder / f"{number}.png", picture(0))
            write(folder / f"{number}.png.json", json.dumps(sidecar).encode())
        time.sleep(2)
        for how, flags in {"copied": [], "in place": ["--in-place"]}.items():
            library = Library(program, scratch / f"tagged-{count} {how}")
            library.run("user", "list")
            report(f"{count} copies with a tag and a source each, {how}", seconds(lambda: library.run("import", *flags, folder)), "s")
            report("  the database after that", (library.data / "library.db").stat().st_size / 1e6, "MB")


def flat_directory(program: Path, scratch: Path) -> None:
    folder, library = scratch / "flat", Library(program, scratch / "flat-library")
    for number in range(FILES):
        write(folder / f"{number}.png", picture(number))
        write(folder / f"{number}.png.txt", b"cat")
    time.sleep(2)
    library.run("import", "--in-place", folder)
    library.add_admin()
    with library.serve() as server:
        server.search("")
        before = None
        # The scan at the start must be over.
        while before != (before := server.processor_seconds()):
            time.sleep(2)
        for name in "growing.log", "log.txt":
            with (folder / name).open("w") as log:
                for line in range(120):
                    if line == 20:
                        before = server.processor_seconds()
                    print("a line", file=log, flush=True)
                    time.sleep(0.1)
            report(f"{name}, in a watched directory of {FILES} pictures", 10 * (server.processor_seconds() - before), "% of a core")
        before = server.processor_seconds()
        for number in range(FILES, FILES + 3):
            write(folder / f"{number}.png", picture(number))
            while not server.call(f"api/posts?query=id:{number + 1}")["total"]:
                time.sleep(1)
        report("A new picture there, in processor time", 1000 * (server.processor_seconds() - before) / 3, "ms")


def measure(program: Path, scratch: Path) -> None:
    copies(program, scratch)
    flat_directory(program, scratch)
