import asyncio

import pytest
from support import client, publish, record

from kald.sparql.cache import ResultCache
from kald.sparql.errors import SparqlError
from kald.sparql.media_types import result_types
from kald.sparql.protocol import Query
from kald.sparql.results import Answer

ASK = Query("ASK {}")


class Engine:
    """Counts its runs, and lets other tasks in before it answers."""

    def __init__(self, max_bytes=1_000_000, size=10, error=None):
        self.cache, self.size, self.error, self.runs = ResultCache(max_bytes), size, error, 0

    async def run(self):
        self.runs += 1
        await asyncio.sleep(0.001)
        if self.error:
            raise self.error
        return Answer("text/csv", bytes(self.size), self.size)

    def start(self, query=ASK, release="1"):
        return asyncio.ensure_future(self.cache.answer(release, query, self.run))

    def ask(self, *queries, release="1"):
        """Send the queries together."""

        async def together():
            return await asyncio.gather(*(self.start(query, release) for query in queries), return_exceptions=True)

        return asyncio.run(together())


def test_a_result_is_kept_by_query_dataset_and_format():
    engine = Engine()
    different = [
        ASK,
        Query("ASK { ?s ?p ?o }"),
        ASK._replace(default_graphs=("a:a",)),
        ASK._replace(named_graphs=("a:a",)),
        ASK._replace(types=result_types("text/xml")),
    ]
    assert engine.ask(*different, *different) == engine.ask(*different) * 2
    assert engine.runs == len(different)


@pytest.mark.parametrize(
    "call", ["NOW()", "rand ()", "UUID()", "StrUuid()", "BNODE('a')", "RAND #why\n()", r"R\u0041ND()"]
)
def test_a_query_that_may_answer_otherwise_next_time_is_always_run(call):
    engine, query = Engine(), Query(f"SELECT * {{ ?s ?p ?o }} ORDER BY{call}")
    engine.ask(query, query)
    engine.ask(query)
    assert engine.runs == 3


def test_the_result_used_longest_ago_goes_when_the_bytes_are_spent():
    engine = Engine(max_bytes=100_000, size=10_000)
    for number in range(30):
        engine.ask(ASK)
        engine.ask(Query(f"ASK {{ ?s ?p {number} }}"))
        assert engine.cache.size <= 100_000
    assert engine.runs == 31
    engine.ask(Query("ASK { ?s ?p 0 }"))
    assert engine.runs == 32


def test_the_results_of_a_replaced_release_take_no_room():
    engine = Engine(size=10_000)
    engine.ask(ASK)
    one_result = engine.cache.size
    engine.ask(Query("ASK { ?s ?p ?o }"))
    engine.ask(ASK, release="2")
    assert (engine.runs, engine.cache.size) == (3, one_result)


def test_a_query_that_outlasts_its_release_answers_nobody_in_the_next():
    engine = Engine()

    async def across_a_switch():
        await asyncio.gather(engine.start(release="1"), engine.start(Query("ASK { ?s ?p ?o }"), release="2"))

    asyncio.run(across_a_switch())
    engine.ask(ASK, release="2")
    assert engine.runs == 3


@pytest.mark.parametrize("engine", [Engine(size=500_000), Engine(error=SparqlError(504, "Too slow."))])
def test_a_huge_result_or_an_error_is_shared_but_not_kept(engine):
    first, second = engine.ask(ASK, ASK)
    assert (repr(first), engine.runs, engine.cache.size) == (repr(second), 1, 0)


@pytest.mark.parametrize("leaver", [0, 1])
def test_those_who_wait_are_answered_when_another_leaves(leaver):
    engine = Engine()

    async def leave():
        tasks = [engine.start() for _ in range(3)]
        await asyncio.sleep(0)
        tasks.pop(leaver).cancel()
        return await asyncio.gather(*tasks)

    assert [answer.size for answer in asyncio.run(leave())] == [10, 10]
    assert engine.runs == 2 - leaver


def test_a_repeated_query_is_not_run_until_there_is_a_new_release(tmp_path):
    def hits():
        lines = site.get("/metrics").text.splitlines()
        return next(float(line.split()[1]) for line in lines if line.startswith("kald_sparql_cache_hits_total"))

    # Large enough to be sent from a file.
    asked = {"query": "SELECT ?name ?s { <id/1#agent> ?p ?name . ?s ?q ?o FILTER isLiteral(?name) } LIMIT 4000"}
    publish(tmp_path / "data", record("1", "Гільдія ковалів"))
    with client(tmp_path / "data") as site:
        before = hits()
        first, second = site.get("/sparql", params=asked), site.post("/sparql", data=asked)
        assert (second.content, hits()) == (first.content, before + 1)
        assert "Гільдія ковалів" in first.text and len(first.content) > 300_000
        publish(tmp_path / "data", record("1", "Спілка ковалів"))
        assert "Гільдія ковалів" not in site.get("/sparql", params=asked).text
