"""Middleware that counts, times and logs requests."""

import os
import re
import threading
import time
from collections import deque
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple
from urllib.parse import quote

from prometheus_client import CollectorRegistry, Counter, Histogram
from starlette.types import ASGIApp, Message, Receive, Scope, Send

REGISTRY = CollectorRegistry()
_REQUESTS = Counter("kald_requests", "Requests answered.", ("route", "status"), registry=REGISTRY)
_SECONDS = Histogram(
    "kald_request_seconds",
    "Time from a request to the end of its answer.",
    ("route",),
    buckets=(0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10, 30),
    registry=REGISTRY,
)
_UNPRINTABLE = re.compile(rb"[^!#-~]+")  # and the quotation mark
_MAX_TARGET_LENGTH = 2000
_MAX_WAITING_LINES = 20_000


@lru_cache(maxsize=1024)
def _meters(route: str, status: int) -> tuple[Counter, Histogram]:
    return _REQUESTS.labels(route, status), _SECONDS.labels(route)


class _LogEntry(NamedTuple):
    when: float
    client: str
    method: str
    target: bytes
    protocol: str
    status: int
    size: int
    seconds: float


class AccessLog:
    """Writes from a thread, and drops lines when that is stuck, as a Windows console is while text is selected."""

    def __init__(self) -> None:
        self._entries: deque[_LogEntry] = deque(maxlen=_MAX_WAITING_LINES)
        self.add = self._entries.append
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self._thread.join(1)

    def _run(self) -> None:
        while not self._stopping.wait(0.2):
            self._write()
        self._write()

    def _write(self) -> None:
        lines = []
        while self._entries:
            when, client, method, target, protocol, status, size, seconds = self._entries.popleft()
            request = f"{method} {_printable(target[:_MAX_TARGET_LENGTH])} HTTP/{protocol}"
            lines.append(f'{quote(client, ":")} - - [{_stamp(int(when))}] "{request}" {status} {size} {seconds:.4f}\n')
        waiting = "".join(lines).encode()
        with suppress(OSError):
            while waiting:
                waiting = waiting[os.write(2, waiting) :]


def _printable(target: bytes) -> str:
    return _UNPRINTABLE.sub(lambda found: quote(found[0]).encode(), target).decode()


@lru_cache(maxsize=2)
def _stamp(second: int) -> str:
    return time.strftime("%d/%b/%Y:%H:%M:%S +0000", time.gmtime(second))


class MetricsMiddleware:
    def __init__(self, app: ASGIApp, log: AccessLog | None) -> None:
        self._app, self._log = app, log

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        started, path = time.perf_counter(), scope.get("raw_path") or b""
        status, size = 500, 0

        async def watched(message: Message) -> None:
            nonlocal status, size
            status = message.get("status", status)
            size += len(message.get("body", b""))
            await send(message)

        try:
            await self._app(scope, receive, watched)
        finally:
            seconds = time.perf_counter() - started
            # By the route's pattern, never by its address: a visitor must not be able to make up new series.
            count, times = _meters(getattr(scope.get("route"), "path_format", "none"), status)
            count.inc()
            times.observe(seconds)
            if self._log:
                target = path + b"?" + scope["query_string"] if scope["query_string"] else path
                client = scope["client"][0] if scope.get("client") else "-"
                method, protocol = scope["method"], scope["http_version"]
                self._log.add(_LogEntry(time.time(), client, method, target, protocol, status, size, seconds))
