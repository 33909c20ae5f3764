"""Searches of a large made-up library, whose tags are spread as a booru's are."""

import random
import shutil
import subprocess
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import accumulate
from pathlib import Path
from statistics import geometric_mean, median

import keys
from furnishing import furnish
from harness import Library, Server, report, seconds

SYLLABLES = [consonant + vowel for consonant in "bdgkmnprstz" for vowel in "aeiou"]


def tag_names() -> list[str]:
    """The commonest first."""
    dice, names = random.Random(1), dict[str, None]()
    while len(names) < 50_000:
        names["{}{}{}_{}{}".format(*dice.choices(SYLLABLES, k=5))] = None
    return list(names)


def words() -> list[str]:
    """Those of notes and names, the commonest first."""
    return list(dict.fromkeys(name[:6] for name in tag_names()))[:20_000]


def make(library: Library, posts: int) -> None:
    """The posts have tags, sizes, a date and a vote, and nothing else."""
    dice, names = random.Random(2), tag_names()
    weights = list(accumulate(1 / rank for rank in range(3, len(names) + 3)))
    with subprocess.Popen([library.program.parent / "examples/seed", "/dev/stdin", library.data], stdin=subprocess.PIPE, text=True) as seed:
        for number in range(1, posts + 1):
            safety = dice.choice(["safe", "safe", "sketchy", "unsafe"])
            sizes = dice.randint(400, 4000), dice.randint(400, 4000), dice.randint(50_000, 20_000_000)
            tags = " ".join(dict.fromkeys(dice.choices(names, cum_weights=weights, k=dice.randint(8, 44))))
            print(number, 1_400_000_000 + 30 * number, safety, *sizes, dice.randint(-1, 1), tags, sep="\t", file=seed.stdin)
    if seed.returncode:
        raise subprocess.CalledProcessError(seed.returncode, seed.args)


def ready(program: Path, kept: Path, posts: int) -> Library:
    """A library of that size, which is made only once. Up to a million posts it is furnished."""
    library = Library(program, kept / f"posts-{posts}")
    settings = library.data / "config.toml"
    if not settings.exists():
        shutil.rmtree(library.data, ignore_errors=True)
        make(library, posts)
        if posts <= 1_000_000:
            furnish(library.data, posts, tag_names(), words())
        settings.write_text("database_copies = 0\n")
    library.run("search", "")
    library.add_admin()
    return library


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


def milliseconds(request: Callable[[], object]) -> float:
    return median(1000 * seconds(request) for _ in range(5))


def start(library: Library) -> float:
    """Seconds to the first answer. They include checking the password."""
    began = time.perf_counter()
    with library.serve() as server:
        server.search("")
        return time.perf_counter() - began


def basics(library: Library, posts: int) -> float:
    """Reports the start and the fifteen kinds, as the medians of five servers, and returns the mean of the kinds."""
    report("From the start to the first answer", median(start(library) for _ in range(5)), "s")
    report("`pocketbooru search`", milliseconds(lambda: library.run("search", "safety:safe")) / 1000, "s")
    runs, memory = [], []
    for _ in range(5):
        with library.serve() as server:
            server.search("")
            runs.append(fifteen_kinds(server, posts))
            memory.append(server.counter("status", "VmHWM") / 1024)
    kinds = {kind: median(run[kind] for run in runs) for kind in runs[0]}
    for kind, time_taken in kinds.items():
        report(kind, time_taken, "ms")
    report("The geometric mean of those", geometric_mean(kinds.values()), "ms")
    report("Peak memory", max(memory), "MB")
    for file in "library.db", "cache/index":
        report(f"`{file}`", (library.data / file).stat().st_size / 2**20, "MB")
    return geometric_mean(kinds.values())


def other_requests(server: Server, key: str) -> None:
    common = tag_names()[0]
    for what, path in {
        "The web client's gallery": "native/posts?limit=42",
        "Its months": "native/posts/months?query=sort:taken",
        "The siblings of the commonest tag": f"api/tag-siblings/{common}",
        "The posts around one, by size": f"api/post/7/around?query={common}+sort:file-size",
        "The same by file name": f"api/post/7/around?query={common}+sort:file-name",
    }.items():
        report(what, milliseconds(lambda: server.call(path)), "ms")
    report("Hydrus: all ids of the commonest tag", median(keys.hydrus(server, key, [common.replace("_", " ")]) for _ in range(5)), "ms")


def writes(server: Server, posts: int, usual: float) -> None:
    def retag(query: str, change: str) -> float:
        return seconds(lambda: server.call("native/bulk-edits", {"query": query, change: ["new"]}))

    def after(query: str, change: str) -> tuple[float, float]:
        return retag(query, change), server.search("new")

    report("The first search after tagging one post", median(after("id:7", it)[1] for it in ["addTags", "removeTags"] * 3), "ms")
    tagging, first = after(f"id:..{posts // 10}", "addTags")
    report("Tagging a tenth of the posts", tagging, "s")
    report("The first search after that", first, f"ms, {first / usual:.1f} searches")
    retag(f"id:..{posts // 10}", "removeTags")

    slow = "source:" + ",".join(words()[:400])
    with ThreadPoolExecutor() as threads:
        running, others = threads.submit(server.search, slow), list[float]()
        while not running.done():
            others += (after("id:7", change)[1] for change in ["addTags", "removeTags"])
    report("A slow search, for 400 sources", running.result(), "ms")
    report(f"The longest of {len(others)} searches meanwhile, each after a write", max(others), f"ms; their median is {median(others):.1f}")


def idling(server: Server) -> None:
    def switches() -> int:
        lines = (line for it in Path(f"/proc/{server.pid}/task").glob("*/status") for line in it.read_text().splitlines())
        return sum(int(line.split()[1]) for line in lines if "ctxt_switches" in line)

    time.sleep(15)
    before = switches(), server.counter("io", "wchar")
    time.sleep(10)
    report("Context switches in ten idle seconds", switches() - before[0], f"and {server.counter('io', 'wchar') - before[1]} bytes written")


def measure(program: Path, kept: Path, posts: int) -> None:
    library = ready(program, kept, posts)
    usual = basics(library, posts)
    key = library.run("key", "add", f"benchmark {time.time()}").split()[0]
    keys.measure(library, key, words(), usual)
    with library.serve() as server:
        other_requests(server, key)
        writes(server, posts, usual)
        library.run("user", "limit", "admin", f"-{tag_names()[20]} safety:safe,sketchy")
        report("The mean of the fifteen, for a user with a limit", geometric_mean(fifteen_kinds(server, posts).values()), "ms")
        library.run("user", "limit", "admin")
    (library.data / "cache/index").unlink()
    report("From the start to the first answer, without `cache/index`", start(library), "s")
    with library.serve() as server:
        idling(server)


def scale(program: Path, kept: Path, posts: int) -> None:
    means = {}
    for count in posts // 1000, posts // 100, posts, 10 * posts:
        print(f"{count:,} posts")
        means[count] = basics(ready(program, kept, count), count)
    report(f"The mean at {10 * posts:,} posts, over that at {posts:,}", means[10 * posts] / means[posts], "times")
