"""Keeps the results of queries, since a release never changes, and runs identical queries that arrive together once."""

import asyncio
import re
import sys
from collections import OrderedDict
from collections.abc import Awaitable, Callable

from kald.sparql.errors import SparqlError
from kald.sparql.protocol import Query
from kald.sparql.results import Answer, LargeContent

# Queries are not parsed in the server, so this errs towards not keeping. Oxigraph needs no blank before a keyword, a
# comment may follow one, and an escape may stand for any of its characters. STRUUID ends in UUID.
_VOLATILE = re.compile(r"(?:now|rand|uuid|bnode)\s*+[(#]|\\(?:u|u0000)00[0-7]")
# The key's tuples, the answer's, and the place in the dictionary.
_ENTRY_OVERHEAD_BYTES = 500
# One result may take this share of the cache, so that it cannot push out all the others.
_MAX_SHARE = 1 / 8

_Key = tuple[str, Query]


class ResultCache:
    """A cache bounded in bytes, from which the result used longest ago goes first.

    Errors are not kept. The first query on a new release empties the cache.
    """

    def __init__(self, max_bytes: int, on_hit: Callable[[], object] = lambda: None) -> None:
        self._max_bytes = max_bytes
        self._on_hit = on_hit
        self._kept: OrderedDict[_Key, Answer] = OrderedDict()
        self._running: dict[_Key, asyncio.Future[Answer | SparqlError | None]] = {}
        self._release = ""
        self.size = 0

    async def answer(self, release: str, query: Query, run: Callable[[], Awaitable[Answer]]) -> Answer:
        """Return the kept result, or that of the same query that is running, or else call `run`."""
        if release != self._release:
            self._kept.clear()
            self._release, self.size = release, 0
        key = (release, query)
        if answer := await self._from_others(key):
            self._on_hit()
            return answer
        if _VOLATILE.search(query.text.lower()):
            return await run()
        shared = self._running[key] = asyncio.get_running_loop().create_future()
        outcome: Answer | SparqlError | None = None
        try:
            outcome = await run()
            self._keep(key, outcome)
            return outcome
        except SparqlError as error:
            outcome = error.copy()
            raise
        finally:
            del self._running[key]
            shared.set_result(outcome)

    async def _from_others(self, key: _Key) -> Answer | None:
        if key in self._kept:
            self._kept.move_to_end(key)
            return self._kept[key]
        # A query whose client has left gives None, and the first of those who waited for it starts it again.
        while key in self._running:
            outcome = await asyncio.shield(self._running[key])
            if isinstance(outcome, SparqlError):
                raise outcome.copy()
            if outcome:
                return outcome
        return None

    def _keep(self, key: _Key, answer: Answer) -> None:
        if _cost(key, answer) > self._max_bytes * _MAX_SHARE:
            return
        if isinstance(answer.content, LargeContent):
            answer = answer._replace(content=answer.content.in_memory())
        if key in self._kept:
            return
        self._kept[key] = answer
        self.size += _cost(key, answer)
        while self.size > self._max_bytes:
            self.size -= _cost(*self._kept.popitem(last=False))


def _cost(key: _Key, answer: Answer) -> int:
    release, query = key
    texts = (release, query.text, *query.default_graphs, *query.named_graphs)
    return answer.size + sum(map(sys.getsizeof, texts)) + _ENTRY_OVERHEAD_BYTES
