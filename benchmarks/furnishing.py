"""Gives the posts of a made-up library all else that a search can ask for, spread as in a collection of twenty years.

A third are photographs, with a camera's file names, dates and places. The rest come from sites, with their sources.
"""

import random
import sqlite3
import string
from collections.abc import Iterable, Iterator
from contextlib import closing
from itertools import accumulate
from pathlib import Path

USERS = ["ann", "ben", "cleo", "dev"]
CAMERAS = [("Google Pixel 7", "PXL_{}{:06}"), ("Apple iPhone 13", "IMG_{1:04}"), ("Canon EOS R6", "IMG_{1:04}"), ("NIKON D750", "DSC_{1:04}")]
LENSES = ["RF50mm F1.8 STM", "24-70mm f/2.8", "back camera 6.81mm f/1.85"]
SITES = [
    ("pixiv", "https://www.pixiv.net/artworks/{number}", "{number}_p0"),
    ("danbooru", "https://danbooru.donmai.us/posts/{number}", "{hash}"),
    ("twitter", "https://twitter.com/{artist}/status/{number}{number}", "{artist}-{number}-1"),
    ("tumblr", "https://{artist}.tumblr.com/post/{number}", "tumblr_{hash}_1280"),
]
START, YEARS = 1_100_000_000 * 10**6, 20 * 365 * 86_400 * 10**6


