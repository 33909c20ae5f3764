"""Searches of a large made-up library, whose tags are spread as a booru's are."""

import random
import subprocess
import time
from itertools import accumulate
from statistics import geometric_mean, median

from harness import Library, Server, report, seconds

SYLLABLES = [consonant + vowel for consonant in "bdgkmnprstz" for vowel in "aeiou"]
KEYS_AND_SORTS = [
    "source:*word*", "text:word", "file-name:*.jpg", "stars:4..", "ar:>1.5", "fav-count:1..", "tag-count:30..",
    "sort:area", "sort:fav-count", "sort:description", "sort:source", "sort:file-name", "sort:stars", "sort:taken",
]  # fmt: skip


def tag_names() -> list[str]:
    """The commonest first."""
    dice, names = random.Random(1), dict[str, None]()
    while len(names) < 50_000:
        names["{}{}{}_{}{}".format(*dice.choices(SYLLABLES, k=5))] = None
    return list(names)


def make(library: Library, posts: int) -> None:
    dice, names, table = random.Random(2), tag_names(), library.data.with_suffix(".tsv")
    weights = list(accumulate(1 / rank for rank in range(3, len(names) + 3)))
    with table.open("w") as out:
        for number in range(1, posts + 1):
            safety = dice.choice(["safe", "safe", "sketchy", "unsafe"])
            sizes = dice.randint(400, 4000), dice.randint(400, 4000), dice.randint(50_000, 20_000_000)
            tags = " ".join(dict.fromkeys(dice.choices(names, cum_weights=weights, k=dice.randint(8, 44))))
            print(number, 1_400_000_000 + 30 * number, safety, *sizes, dice.randint(-1, 1), tags, sep="\t", file=out)
    subprocess.run([library.program.parent / "examples/seed", table, library.data], check=True)
    table.unlink()


def fifteen_kinds(server: Server, posts: int) -> dict[str, float]:
    """No search is sent twice, but for the front page. Each kind gets the median of five."""
    names, times = tag_names(), dict[str, list[float]]()
    for turn in range(5):
        a, b, c, rare = names[turn], names[turn + 5], names[turn + 10], names[5000 + turn]
        kinds = {
            "front page": ("",),
            "common tag": (a,),
            "rare tag": (rare,),
            "two tags": (f"{a} {b}",),
            "two tags and a negation": (f"{a} {b} -{c}",),
            "either tag": (f"{a},{c}",),
            "negation alone": (f"-{a}",),
            "wildcard": (f"{rare[:4]}*",),
            "tag and ranges": (f"{b} width:1920.. file-size:..5000000",),
            "sort by size": (f"{b} sort:file-size",),
            "sort by score": (f"{c} sort:score",),
            "shuffle": (f"{c} sort:random",),
            "deep page": (b, "api/posts", posts // 20),
            "complete a prefix": (f"{rare[:3]}* sort:usages", "api/tags"),
            "complete an infix": (f"*{rare[2:6]}* sort:usages", "api/tags"),
        }
        for kind, request in kinds.items():
            times.setdefault(kind, []).append(server.search(*request))
    return {kind: median(found) for kind, found in times.items()}


def measure(library: Library, posts: int) -> None:
    if not library.data.exists():
        make(library, posts)
    library.add_admin()
    start = time.perf_counter()
    with library.serve() as server:
        server.search("")
        report("From the start to the first answer", time.perf_counter() - start, "s")
        kinds = fifteen_kinds(server, posts)
        for kind, time_taken in kinds.items():
            report(kind, time_taken, "ms")
        report("The geometric mean of those", geometric_mean(kinds.values()), "ms")
        report("Peak memory", server.counter("status", "VmHWM") / 1024, "MB")
        for query in KEYS_AND_SORTS:
            report(query, median(server.search(query) for _ in range(3)), "ms")
        report("The gallery's months", median(1000 * seconds(lambda: server.call("native/posts/months")) for _ in range(3)), "ms")

        tenth = {"query": f"id:..{posts // 10}"}
        report("Tagging a tenth of the posts", seconds(lambda: server.call("native/bulk-edits", tenth | {"addTags": ["new"]})), "s")
        report("The first search after that", server.search("new"), "ms")
        server.call("native/bulk-edits", tenth | {"removeTags": ["new"]})

        library.run("user", "limit", "admin", f"-{tag_names()[20]} safety:safe,sketchy")
        report("The mean of the fifteen, for a user with a limit", geometric_mean(fifteen_kinds(server, posts).values()), "ms")
        library.run("user", "limit", "admin")
    report("`pocketbooru search`", seconds(lambda: library.run("search", "safety:safe")), "s")
