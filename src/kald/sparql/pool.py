"""Runs queries in the workers of one server process, under their limits."""

import asyncio
import os
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol
from weakref import WeakSet

from kald.sparql.batching import Batcher
from kald.sparql.errors import SparqlError
from kald.sparql.fair_semaphore import FairSemaphore
from kald.sparql.messages import Job
from kald.sparql.process import Outcomes, WorkerProcess
from kald.sparql.protocol import Query
from kald.sparql.results import Answer

_CHECK_INTERVAL_SECONDS = 0.05
_SLOW_SECONDS = 1.0
_MAX_KEPT_GROWTH_BYTES = 128 * 2**20


@dataclass(frozen=True, kw_only=True)
class Limits:
    timeout: float
    max_result_bytes: int
    max_memory_mb: int
    workers: int
    queue: int


class Dataset(Protocol):
    @property
    def store_path(self) -> Path: ...
    @property
    def base_uri(self) -> str: ...
    @property
    def graph(self) -> str: ...


class Pool:
    """Starts workers as they are needed, and kills one to stop its query.

    Slow queries may fill every worker but one. A slow query on the last one gives way to a query that waits, and
    starts again when another slow one has ended; so runaway queries delay a look-up by about a second, not a timeout.
    """

    def __init__(self, limits: Limits, engine_url: str | None = None, shared_parts: tuple[str, ...] = ()) -> None:
        """`shared_parts` start the paths of the nodes that DESCRIBE gives with whatever points to them."""
        self._limits = limits
        self._engine_url = engine_url
        self._shared_parts = shared_parts
        self._memory_bytes = limits.max_memory_mb * 2**20
        self._places = FairSemaphore(limits.workers, limits.queue)
        self._slow_places = FairSemaphore(max(limits.workers - 1, 1), limits.queue)
        self._batcher = Batcher(self._places, self._run_batch)
        self._idle: list[WorkerProcess] = []
        # Killed ones too, for as long as their threads wait for them to end.
        self._started: WeakSet[WorkerProcess] = WeakSet()
        self.running = 0
        self._winding_down = self._closed = False

    @property
    def waiting(self) -> int:
        return self._places.waiting + self._slow_places.waiting

    async def answer(self, query: Query, dataset: Dataset, client: str = "") -> Answer:
        """Return the whole result, or raise SparqlError. Cancelling this stops the query."""
        limits = self._limits
        job = Job(
            query.text,
            query.default_graphs,
            query.named_graphs,
            *query.types,
            os.fspath(dataset.store_path),
            dataset.base_uri,
            dataset.graph,
            self._shared_parts,
            self._engine_url,
            limits.timeout,
            limits.max_result_bytes,
        )
        start_by = asyncio.get_running_loop().time() + limits.timeout
        if answer := await self._batcher.answer(job, start_by):
            return answer
        with closing(_SlowPlace(self._slow_places)) as slow:
            await self._places.take(client, start_by)
            while (outcomes := await self._run([job], limits.timeout, slow)) is None:
                await slow.take(client, start_by)
                await self._places.take(client, start_by)
        if isinstance(outcomes[0], SparqlError):
            raise outcomes[0]
        return outcomes[0]

    def wind_down(self) -> None:
        """Stop any slow query, and refuse those that wait behind it. Look-ups are still answered."""
        self._winding_down = True

    def close(self) -> None:
        """Kill every worker, and wait until all have ended."""
        self._closed = True
        workers = list(self._started)
        for worker in workers:
            worker.kill()
        for worker in workers:
            worker.wait()

    async def _run_batch(self, jobs: list[Job], timeout: float) -> Outcomes | None:
        with closing(_SlowPlace(self._slow_places)) as slow:
            return await self._run(jobs, min(timeout, self._limits.timeout), slow)

    async def _run(self, jobs: list[Job], timeout: float, slow: "_SlowPlace") -> Outcomes | None:
        """Run jobs on one worker, and give back the place that was taken for them."""
        try:
            worker = self._worker()
            self.running += 1
            outcomes = None
            try:
                outcomes = await self._supervise(worker, jobs, timeout, slow)
            finally:
                self.running -= 1
                if outcomes is None:
                    worker.kill()
                elif worker.alive:
                    self._idle.append(worker)
        finally:
            self._places.give_back()
        return outcomes

    def _worker(self) -> WorkerProcess:
        if self._closed:
            raise _shutting_down()
        while self._idle:
            # The one used last has its store open and its caches warm.
            if (worker := self._idle.pop()).alive:
                return worker
        try:
            worker = WorkerProcess(self._memory_bytes)
        except OSError as error:
            raise SparqlError(503, f"No process can be started: {error.strerror}.", retry_after=5) from None
        self._started.add(worker)
        return worker

    async def _supervise(
        self, worker: WorkerProcess, jobs: list[Job], timeout: float, slow: "_SlowPlace"
    ) -> Outcomes | None:
        """Run jobs under the limits of one, and return their outcomes; or None if they have to give way."""
        loop = asyncio.get_running_loop()
        started = loop.time()
        reply = worker.ask(jobs)
        self._batcher.note_start(reply, started)
        first_memory = 0
        timer: asyncio.TimerHandle

        def check_limits() -> None:
            nonlocal timer, first_memory
            if reply.done():
                return
            memory, elapsed = worker.memory(), loop.time() - started
            first_memory = first_memory or memory
            if memory > self._memory_bytes:
                stop(worker.out_of_memory())
            elif elapsed >= timeout:
                stop(SparqlError(504, f"The query was stopped at the time limit of {timeout:g} s."))
            elif elapsed >= _SLOW_SECONDS and self._winding_down:
                self._closed = True  # or each query that waits would run for as long again
                stop(_shutting_down())
            elif elapsed >= _SLOW_SECONDS and not slow.take_if_free() and self._places.waiting:
                stop(None)
            else:
                timer = loop.call_later(_CHECK_INTERVAL_SECONDS, check_limits)

        def stop(error: SparqlError | None) -> None:
            worker.kill()
            reply.set_result([error] if error else None)

        timer = loop.call_later(_CHECK_INTERVAL_SECONDS, check_limits)
        try:
            outcomes = await reply
        finally:
            timer.cancel()
        self._batcher.note_end(len(jobs), loop.time() - started, answered=worker.alive)
        # Memory that a large query has freed seldom goes back to the system, and would count against the next one.
        if first_memory and worker.memory() > min(self._memory_bytes * 3 // 4, first_memory + _MAX_KEPT_GROWTH_BYTES):
            worker.kill()
        return outcomes


def _shutting_down() -> SparqlError:
    return SparqlError(503, "The server is shutting down.", retry_after=5)


class _SlowPlace:
    """One query's place among the slow ones, if it has one."""

    def __init__(self, places: FairSemaphore) -> None:
        self._places, self._held = places, False

    def take_if_free(self) -> bool:
        self._held = self._held or self._places.take_if_free()
        return self._held

    async def take(self, client: str, deadline: float) -> None:
        await self._places.take(client, deadline)
        self._held = True

    def close(self) -> None:
        if self._held:
            self._places.give_back()
