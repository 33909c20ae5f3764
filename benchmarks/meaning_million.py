#!/usr/bin/env python3
"""Measure `like:` and `about:` among a million synthetic vectors. It needs numpy, and Linux.

    meaning_million.py PROGRAM INDEXED LARGE

INDEXED is a library with the model and some hundred indexed pictures. LARGE is a library from the
`seed` example, which this changes: it gets the model, and for each post a blend of two of those
pictures' vectors with noise. The exact answers come from comparing every vector.
"""

import json
import shutil
import sqlite3
import subprocess
import sys
import time
import urllib.parse
import urllib.request
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from statistics import fmean, median

import numpy as np

PHRASES = ["a dress", "bananas", "a bird", "a clock", "shoes", "fruit", "a drawing", "garlic", "a hat", "a house"]


def unit(rows: np.ndarray) -> np.ndarray:
    rows = rows.astype("f4")
    return rows / np.linalg.norm(rows, axis=-1, keepdims=True)


def run(data: Path, *words: str) -> None:
    subprocess.run([PROGRAM, *words, "--data", data], check=True, stdout=subprocess.DEVNULL)


def read(data: Path, sql: str) -> np.ndarray:
    with closing(sqlite3.connect(data / "library.db")) as db:
        return unit(np.array([np.frombuffer(blob, "i1") for (blob,) in db.execute(sql)]))


def phrase_vectors(indexed: Path) -> np.ndarray:
    """Have the program encode the phrases, as the names of tags that are then deleted."""
    with closing(sqlite3.connect(indexed / "library.db", isolation_level=None)) as db:
        db.execute("PRAGMA foreign_keys = ON")
        for number, phrase in enumerate(PHRASES):
            key = f"benchmark {number}"
            sql = "INSERT INTO tag (category_id, spelling, created) SELECT min(id), ?, 0 FROM category WHERE kind = 'tag'"
            tag = db.execute(sql, [key]).lastrowid
            db.execute("INSERT INTO tag_name (tag_id, position, name, folded) VALUES (?, 0, ?, ?)", [tag, phrase, key])
        run(indexed, "tasks", "run")
        vectors = read(indexed, "SELECT vector FROM tag_vector JOIN tag ON id = tag_id WHERE spelling GLOB 'benchmark *' ORDER BY id")
        db.execute("DELETE FROM tag WHERE spelling GLOB 'benchmark *'")
    return vectors


def fill(indexed: Path, large: Path, phrases: np.ndarray) -> tuple[dict[str, set[int]], int]:
    """Write the vectors, and return the exact first hundred of each search."""
    real, rng = read(indexed, "SELECT vector FROM post_vector WHERE vector NOT NULL"), np.random.default_rng(1)
    with closing(sqlite3.connect(large / "library.db")) as db, db:
        ids = np.array([id for (id,) in db.execute("SELECT id FROM post WHERE state = 'active' ORDER BY id DESC")])
        queries, scores = None, []
        for part in np.array_split(ids, len(ids) // 20_000 + 1):
            first, second = (real[rng.integers(len(real), size=len(part))] for _ in range(2))
            share = rng.uniform(0, 0.5, (len(part), 1)).astype("f4")
            rows = unit((1 - share) * first + share * second) + 0.3 * unit(rng.standard_normal(first.shape, "f4"))
            steps = np.round(rows / np.abs(rows).max(1, keepdims=True) * 127).astype("i1")
            db.executemany("INSERT INTO post_vector (post_id, vector) VALUES (?, ?)", zip(part.tolist(), map(bytes, steps)))
            queries = np.vstack([phrases, unit(steps[:20])]) if queries is None else queries
            scores.append(queries @ unit(steps).T)
        db.execute("ATTACH ? AS indexed", [str(indexed / "library.db")])
        db.execute("INSERT OR REPLACE INTO setting SELECT * FROM indexed.setting WHERE key = 'model'")
        db.execute("INSERT OR REPLACE INTO setting VALUES ('indexing', 'paused')")
    shutil.copytree(indexed / "model", large / "model")
    names = [f'about:"{phrase}"' for phrase in PHRASES] + [f"like:{id}" for id in ids[:20]]
    return {name: set(ids[np.argsort(-row)[:100]].tolist()) for name, row in zip(names, np.hstack(scores))}, len(ids)


@contextmanager
def serving(data: Path) -> Iterator[tuple[str, Path]]:
    command = [PROGRAM, "--data", data, "--public", "--listen", "127.0.0.1:0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield next(line.split()[1] for line in server.stdout if line.startswith("Serving")), Path(f"/proc/{server.pid}/status")
        finally:
            server.terminate()


def search(url: str, query: str) -> tuple[float, set[int]]:
    start = time.perf_counter()
    with urllib.request.urlopen(f"{url}api/posts?fields=id&limit=100&query={urllib.parse.quote(query)}") as reply:
        posts = json.load(reply)["results"]
    return (time.perf_counter() - start) * 1000, {post["id"] for post in posts}


def megabytes(status: Path) -> float:
    return next(int(line.split()[1]) for line in status.read_text().splitlines() if line.startswith("RssAnon")) * 1024 / 1e6


def main(indexed: Path, large: Path) -> None:
    (large / "config.toml").write_text("database_copies = 0\n")
    run(large, "tasks", "run")
    with serving(large) as (url, status):
        search(url, "")
        time.sleep(2)
        before = megabytes(status)
    exact, count = fill(indexed, large, phrase_vectors(indexed))
    with serving(large) as (url, status):
        print(f"{count} posts; the first `like:` after the start took {search(url, list(exact)[-1])[0]:.0f} ms")
        for title, key in [("like:", "like"), ("a new about:", "about"), ("a repeated about:", "about")]:
            answers = [(*search(url, query), best) for query, best in exact.items() if query.startswith(key)]
            times, found = [it[0] for it in answers], [len(ids & best) / 100 for _, ids, best in answers]
            print(f"{title:<18} median {median(times):.1f} ms, worst {max(times):.1f}; of the exact hundred {fmean(found):.3f}, worst {min(found):.2f}")
        print(f"memory: {megabytes(status) - before:.0f} MB more")


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    PROGRAM = sys.argv[1]
    main(Path(sys.argv[2]), Path(sys.argv[3]))
