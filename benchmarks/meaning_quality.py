#!/usr/bin/env python3
"""Measure how well `about:` finds pictures, and how well tags are learned, in a scratch library.

FOLDER has a folder of pictures for each kind of thing, named by a phrase for it: `a red dress`.
"""

import argparse
import json
import random
import shutil
import tempfile
from pathlib import Path
from statistics import fmean

from harness import Library

SURE = 0.8
KINDS_WITHOUT_A_TAG = 3


def ids(library: Library, query: str) -> list[int]:
    return [json.loads(line)["id"] for line in library.run("search", query, "--json").splitlines()]


def show(what: str, value: float) -> None:
    print(f"{what:<24}{value:.3f}", flush=True)


def stock(library: Library, kinds: list[Path], tags: dict[Path, str], scratch: Path) -> dict[Path, set[int]]:
    """Imports and indexes all pictures, with its kind's tag on every other one. Gives each kind's posts."""
    for number, kind in enumerate(kinds):
        copy = scratch / f"kind{number}"
        shutil.copytree(kind, copy)
        if kind in tags:
            for picture in sorted(copy.iterdir())[::2]:
                Path(f"{picture}.txt").write_text(tags[kind])
    library.run("import", scratch)
    library.run("tasks", "run")
    return {kind: set(ids(library, f"folder:/kind{number}")) for number, kind in enumerate(kinds)}


def measure_search(library: Library, posts: dict[Path, set[int]], absent: list[str]) -> None:
    scores = []
    for kind, right in posts.items():
        hits = [post in right for post in ids(library, f'about:"{kind.name}"')]
        scores.append((fmean(hits or [0]), sum(hits) / len(right), sum(hits[: len(right)]) / len(right)))
    for what, column in zip(["precision", "recall", "R-precision"], zip(*scores)):
        show(f"Search: {what}", fmean(column))
    if absent:
        show("Search: absent", fmean(len(ids(library, f'about:"{phrase}"')) for phrase in absent))


def measure_tags(library: Library, posts: dict[Path, set[int]], tags: dict[Path, str]) -> None:
    untagged = set(ids(library, "tag-count:0"))
    is_first_right, is_sure_right = [], []
    with library.serve() as server:
        for kind, members in posts.items():
            for post in members & untagged:
                offered = server.call(f"native/post/{post}/suggested-tags")["results"]
                is_sure_right += [tag["name"] == tags.get(kind) for tag in offered if tag["confidence"] >= SURE]
                if kind in tags:
                    is_first_right.append(bool(offered) and offered[0]["name"] == tags[kind])
    show("Tags: top-1", fmean(is_first_right))
    show("Tags: precision", fmean(is_sure_right or [0]))
    show("Tags: coverage", sum(is_sure_right) / len(is_first_right))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", metavar="PROGRAM", type=Path)
    parser.add_argument("folder", metavar="FOLDER", type=Path)
    parser.add_argument("--absent", nargs="*", default=[], metavar="PHRASE", help="things that no picture shows")
    parser.add_argument("--model", metavar="DIR", help="the makers' files, in place of a download")
    options = parser.parse_args()
    kinds = sorted(path for path in options.folder.glob("*") if path.is_dir())
    if len(kinds) <= KINDS_WITHOUT_A_TAG:
        parser.error(f"FOLDER needs more than {KINDS_WITHOUT_A_TAG} folders of pictures")

    # A name such as `t12` gives the model no hint.
    taught = random.Random(1).sample(kinds, len(kinds) - KINDS_WITHOUT_A_TAG)
    tags = {kind: f"t{number}" for number, kind in enumerate(taught, 10)}
    with tempfile.TemporaryDirectory() as scratch:
        library = Library(options.program.resolve(), Path(scratch, "library"))
        library.add_admin()
        library.run("model", "get", *(["--from", options.model] if options.model else []))
        posts = stock(library, kinds, tags, Path(scratch, "pictures"))
        measure_search(library, posts, options.absent)
        measure_tags(library, posts, tags)


if __name__ == "__main__":
    main()
