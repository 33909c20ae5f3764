#!/usr/bin/env python3
"""Prints the licences of all that is built into the executable for one system.

    packaging/notices.py TARGET
"""

import json
import re
import subprocess
import sys
from pathlib import Path
from typing import Any, Iterator

ROOT = Path(__file__).resolve().parent.parent

# A crate keeps the licences of the C, fonts and data that it bundles beside those, at any depth.
NOTICE = re.compile(r"licen[cs]e|copying|copyright|notice|patents", re.IGNORECASE)
SOURCE_SUFFIXES = {".rs", ".c", ".h", ".py", ".sh"}
NOT_BUILT_IN = {"benches", "examples", "tests"}

INTRODUCTION = """\
pocketbooru contains the work of others, under the licences below.

- The Rust standard library is copyright the Rust Project Developers, under the MIT licence or the
  Apache License 2.0.
- SQLite is in the public domain.
- Place names are from GeoNames (https://www.geonames.org), under CC BY 4.0
  (https://creativecommons.org/licenses/by/4.0/). They are a selection of its towns, with fewer
  columns and an estimated radius.
"""

C_LIBRARY = """\
- The GNU C Library is copyright the Free Software Foundation and others, under the GNU Lesser
  General Public License 2.1 or later. Its source is at https://sourceware.org/glibc/. To link
  pocketbooru with another version of it, build pocketbooru from its source.
"""
C_LIBRARY_LICENCE = Path("/usr/share/common-licenses/LGPL-2.1")

Crate = dict[str, Any]


def crates_for(target: str) -> list[Crate]:
    """All that the program depends on, without what only its tests and build scripts need."""
    command = ["cargo", "metadata", "--locked", "--format-version=1", "--filter-platform", target]
    metadata = json.loads(subprocess.check_output(command, cwd=ROOT))
    dependencies = {node["id"]: node["deps"] for node in metadata["resolve"]["nodes"]}
    found: set[str] = set()
    waiting = [metadata["resolve"]["root"]]
    while waiting:
        for dependency in dependencies[waiting.pop()]:
            is_normal = any(use["kind"] is None for use in dependency["dep_kinds"])
            if is_normal and dependency["pkg"] not in found:
                found.add(dependency["pkg"])
                waiting.append(dependency["pkg"])
    crates = (crate for crate in metadata["packages"] if crate["id"] in found)
    return sorted(crates, key=lambda crate: (crate["name"], crate["version"]))


def notices_of(crate: Crate) -> Iterator[tuple[str, Path]]:
    folder = Path(crate["manifest_path"]).parent
    for path in sorted(folder.rglob("*")):
        inside = path.relative_to(folder)
        is_notice = NOTICE.search(str(inside)) and path.suffix not in SOURCE_SUFFIXES
        if is_notice and inside.parts[0] not in NOT_BUILT_IN and path.is_file():
            yield f"{crate['name']} {crate['version']}: {inside}", path


def describe(crate: Crate) -> str:
    """It names the authors too, since some crates come without a licence file."""
    authors = ", ".join(re.sub(r"\s*<.*>", "", author) for author in crate["authors"])
    parts = [f"{crate['name']} {crate['version']}", crate["license"], authors, crate["repository"]]
    return "; ".join(filter(None, parts))


def main(target: str) -> None:
    crates = crates_for(target)
    introduction = INTRODUCTION
    files = [("Inter, the web client's font", ROOT / "assets/fonts/LICENSE.txt")]
    if "linux-gnu" in target:
        introduction += C_LIBRARY
        if not C_LIBRARY_LICENCE.exists():
            sys.exit(f"{C_LIBRARY_LICENCE} is missing. Pack the release on Debian or Ubuntu.")
        files.append(("The GNU C Library", C_LIBRARY_LICENCE))
    files += [notice for crate in crates for notice in notices_of(crate)]

    owners_by_text: dict[str, list[str]] = {}
    for owner, path in files:
        text = path.read_text(encoding="utf-8", errors="replace").strip("\n")
        owners_by_text.setdefault(text, []).append(owner)

    sections = [introduction, "The Rust crates:\n\n" + "\n".join(map(describe, crates))]
    sections += ["\n".join(owners) + "\n\n" + text for text, owners in owners_by_text.items()]
    sys.stdout.buffer.write((f"\n\n{'=' * 100}\n".join(sections) + "\n").encode())


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
