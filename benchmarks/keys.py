"""Every key and sort of both search syntaxes, each over the whole library."""

import json
import shutil
import sqlite3
import urllib.parse
import urllib.request
from collections.abc import Callable, Iterator
from contextlib import closing
from functools import partial
from statistics import median

from harness import OPENER, Library, Server, report, seconds

# By key. A name in braces is filled in from the library. Search by meaning has a benchmark of its own.
VALUES = {
    "about": [], "like": [],
    "tag": ["*", "*a*"], "category": ["maker", "default"], "text": ["{word}", "{common}", '"{common} {word}"', "{start}*", "jpg"],
    "file-name": ["IMG_0042*", "*.jpg", "*a1*"], "folder": ["2019", "pixiv/{start}*"], "camera": ["*pixel*"], "lens": ["*50mm*"],
    "place": ["{common}"], "near": ["{home},50"], "id": ["1000.."],
    "special": ["inbox", "archived", "offline", "private", "fav", "liked", "disliked", "tumbleweed", "auto-tagged"],
    "safety": ["safe"], "type": ["video"], "format": ["jpg"], "flag": ["loop"], "similar": ["7"], "score": ["1.."], "stars": ["4..", "0"],
    "file-size": ["..5mb"], "width": [">1920"], "height": ["500,1000..2000"], "area": [">4000000"], "aspect-ratio": [">1.5"],
    "duration": [">30s"], "pages": ["10.."], "date": ["2014-08.."], "taken": ["2019"], "last-edit-date": ["2019"], "comment-date": ["2019"],
    "fav-date": ["2019"], "feature-date": ["2019"], "uploader": ["ann", "*e*"], "comment": ["ann"], "fav": ["ann"],
    "pool": ["1 sort:pool-order", "pool_1*"], "pool-category": ["default"], "source": ["{word}", "pixiv", "https", "twitter*status/1"],
    "description": ["*{word}*", "*{common}*", "*a*"], "note-text": ["*{word}*", "*a*"], "tag-count": ["30.."], "comment-count": ["1.."],
    "fav-count": ["1..", "0"], "note-count": ["1.."], "relation-count": ["1.."], "feature-count": ["0"], "saved-search": ["1"],
    "pool-count": ["1.."], "content-checksum": ["{sha256}"], "md5": ["{md5}"], "sha1": ["{sha1}"],
}  # fmt: skip
MORE = ["maker:*", "maker:{start}*", "sort:maker", "-sort:source", "sort:score sort:file-size", "sort:stars sort:file-name"]
PREDICATES = [
    "everything", "inbox", "archive", "has audio", "has exif", "has xmp", "has iptc", "has software", "has icc profile", "has transparency",
    "has human-readable embedded metadata", "has forced filetype", "is the best quality file of its duplicate group", "untagged", "has tags",
    "number of tags > 30", "number of maker tags > 1", "tag as number page < 5", 'has tag with status deleted: "{common}"', "width > 1920",
    "height < 1080", "num pixels > 4 megapixels", "filesize < 5 MB", "duration < 30 seconds", "number of frames > 600", "framerate ~= 30fps",
    "ratio wider than 16:9", "number of words < 2", "filetype = video", "hash = {sha256}", "similar to data 0123456789abcdef",
    "similar to {sha256} distance 8", "import time > 2014-08-01", "archived time > 2019-01-01", "modified time > 2019-01-01",
    "last viewed time > 2019-01-01", "media views > 10", "all viewtime > 1 minute", "file service is currently in my files",
    "num file relationships > 0 duplicates", "num file relationships > 0 alternates", "num file relationships = 0 potential duplicates",
    "num file relationships > 0 false positives", r"has url matching regex /artworks/1\d+", "has domain pixiv.net",
    "has url with class pixiv", "number of urls > 1", "has url https://www.pixiv.net/artworks/1", "has note with name {common}", "has notes",
    "rating for stars > 3/5", "rating for favourites is like", "any ratings rated",
]  # fmt: skip
HYDRUS_SORTS = [*range(17), *range(18, 28)]


def hydrus(server: Server, key: str, terms: list[str], sort: int = 2) -> float:
    """Milliseconds for a search's ids."""
    query = urllib.parse.urlencode({"tags": json.dumps(terms), "file_sort_type": sort, "file_sort_asc": "false"})
    request = urllib.request.Request(f"{server.url}get_files/search_files?{query}", headers={"Hydrus-Client-API-Access-Key": key})
    return 1000 * seconds(lambda: OPENER.open(request).read())


def searches(library: Library, server: Server, key: str, words: list[str]) -> Iterator[tuple[str, Callable[[], float]]]:
    """The server says which keys and sorts it has, so a new key fails here until it has an example."""
    with closing(sqlite3.connect(library.data / "library.db")) as db:
        sha256, md5, sha1 = (it.hex() for it in db.execute("SELECT sha256, md5, sha1 FROM content").fetchone())
        sql = "SELECT round(avg(latitude), 2) || ',' || round(avg(longitude), 2) FROM content_shot GROUP BY town, region ORDER BY count(*) DESC"
        (home,) = db.execute(sql).fetchone()
    facts = {"common": words[0], "word": words[100], "start": words[100][:3], "home": home, "sha256": sha256, "md5": md5, "sha1": sha1}
    known = {it["name"]: [value["name"] for value in it["values"]] for it in server.call("native/search-keys")["results"]}
    sorts = [f"sort:{name}" for name in known.pop("sort") if name != "pool-order"]
    queries = [f"{name}:{value}" for name in known for value in VALUES[name]] + sorts
    for query in queries + MORE:
        yield query, partial(server.search, query.format(**facts))
    for term in [*(f"system:{it}" for it in PREDICATES), "{start}*", "*{start}*", "maker:*"]:
        yield f"Hydrus: {term}", partial(hydrus, server, key, [term.format(**facts), "system:limit = 42"])
    for sort in HYDRUS_SORTS:
        yield f"Hydrus: sort {sort}", partial(hydrus, server, key, ["system:everything", "system:limit = 42"], sort)


def measure(library: Library, key: str, words: list[str], usual: float) -> None:
    """`usual` is the mean of the fifteen kinds."""
    shutil.rmtree(library.data / "cache/index-parts", ignore_errors=True)
    with library.serve() as server:
        server.search("")
        ever = {name: search() for name, search in searches(library, server, key, words)}
    first, later = dict[str, float](), dict[str, float]()
    with library.serve() as server:
        server.search("")
        for name, search in searches(library, server, key, words):
            first[name], later[name] = search(), median(search() for _ in range(3))
            report(name[:63], later[name], f"ms, {later[name] / usual:4.1f} searches; at first {first[name]:.0f}, the first ever {ever[name]:.0f}")
        report(f"The median of those {len(later)}", median(later.values()), "ms")
        report("How many take over 15 searches", sum(it > 15 * usual for it in later.values()), "")
        report("The slowest first use after a start", max(first.values()), "ms")
        report("The slowest first use ever", max(ever.values()), "ms")
        report("Peak memory through them all", server.counter("status", "VmHWM") / 1024, "MB")
    report("The files of their parts", sum(it.stat().st_size for it in library.data.glob("cache/index-parts/*")) / 2**20, "MB")