class Furnisher:
    def __init__(self, db: sqlite3.Connection, posts: int, words: list[str]) -> None:
        """The commonest words are first."""
        self.db, self.posts, self.words, self.dice = db, posts, words, random.Random(3)
        self.weights = list(accumulate(1 / rank for rank in range(3, len(words) + 3)))

    def some(self, share: float) -> Iterator[int]:
        return (post for post in range(1, self.posts + 1) if self.dice.random() < share)

    def text(self, count: int) -> str:
        return " ".join(self.dice.choices(self.words, cum_weights=self.weights, k=count))

    def time(self) -> int:
        return START + self.dice.randrange(YEARS)

    def user(self) -> int:
        return self.dice.randint(1, 1 + len(USERS))

    def add(self, table: str, columns: str, rows: Iterable[tuple[object, ...]]) -> None:
        self.db.executemany(f"INSERT OR IGNORE INTO {table} ({columns}) VALUES ({', '.join('?' for _ in columns.split())})", rows)

    def origins(self) -> None:
        """Posts arrive a folder at a time."""
        dice, first = self.dice, 1
        towns = [(self.text(1), self.text(1), self.words[town % 30], dice.uniform(-50, 60), dice.uniform(-120, 150)) for town in range(500)]
        while first <= self.posts:
            batch = range(first, min(first + dice.randint(10, 300), self.posts + 1))
            first = batch.stop
            if dice.random() < 1 / 3:
                self.photographs(batch, towns[dice.choice([0, dice.randrange(500)])])
            else:
                self.downloads(batch)

    def photographs(self, batch: range, town: tuple[str, str, str, float, float]) -> None:
        dice, time = self.dice, self.time()
        (camera, name), lens, year, number = dice.choice(CAMERAS), dice.choice(LENSES), 1970 + time // (YEARS // 20), dice.randrange(9000)
        folder = f"{year}/{self.text(2)}"
        self.names((post, folder, name.format(f"{year}0714_", number + post - batch.start)) for post in batch)
        self.db.execute("UPDATE post SET taken = ? + (id - ?2) * 90000000, taken_source = 6 WHERE id BETWEEN ?2 AND ?3", (time, batch[0], batch[-1]))
        shots = ((post, camera, lens, *town[:3], town[3] + dice.gauss(0, 0.05), town[4] + dice.gauss(0, 0.05)) for post in batch)
        self.add("content_shot", "content_id, camera, lens, town, region, country, latitude, longitude", shots)

    def downloads(self, batch: range) -> None:
        dice, artist = self.dice, self.text(1)
        site, url, name = dice.choice(SITES)
        facts = {post: {"number": dice.randrange(10**8), "hash": dice.randbytes(16).hex(), "artist": artist} for post in batch}
        self.names((post, f"{site}/{artist}", name.format(**facts[post])) for post in batch)
        self.add("source", "post_id, position, line", ((post, 0, url.format(**facts[post])) for post in batch))
        if site == "danbooru":
            self.add("source", "post_id, position, line", ((post, 1, SITES[0][1].format(number=dice.randrange(10**8))) for post in batch))

    def names(self, rows: Iterable[tuple[int, str, str]]) -> None:
        self.add("file_name", "post_id, folder, name, content_id", ((post, folder, f"{name}.jpg", post) for post, folder, name in rows))

    def files(self) -> None:
        dice, letters = self.dice, string.ascii_letters + string.digits
        looks = ((dice.randbytes(32), "U" + "".join(dice.choices(letters, k=35)), post) for post in self.some(1))
        self.db.executemany("UPDATE content SET pixel_hash = ?, blurhash = ? WHERE id = ?", looks)
        videos = ((dice.randrange(1000, 600_000), dice.choice([24, 30, 60]), post) for post in self.some(0.05))
        sql = "UPDATE content SET type = 'video', format = 'mp4', has_audio = 1, duration_ms = ?1, frames = ?1 * ?2 / 1000 WHERE id = ?3"
        self.db.executemany(sql, videos)
        documents = ((dice.randint(1, 300), post) for post in self.some(0.005))
        self.db.executemany("UPDATE content SET type = 'document', format = 'pdf', pages = ? WHERE id = ?", documents)

    def edits(self) -> None:
        dice = self.dice

        def maybe(share: float) -> int | None:
            return self.time() if dice.random() < share else None

        rows = ((self.time(), maybe(0.7), maybe(0.3), self.text(12) if dice.random() < 0.1 else "", self.user(), post) for post in self.some(1))
        sql = "UPDATE post SET modified = ?, archived = ?2, inbox = ?2 IS NULL, edited = ?, description = ?, uploader_id = ? WHERE id = ?"
        self.db.executemany(sql, rows)
        self.add("note", "post_id, polygon, text", ((post, "[[0,0],[1,0],[1,1]]", self.text(8)) for post in self.some(0.05)))
        self.add("note", "post_id, name, text", ((post, self.text(1), self.text(8)) for post in self.some(0.05)))
        self.add("site_time", "post_id, domain, modified", ((post, "pixiv.net", self.time()) for post in self.some(0.2)))
        self.add("deleted_tag", "post_id, spelling", ((post, self.text(1)) for post in self.some(0.01)))

    def reactions(self) -> None:
        dice = self.dice
        self.add("comment", "post_id, user_id, text, created", ((post, self.user(), self.text(10), self.time()) for post in self.some(0.05)))
        for user in range(1, 2 + len(USERS)):
            self.add("favorite", "post_id, user_id, time", ((post, user, self.time()) for post in self.some(0.03)))
        self.add("feature", "post_id, time", ((post, self.time()) for post in self.some(0.0005)))
        self.add("rating", "post_id, service_id, value", ((post, 0, dice.randint(1, 5)) for post in self.some(0.2)))
        viewings = ((post, 0, dice.randint(1, 30), dice.randrange(600_000), self.time()) for post in self.some(0.3))
        self.add("viewing", "post_id, canvas, views, viewtime_ms, last_viewed", viewings)
        self.add("saved_search", "id, user_id, key, name", [(1, 1, dice.randbytes(32), "kept")])
        self.add("saved_search_post", "search_id, post_id", ((1, post) for post in self.some(0.002)))

    def groups(self) -> None:
        pools = [post for post in self.some(0.005) if post + 20 < self.posts]
        category = self.db.execute("SELECT id FROM category WHERE kind = 'pool'").fetchone()[0]
        self.add("pool", "id, category_id, created", ((pool, category, START) for pool in range(1, len(pools) + 1)))
        self.add("pool_name", "pool_id, position, name, folded", ((pool, 0, *[f"pool_{pool}"] * 2) for pool in range(1, len(pools) + 1)))
        self.add("pool_post", "pool_id, post_id, position", ((pool, post + at, at) for pool, post in enumerate(pools, 1) for at in range(20)))
        category = self.db.execute("SELECT id FROM category WHERE kind = 'tag' AND is_default").fetchone()[0]
        for page in range(20):
            name = f"page:{page + 1}"
            tag = self.db.execute("INSERT INTO tag (category_id, spelling, created) VALUES (?, ?, ?)", (category, name, START)).lastrowid
            self.add("tag_name", "tag_id, position, name, folded", [(tag, 0, name, name)])
            self.add("tagging", "post_id, tag_id", ((post + page, tag) for post in pools))

        def pairs(share: float) -> list[tuple[int, int]]:
            return [(post - 1, post) for post in self.some(2 * share) if post % 2 == 0]

        stacks, duplicates, potentials = pairs(0.03), pairs(0.005), pairs(0.005)
        self.add("relation", "post_id, other_id", stacks + [it[::-1] for it in stacks])
        self.add("stack", "cover_id, post_id", stacks)
        self.add("kin", "post_id, king_id, family", ((post, pair[0], pair[0]) for pair in duplicates for post in pair))
        self.add("potential", "post_id, other_id, bits, distance", ((*pair, 2, 0.1) for it in potentials for pair in (it, it[::-1])))

    def tags(self, names: list[str]) -> None:
        """Past the thousand commonest, one tag in three is an artist's, and one in fifty implies another."""
        sql = "INSERT INTO category (kind, name, folded, color, position, created) VALUES ('tag', 'maker', 'maker', 'red', 9, 0)"
        category, ids = self.db.execute(sql).lastrowid, dict(self.db.execute("SELECT name, tag_id FROM tag_name"))
        rare = [ids[name] for name in names[1000:] if name in ids]
        self.db.executemany("UPDATE tag SET category_id = ?, spelling = 'maker:' || spelling WHERE id = ?", ((category, tag) for tag in rare[::3]))
        self.add("tag_link", "tag_id, kind, other_id", ((tag, "implication", ids[self.dice.choice(names[30:300])]) for tag in rare[1::50]))


def furnish(data: Path, posts: int, tag_names: list[str], words: list[str]) -> None:
    """A post's content has the same id as the post. The search index is made again afterwards, so the log is set aside."""
    with closing(sqlite3.connect(data / "library.db")) as db:
        db.executescript("PRAGMA journal_mode = OFF; PRAGMA cache_size = -500000")
        triggers = db.execute("SELECT name, sql FROM sqlite_schema WHERE type = 'trigger' AND name GLOB 'log_*'").fetchall()
        with db:
            for name, _ in triggers:
                db.execute(f"DROP TRIGGER {name}")
            it = Furnisher(db, posts, words)
            it.add("user", "name, rank, created", ((name, "regular", START) for name in USERS))
            for step in it.origins, it.files, it.edits, it.reactions, it.groups:
                step()
            it.tags(tag_names)
            for sql in [*(sql for _, sql in triggers), "DELETE FROM change", "INSERT INTO change DEFAULT VALUES"]:
                db.execute(sql)
