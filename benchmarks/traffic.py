"""Sends requests to a server on loopback: one at a time, or a flood of them from wrk."""

import http.client
import re
import socket
import subprocess
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

HOST = "example.org"
"""Sent as `Host`, so that Trifid finds a record under its own URI and has nothing to rewrite."""

_SCRIPT = Path(__file__).with_name("wrk.lua")
_CONTENT_LENGTH = re.compile(rb"content-length: (\d+)")
_READ_BYTES = 1 << 16


class Reply(NamedTuple):
    status: int
    """0 if there was no answer."""
    body: bytes
    seconds: float


class Visitor:
    """One connection, kept open. A failed request is not tried again."""

    def __init__(self, port: int, timeout: float = 120, headers: Mapping[str, str] | None = None) -> None:
        self._connection = http.client.HTTPConnection("127.0.0.1", port, timeout=timeout)
        self._headers = {"Host": HOST, **(headers or {})}
        self._used = 0.0

    def get(self, path: str, accept: str = "*/*") -> Reply:
        started = time.perf_counter()
        if started - self._used > 3:  # the server may be closing it as idle
            self._connection.close()
        try:
            self._connection.request("GET", path, headers={**self._headers, "Accept": accept})
            response = self._connection.getresponse()
            status, body = response.status, response.read()
        except (OSError, http.client.HTTPException) as error:
            self._connection.close()
            status, body = 0, repr(error).encode()
        self._used = time.perf_counter()
        return Reply(status, body, self._used - started)

    def close(self) -> None:
        self._connection.close()


def time_each(port: int, paths: Sequence[str], accept: str) -> list[Reply]:
    """Ask for each path once, over a bare socket, since an HTTP client takes about as long as a record does.

    wrk's percentiles are not those of the answers: it adds a sample for each request that a slow one has held up.
    """
    replies = []
    with socket.create_connection(("127.0.0.1", port), timeout=60) as connection:
        for path in paths:
            request = f"GET {path} HTTP/1.1\r\nHost: {HOST}\r\nAccept: {accept}\r\n\r\n".encode()
            started = time.perf_counter()
            connection.sendall(request)
            head, _, body = connection.recv(_READ_BYTES).partition(b"\r\n\r\n")
            (length,) = _CONTENT_LENGTH.findall(head)
            if missing := int(length) - len(body):
                body += connection.makefile("rb").read(missing)
            replies.append(Reply(int(head.split()[1]), body, time.perf_counter() - started))
    return replies


class Flood(NamedTuple):
    rate: float
    p95_ms: float
    failed: int


def flood(
    port: int,
    paths: Sequence[str],
    accept: str,
    seconds: int,
    connections: int,
    holding: str = "",
    spot_check: Callable[[], bool] = lambda: True,
) -> Flood:
    """Warm up for a third of the time, then run. Each answer must be a 200 with `holding` in its body.

    wrk cannot tell which request an answer is for, so `spot_check` is called beside it, four times a second.
    """
    with tempfile.TemporaryDirectory() as folder:
        listing = Path(folder, "paths.txt")
        listing.write_text("".join(f"{path}\n" for path in paths), encoding="ascii", newline="\n")

        def command(duration: int, seed: int) -> list[str]:
            options = ["-t1", f"-c{connections}", f"-d{duration}s", "--timeout=60s", f"-s{_SCRIPT}"]
            headers = ["-H", f"Host: {HOST}", "-H", f"Accept: {accept}"]
            return ["wrk", *options, *headers, f"http://127.0.0.1:{port}", "--", str(listing), holding, str(seed)]

        subprocess.run(command(max(1, seconds // 3), 1), check=True, stdout=subprocess.DEVNULL)
        wrong = 0
        with subprocess.Popen(command(seconds, 2), stdout=subprocess.PIPE, text=True) as wrk:
            while wrk.poll() is None:
                wrong += not spot_check()
                time.sleep(0.25)
            output = wrk.communicate()[0]
    if wrk.returncode:
        raise RuntimeError(f"wrk exited with {wrk.returncode}:\n{output}")
    requests, microseconds, p95, failed = map(int, output.splitlines()[-1].split())
    return Flood(requests / microseconds * 1e6, p95 / 1000, failed + wrong)
