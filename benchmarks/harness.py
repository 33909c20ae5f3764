"""What the benchmarks share: the executable, a server, and timing."""

import base64
import json
import subprocess
import time
import urllib.parse
import urllib.request
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

PASSWORD = "benchmark"
CREDENTIALS = "Basic " + base64.b64encode(f"admin:{PASSWORD}".encode()).decode()
OPENER = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def report(what: str, value: float, unit: str) -> None:
    print(f"{what:<64}{value:>10.2f} {unit}", flush=True)


@dataclass
class Server:
    url: str
    pid: int

    def call(self, path: str, body: object = None, method: str | None = None) -> Any:
        headers = {"Authorization": CREDENTIALS, "Content-Type": "application/json"}
        data = None if body is None else json.dumps(body).encode()
        with OPENER.open(urllib.request.Request(self.url + path, data, headers, method=method)) as reply:
            return json.load(reply)

    def search(self, query: str, of: str = "api/posts", offset: int = 0) -> float:
        """Milliseconds for one page of a gallery."""
        fields = "&fields=id,thumbnailUrl,type,safety,score,tags" if of == "api/posts" else ""
        path = f"{of}?{urllib.parse.urlencode({'query': query, 'offset': offset, 'limit': 42})}{fields}"
        return 1000 * seconds(lambda: self.call(path))

    def counter(self, file: str, name: str) -> int:
        """A figure from /proc."""
        lines = Path(f"/proc/{self.pid}/{file}").read_text().splitlines()
        return next(int(line.split()[1]) for line in lines if line.startswith(name))

    def processor_seconds(self) -> float:
        return sum(map(int, Path(f"/proc/{self.pid}/stat").read_text().split()[13:15])) / 100


@dataclass
class Library:
    program: Path
    data: Path

    def command(self, *words: object) -> list[str]:
        return [str(it) for it in (self.program, "--data", self.data, *words)]

    def run(self, *words: object, text: str = "") -> str:
        return subprocess.run(self.command(*words), input=text, text=True, capture_output=True, check=True).stdout

    def add_admin(self) -> None:
        action = "password" if self.run("user", "list").startswith("admin ") else "add"
        self.run("user", action, "admin", "--password-stdin", text=PASSWORD)

    @contextmanager
    def serve(self) -> Iterator[Server]:
        with subprocess.Popen(self.command("--listen", "127.0.0.1:0"), stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as process:
            try:
                url = next(line.split()[1] for line in process.stdout or [] if line.startswith("Serving "))
                yield Server(url, process.pid)
            finally:
                process.terminate()
