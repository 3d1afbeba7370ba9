"""Gathers the quick queries that arrive together, so that one worker runs them in a row.

A worker that is woken for a single look-up spends most of its time on refilling the processor's caches.
"""

import asyncio
from collections.abc import Awaitable, Callable
from itertools import zip_longest

from kald.sparql.errors import SparqlError
from kald.sparql.fair_semaphore import FairSemaphore
from kald.sparql.messages import Job
from kald.sparql.process import Outcomes
from kald.sparql.results import Answer

_MAX_SIZE = 32
_MAX_SECONDS = 0.5
"""The time limit of a whole batch. Nobody can tell beforehand that a query is slow."""
_QUICK_SECONDS = 0.01
"""A batch that fails costs its worker, so batches are made only while queries take less than this on average."""
_KEPT_WEIGHT = 0.95
"""What that average keeps of its past at each query. About a hundred look-ups bring it down from `_SLOW_SECONDS`."""
_SLOW_SECONDS = 1.0
_CLIENT = "a batch"


class _Batch:
    def __init__(self) -> None:
        self.jobs: list[Job] = []
        self.replies: list[asyncio.Future[Answer | None]] = []
        self.sending: asyncio.Task[None]


class Batcher:
    """A batch gathers queries while the latest run may still prove quick, and then while it waits for one of `places`.

    `run` takes its jobs and their time limit, and gives the place back.
    """

    def __init__(self, places: FairSemaphore, run: Callable[[list[Job], float], Awaitable[Outcomes | None]]) -> None:
        self._places, self._run = places, run
        self._open: _Batch | None = None
        self._mean_seconds = _SLOW_SECONDS
        self._latest: tuple[asyncio.Future[Outcomes | None], float] | None = None
        """The reply to the latest run, and the time by which it comes if that run is quick."""

    def note_start(self, reply: asyncio.Future[Outcomes | None], started: float) -> None:
        """Learn that a worker has begun a run: of a batch, or of a query alone."""
        self._latest = reply, started + _QUICK_SECONDS

    def note_end(self, queries: int, seconds: float, *, answered: bool) -> None:
        if self._latest and self._latest[0].done():
            self._latest = None  # it holds the results, which may be large
        kept = _KEPT_WEIGHT**queries
        mean_seconds = kept * self._mean_seconds + (1 - kept) * seconds / queries
        self._mean_seconds = mean_seconds if answered else _SLOW_SECONDS

    async def answer(self, job: Job, start_by: float) -> Answer | None:
        """Return the result, or None if the query must run alone. Only then is it refused, or stopped at a limit."""
        if self._mean_seconds > _QUICK_SECONDS:
            return None
        batch = self._open or self._begin(start_by)
        if batch is None or len(batch.jobs) >= _MAX_SIZE:
            return None
        batch.jobs.append(job)
        reply: asyncio.Future[Answer | None] = asyncio.get_running_loop().create_future()
        batch.replies.append(reply)
        try:
            return await reply
        finally:
            if all(one.cancelled() for one in batch.replies):
                self._close(batch)
                batch.sending.cancel()

    def _begin(self, start_by: float) -> _Batch | None:
        if self._latest and not self._latest[0].done():
            self._open = _Batch()
            self._open.sending = asyncio.create_task(self._send(self._open, *self._latest, start_by))
        return self._open

    def _close(self, batch: _Batch) -> None:
        if self._open is batch:
            self._open = None

    async def _send(
        self, batch: _Batch, latest: asyncio.Future[Outcomes | None], expected_by: float, start_by: float
    ) -> None:
        outcomes = None
        try:
            await asyncio.wait([latest], timeout=expected_by - asyncio.get_running_loop().time())
            await self._places.take(_CLIENT, start_by)
            self._close(batch)
            if len(batch.jobs) > 1:
                outcomes = await self._run(batch.jobs, _MAX_SECONDS)
            else:
                self._places.give_back()
        except SparqlError:
            pass  # each query meets the refusal again by itself
        finally:
            self._close(batch)
            for reply, outcome in zip_longest(batch.replies, outcomes or ()):
                if not reply.done():  # else its client has left
                    reply.set_result(outcome if isinstance(outcome, Answer) else None)
