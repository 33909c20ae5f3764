"""The scan for duplicates, reverse search and the review, among the pictures of examples/pictures.

The first 20,000 pictures make a library of their own, in which every sketch is looked at. What is found there is the measure for what
is found among the same pictures in a larger library.
"""

import json
import os
import random
import sqlite3
import subprocess
import time
import urllib.request
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from statistics import median, quantiles

import searching
from folders import picture, write
from harness import CREDENTIALS, OPENER, Library, Server, report, seconds

FEW, QUERIES = 20_000, 400


@dataclass
class Results:
    """Pictures go by their numbers, which are the same in every library."""

    wall: float
    processor: float
    pairs: set[frozenset[int]]
    originals_found: set[int]


def draw(program: Path, *words: object) -> bytes:
    return subprocess.check_output([program.parent / "examples/pictures", *map(str, words)])


@contextmanager
def database(library: Library) -> Iterator[sqlite3.Connection]:
    with closing(sqlite3.connect(library.data / "library.db")) as connection, connection:
        yield connection


def make_table(program: Path, table: Path, posts: int) -> None:
    firsts = range(0, posts, FEW)
    with ThreadPoolExecutor(os.cpu_count()) as threads, table.with_suffix(".part").open("wb") as out:
        out.writelines(threads.map(lambda first: draw(program, "fingerprints", first, min(first + FEW, posts)), firsts))
    table.with_suffix(".part").rename(table)


def prepare(library: Library, table: Path, ids: list[int]) -> None:
    """Gives each post its picture's fingerprint, and has all wait for a first scan."""
    if not library.data.exists():
        searching.make(library, len(ids))
        with database(library) as db, table.open() as lines:
            rows = sorted((post, bytes.fromhex(line.split("\t")[3])) for post, line in zip(ids, lines))
            db.executemany("UPDATE content SET fingerprint = ? WHERE id = (SELECT content_id FROM post WHERE id = ?)", (row[::-1] for row in rows))
        library.add_admin()
    with database(library) as db:
        db.executescript("DELETE FROM potential; DELETE FROM unexamined; INSERT INTO unexamined (post_id) SELECT id FROM post")
    # A server leaves a snapshot of the index, so that the next one starts as usual.
    with library.serve() as server:
        server.search("")


def scan(server: Server) -> None:
    job = server.call("native/duplicates/scan", {})["id"]
    while any(it["id"] == job and it["state"] == "running" for it in server.call("native/jobs")["results"]):
        time.sleep(0.25)


def reverse_search(server: Server, png: bytes) -> tuple[float, set[int]]:
    body = b'--=\r\nContent-Disposition: form-data; name="content"; filename="a.png"\r\n\r\n' + png + b"\r\n--=--\r\n"
    headers = {"Authorization": CREDENTIALS, "Content-Type": 'multipart/form-data; boundary="="'}
    start = time.perf_counter()
    with OPENER.open(urllib.request.Request(server.url + "api/posts/reverse-search?fields=id", body, headers)) as reply:
        found = json.load(reply)["similarPosts"]
    return 1000 * (time.perf_counter() - start), {it["post"]["id"] for it in found}


def review(server: Server, key: str) -> None:
    hydrus = f"manage_file_relationships/{{}}?Hydrus-Client-API-Access-Key={key}"
    for what, path in {
        "the next pair": "native/duplicates?limit=1",
        "the next group": "native/duplicates/groups?limit=1",
        "Hydrus's next 250 pairs": hydrus.format("get_potential_pairs"),
        "Hydrus's random pair": hydrus.format("get_random_potentials"),
        "Hydrus's count": hydrus.format("get_potentials_count"),
    }.items():
        report(f"  {what}", median(1000 * seconds(lambda: server.call(path)) for _ in range(5)), "ms")


def measure_one(library: Library, table: Path, posts: int, queries: list[bytes]) -> Results:
    ids = random.Random(1).sample(range(1, posts + 1), posts)
    prepare(library, table, ids)
    key = library.run("key", "add", f"benchmark {time.time_ns()}").split()[0]
    with library.serve() as server:
        searching.fifteen_kinds(server, posts)
        before = server.processor_seconds()
        wall = seconds(lambda: scan(server))
        processor = server.processor_seconds() - before
        report(f"The first scan of {posts} posts", wall, "s")
        report("  in processor time", processor, "s")
        report("  pairs", server.call("native/duplicates?limit=1")["total"] / posts, "a post")
        review(server, key)
        before = server.processor_seconds()
        times, found = zip(*(reverse_search(server, query) for query in queries))
        report("  a reverse search, with its upload and decoding", median(times), "ms")
        report("  the same, for nine in ten", quantiles(times, n=10)[-1], "ms")
        report("  the same in processor time, on average", 1000 * (server.processor_seconds() - before) / len(queries), "ms")
        report("  peak memory", server.counter("status", "VmHWM") / 1024, "MB")
    numbers = {post: number for number, post in enumerate(ids[:FEW])}
    with database(library) as db:
        rows = db.execute("SELECT post_id, other_id FROM open_pair")
        pairs = {frozenset((numbers[a], numbers[b])) for a, b in rows if a in numbers and b in numbers}
    return Results(wall, processor, pairs, {number for number, posts in enumerate(found) if ids[number] in posts})


def compare(full: Results, large: Results, table: Path) -> None:
    """Only versions of one picture count. A crowd of screenshots gets a few pairs for each, and they depend on who else is in it."""
    with table.open() as lines:
        kinds, _, families, _ = zip(*(next(lines).split("\t") for _ in range(FEW)))
    versions = {pair for pair in full.pairs if len({families[it] for it in pair}) == 1}
    kept = versions & large.pairs
    report(f"Of the full scan's {len(versions)} pairs, the largest library has", 100 * len(kept) / len(versions), "%")
    kept_by_kind = Counter(kinds[min(pair)] for pair in kept)
    for kind, count in Counter(kinds[min(pair)] for pair in versions).most_common():
        report(f"  of {count} of the kind `{kind}`", 100 * kept_by_kind[kind] / count, "%")
    found = full.originals_found
    report(f"Of the {len(found)} originals that a full reverse search finds", 100 * len(found & large.originals_found) / len(found), "%")


def near_copies(program: Path, scratch: Path) -> None:
    for count in 200, 2000:
        folder, library = scratch / f"near-{count}", Library(program, scratch / f"near-library-{count}")
        for number in range(count):
            write(folder / f"{number}.png", picture(0) + str(number).encode())
        library.run("import", folder)
        library.add_admin()
        with library.serve() as server:
            scan(server)
            report(f"{count} near-copies of one picture make", server.call("native/duplicates?limit=1")["total"], "pairs")


def measure(program: Path, kept: Path, scratch: Path, posts: int) -> None:
    near_copies(program, scratch)
    posts = max(posts, FEW)
    table = kept / f"fingerprints-{posts}.tsv"
    if not table.exists():
        make_table(program, table, posts)
    queries = [draw(program, "copy", number) for number in range(QUERIES)]
    results = {
        size: measure_one(Library(program, kept / f"pictures-{size}"), table, size, queries)
        for size in sorted({FEW, max(posts // 10, FEW), posts})
    }
    compare(results[FEW], results[posts], table)
    if tenth := results.get(posts // 10):
        report("Ten times the posts take", results[posts].wall / tenth.wall, "times as long")
        report("  in processor time", results[posts].processor / tenth.processor, "times as long")
