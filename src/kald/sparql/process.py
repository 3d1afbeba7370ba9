"""Starts one worker, sends it jobs and collects their results.

The event loop reads the worker's pipe where it can. On Windows it cannot, so there a thread reads it.
"""

import asyncio
import logging
import marshal
import os
import signal
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from typing import IO, cast

import psutil

from kald.sparql import messages
from kald.sparql.errors import SparqlError
from kald.sparql.messages import Job
from kald.sparql.results import Answer, LargeContent

log = logging.getLogger("kald")

# A larger result waits in a temporary file, so that slow readers cannot fill the server's memory.
_IN_MEMORY_BYTES = 256 * 1024
# What an empty pipe takes without blocking.
_PIPE_BYTES = 4096 if sys.platform == "win32" else 16_384
_READ_BYTES = 65_536
_LOOP_READS_PIPES = sys.platform != "win32"

Outcomes = list[Answer | SparqlError]
"""One for each job, in their order; or a single error, if the worker has ended."""

if sys.platform == "win32":
    _CREATION_FLAGS = subprocess.BELOW_NORMAL_PRIORITY_CLASS | subprocess.CREATE_NO_WINDOW
    _STACK_OVERFLOW, _OUT_OF_MEMORY = (0xC00000FD,), (0xC0000409, 3)
else:
    _CREATION_FLAGS = 0
    _STACK_OVERFLOW, _OUT_OF_MEMORY = (-signal.SIGSEGV, -signal.SIGBUS), (-signal.SIGABRT,)


class WorkerProcess:
    def __init__(self, memory_bytes: int) -> None:
        self._memory_bytes = memory_bytes
        self._process = subprocess.Popen(
            # -P: nothing is imported from the working directory.
            [sys.executable, "-P", "-m", "kald.sparql.worker", str(os.getpid()), str(memory_bytes)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            creationflags=_CREATION_FLAGS,
        )
        self._jobs, self._replies = cast(IO[bytes], self._process.stdin), cast(IO[bytes], self._process.stdout)
        self._loop = asyncio.get_running_loop()
        self._interpreter: psutil.Process | None = None
        self._reply: asyncio.Future[Outcomes | None] | None = None
        self._asked = 0
        self._outcomes: Outcomes = []
        self._unframed = b""
        self._result = _ResultBuffer()
        self.alive = True
        self._loop_reads = _LOOP_READS_PIPES
        if self._loop_reads:
            self._loop.add_reader(self._replies.fileno(), self._read_on_loop)
        self._follower = threading.Thread(target=self._follow, name="sparql-follower", daemon=True)
        self._follower.start()

    def ask(self, jobs: list[Job]) -> asyncio.Future[Outcomes | None]:
        self._reply = self._loop.create_future()
        self._asked = len(jobs)
        message = messages.frame(messages.JOBS, marshal.dumps(list(map(tuple, jobs))))
        if len(message) <= _PIPE_BYTES:
            self._write(message)
        else:
            threading.Thread(target=self._write, args=(message,), daemon=True).start()
        return self._reply

    def memory(self) -> int:
        try:
            return self._interpreter.memory_info().rss if self._interpreter else 0
        except psutil.Error:
            return 0

    def out_of_memory(self) -> SparqlError:
        return SparqlError(
            422,
            f"The query needs more than the limit of {self._memory_bytes // 2**20:,} MB of memory. "
            "Sort, group or join fewer rows, or download a dump.",
        )

    def kill(self) -> None:
        self.alive = False
        self._process.kill()
        # In a virtual environment on Windows the process that we started is only the interpreter's launcher.
        if self._interpreter and self._interpreter.pid != self._process.pid:
            with suppress(psutil.Error):
                self._interpreter.kill()

    def wait(self) -> None:
        self._follower.join(5)

    def _write(self, message: bytes) -> None:
        # If the worker is gone, `_follow` says so.
        with suppress(OSError, ValueError):
            self._jobs.write(message)
            self._jobs.flush()

    def _read_on_loop(self) -> None:
        try:
            received = os.read(self._replies.fileno(), _READ_BYTES)
        except BlockingIOError:
            return
        if received:
            self._receive(received)
        else:
            self.alive = False
            self._loop.remove_reader(self._replies.fileno())

    def _follow(self) -> None:
        """Wait in a thread for the worker to end, and read its pipe meanwhile if the loop cannot."""
        with suppress(OSError, RuntimeError):
            while not self._loop_reads and (received := os.read(self._replies.fileno(), _READ_BYTES)):
                self._loop.call_soon_threadsafe(self._receive, received)
        exit_code = self._process.wait()
        self.alive = False
        try:
            self._loop.call_soon_threadsafe(self._on_exit, exit_code)
        except RuntimeError:  # The loop has closed.
            self._close_pipes()

    def _on_exit(self, exit_code: int) -> None:
        if self._loop_reads:
            self._loop.remove_reader(self._replies.fileno())
        self.kill()
        self._close_pipes()
        self._result = _ResultBuffer()
        self._settle([self._cause_of_death(exit_code)])

    def _close_pipes(self) -> None:
        for pipe in (self._replies, self._jobs):
            with suppress(OSError):
                pipe.close()

    def _receive(self, received: bytes) -> None:
        frames, self._unframed = messages.split_frames(self._unframed + received)
        try:
            for kind, content in frames:
                self._handle(kind, content)
        except (OSError, psutil.Error) as error:
            log.error("The result of a query could not be received: %s", error)
            self.kill()

    def _handle(self, kind: bytes, content: bytes) -> None:
        if kind == messages.PART:
            self._result.add(content)
        elif kind == messages.STARTED:
            self._interpreter = psutil.Process(int(content))
        elif self.alive:  # else a part may have been lost
            result, self._result = self._result, _ResultBuffer()
            failed = kind == messages.FAILED
            self._outcomes.append(
                SparqlError(*marshal.loads(content)) if failed else result.as_answer(content.decode())
            )
            if len(self._outcomes) == self._asked:
                self._settle(self._outcomes)

    def _settle(self, outcomes: Outcomes) -> None:
        if self._reply and not self._reply.done():
            self._reply.set_result(outcomes)
        self._outcomes = []
        self._reply = None

    def _cause_of_death(self, exit_code: int) -> SparqlError:
        if exit_code in _STACK_OVERFLOW:
            return SparqlError(400, "The query is nested too deeply, or chains too many operators.")
        if exit_code in _OUT_OF_MEMORY:
            return self.out_of_memory()
        return SparqlError(500, "The process that ran the query stopped before it had a result.")


class _ResultBuffer:
    """Collects the parts of a result: in memory while it is small, then in a temporary file."""

    def __init__(self) -> None:
        self._parts: list[bytes] = []
        self._size = 0
        self._spilled: tuple[IO[bytes], LargeContent] | None = None

    def add(self, part: bytes) -> None:
        self._parts.append(part)
        self._size += len(part)
        if self._size <= _IN_MEMORY_BYTES:
            return
        if not self._spilled:
            file: IO[bytes] = tempfile.TemporaryFile(buffering=_READ_BYTES)  # noqa: SIM115
            self._spilled = file, LargeContent(file)
        file, _ = self._spilled
        file.writelines(self._parts)
        self._parts.clear()

    def as_answer(self, media_type: str) -> Answer:
        if not self._spilled:
            return Answer(media_type, b"".join(self._parts), self._size)
        file, content = self._spilled
        file.flush()
        return Answer(media_type, content, self._size)
