"""The process that parses and runs queries: `python -m kald.sparql.worker SERVER_PID MEMORY_BYTES`.

Oxigraph cannot interrupt a query and overflows its stack on a deep one, so the server kills or loses this process
instead. The worker exits when the server exits, even after SIGKILL.
"""

import marshal
import os
import re
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress

from pyoxigraph import Store

from kald.sparql import guard, messages
from kald.sparql.errors import STORE_UNREADABLE, SparqlError
from kald.sparql.evaluation import evaluate, write_result
from kald.sparql.messages import Job, frame

# The same depth of nesting on every system; Windows would give a thread an eighth of this.
_STACK_BYTES = 16 * 2**20
_IDLE_SECONDS = 3
_STORE_FAULT = re.compile(r"Corruption|IO error|\.sst\b|in the string store|[Ii]nvalid term|term buffer")


class _OpenStore:
    """Holds the last store asked for, and closes it when idle: Windows cannot delete files that are open."""

    def __init__(self) -> None:
        self._open: tuple[str, Store] | None = None
        self.used = 0.0

    def get(self, path: str) -> Store:
        self.used = time.monotonic()
        opened = self._open
        if opened is None or opened[0] != path:
            self._open = opened = None
            self._open = opened = path, _open_store(path)
        return opened[1]

    def close_if_idle(self) -> None:
        # A query that still runs has a reference of its own.
        if time.monotonic() - self.used > _IDLE_SECONDS:
            self._open = None


def _open_store(path: str) -> Store:
    try:
        return Store.read_only(path)
    except (RuntimeError, ValueError) as error:  # a damaged file
        raise OSError(str(error)) from None


def main(server_pid: int, memory_bytes: int) -> None:
    # Ctrl+C reaches every process of the console; the server decides when its workers stop.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _limit_resources(memory_bytes)
    stores = _OpenStore()
    threading.stack_size(_STACK_BYTES)
    answering = threading.Thread(target=_answer_all, args=(stores,), daemon=True)
    answering.start()
    server_lives = _liveness_check(server_pid)
    # Oxigraph releases the interpreter lock while it works, so this loop turns even in mid-query.
    while answering.is_alive() and server_lives():
        answering.join(0.5)
        stores.close_if_idle()
    os._exit(0)


def _answer_all(stores: _OpenStore) -> None:
    # Buffers of our own, since PYTHONUNBUFFERED would make a system call of every part.
    jobs, replies = open(0, "rb"), open(1, "wb", buffering=65536)  # noqa: SIM115

    def send(part: bytes) -> None:
        replies.write(frame(messages.PART, part))

    with suppress(EOFError, OSError):
        replies.write(frame(messages.STARTED, b"%d" % os.getpid()))
        while True:
            replies.flush()
            for job in map(Job._make, marshal.loads(messages.read_frame(jobs)[1])):
                try:
                    reply = frame(messages.DONE, _answer(job, stores, send).encode())
                except SparqlError as error:
                    reply = frame(messages.FAILED, marshal.dumps(error.arguments()))
                replies.write(reply)


def _answer(job: Job, stores: _OpenStore, send: Callable[[bytes], None]) -> str:
    try:
        guard.refuse_service(job.query, job.base_uri)
        if job.engine_url:
            from kald.sparql import external_engine

            if external_engine.suits(job):
                return external_engine.answer(job, job.engine_url, send)
        return write_result(evaluate(job, stores.get(job.store_path)), job, send)
    except MemoryError:
        os.abort()
    except (OSError, RuntimeError, ValueError) as error:
        raise _failure(job, error) from None


def _failure(job: Job, error: Exception) -> SparqlError:
    """Tell a fault of the query from one of the store, whose message names files and is only for the log."""
    if isinstance(error, OSError) or _STORE_FAULT.search(str(error)) or job.store_path in str(error):
        print(f"kald: a query could not read {job.store_path}: {error}", file=sys.stderr)
        return SparqlError(503, STORE_UNREADABLE, retry_after=5)
    return SparqlError(400, f"The query cannot be evaluated: {str(error)[:500]}")


def _limit_resources(memory_bytes: int) -> None:
    if sys.platform != "win32":
        import resource

        # Pages come before queries.
        os.nice(5)
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        # The server watches the memory in use. This stops what grows between two of its looks, and is wider because
        # it also counts memory that is only reserved. macOS refuses it.
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_DATA, (2 * memory_bytes + 2**29,) * 2)


def _liveness_check(pid: int) -> Callable[[], bool]:
    """Return a function that reports whether the server still runs."""
    if sys.platform == "win32":
        # Windows gives an orphan no new parent, and in a virtual environment the parent is only a launcher.
        import psutil

        return psutil.Process(pid).is_running
    return lambda: os.getppid() == pid


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]))
