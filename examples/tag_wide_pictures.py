#!/usr/bin/env python3
"""Tag each picture that is at least twice as wide as it is high with `panorama`.

    BOORU_USER=ada BOORU_PASSWORD=... tag_wide_pictures.py http://127.0.0.1:8642

Copy this, and put your own rule in `wanted_tags`. It uses the szurubooru API.
"""

import base64
import json
import os
import sys
import urllib.error
import urllib.parse
import urllib.request
from collections.abc import Iterator
from typing import Any

Json = dict[str, Any]


def wanted_tags(post: Json) -> set[str]:
    width, height = post["canvasWidth"], post["canvasHeight"]
    return {"panorama"} if width and height and width >= 2 * height else set()


def call(method: str, path: str, body: Json | None = None) -> Json:
    secret = f"{os.environ['BOORU_USER']}:{os.environ['BOORU_PASSWORD']}"
    headers = {"Authorization": f"Basic {base64.b64encode(secret.encode()).decode()}", "Content-Type": "application/json"}
    data = json.dumps(body).encode() if body else None
    request = urllib.request.Request(f"{sys.argv[1].rstrip('/')}/api/{path}", data, headers, method=method)
    try:
        with urllib.request.urlopen(request) as reply:
            return json.load(reply)
    except urllib.error.HTTPError as error:
        sys.exit(json.load(error)["description"])


def posts(query: str) -> Iterator[Json]:
    """Goes on from the last id, so that tagging posts does not shift the pages."""
    last = 0
    while True:
        search = urllib.parse.urlencode({"query": f"{query} id:{last + 1}.. sort:id,asc", "limit": 100})
        page = call("GET", f"posts?{search}")["results"]
        if not page:
            return
        yield from page
        last = page[-1]["id"]


if len(sys.argv) != 2 or not {"BOORU_USER", "BOORU_PASSWORD"} <= os.environ.keys():
    sys.exit(__doc__)
for post in posts("type:image"):
    tags = {tag["names"][0] for tag in post["tags"]}
    if new := wanted_tags(post) - tags:
        call("PUT", f"post/{post['id']}", {"version": post["version"], "tags": sorted(tags | new)})
        print(f"Post {post['id']}: added {' '.join(sorted(new))}")
