"""Check that a sure suggestion is right nine times in ten where tags are many, missing or arbitrary.

    missing_tags.py PROGRAM SCRATCH     SCRATCH/library has the model and no posts

The pictures are those of the benchmark meaning.py. Each truly has a tag for its class, one for its
group, and any of three that are dealt at random. Half of the posts are tagged, and those lack
three in ten of the tags that they show. No tag's name means anything.
"""

import hashlib
import json
import random
import shutil
import subprocess
import sys
from pathlib import Path

import meaning

GROUPS = [
    "avocado banana green-apple red-apple lemon lime orange pineapple watermelon",
    "carrot cucumber garlic green-pepper red-pepper tomato",
    "dress hat jacket shoes t-shirt trousers",
    "bird clock flower house ice-cream instrument playing-card road-sign smiley",
    "milk juice",
]
ARBITRARY = {"t1": 0.05, "t2": 0.3, "t3": 0.6}

program, scratch = sys.argv[1], Path(sys.argv[2])
source, data, rng = Path(meaning.__file__).with_suffix(""), str(scratch / "library"), random.Random(1)


def run(*words: str, stdin: str = "") -> str:
    return subprocess.run([program, *words, "--data", data], input=stdin, stdout=subprocess.PIPE, text=True, check=True).stdout


rows = sorted(line.split("\t")[:2] for line in (source / "labels.tsv").read_text("utf-8").splitlines())
classes = sorted({name for _, name in rows})
(pictures := scratch / "pictures").mkdir()
posts = {}
for file, name in rows:
    shown = [f"t{10 + classes.index(name)}", *(f"t{50 + at}" for at, group in enumerate(GROUPS) if name in group.split())]
    dealt = [tag for tag, share in ARBITRARY.items() if rng.random() < share]
    given = [tag for tag in shown if rng.random() < 0.7] + dealt if rng.random() < 0.5 else []
    shutil.copyfile(source / file, pictures / file)
    (pictures / f"{file}.txt").write_text("\n".join(given))
    posts[hashlib.md5((source / file).read_bytes()).hexdigest()] = {*shown, *dealt}, {*shown} - {*given}

run("user", "add", "admin", "--rank", "administrator", "--password-stdin", stdin="admin-pass\n")
run("import", str(pictures))
run("tasks", "run")
offered = right = wanted = found = 0
with meaning.serving(program, data) as suggest:
    for post in map(json.loads, run("search", "", "--json").splitlines()):
        true, missing = posts[post["checksumMD5"]]
        sure = {result["name"] for result in suggest(post["id"]) if result["confidence"] >= meaning.SURE}
        offered, right = offered + len(sure), right + len(sure & true)
        wanted, found = wanted + len(missing), found + len(sure & missing)
print(f"{offered} sure suggestions: precision {right / max(offered, 1):.3f}, coverage {found / wanted:.3f}")
sys.exit(right < 0.9 * offered or found < 0.4 * wanted)
