"""Queries that arrive while a quick one runs go to a worker together, and each still gets its own outcome."""

import asyncio

import psutil
import pytest

from kald.sparql import batching
from kald.sparql.errors import SparqlError

TOO_DEEP = "ASK { FILTER" + "(" * 45_000 + "1" + ")" * 45_000 + "}"


@pytest.fixture(autouse=True)
def every_query_counts_as_quick(monkeypatch):
    monkeypatch.setattr(batching, "_QUICK_SECONDS", 60)


def number(value):
    return f"SELECT ({value} AS ?n) {{}}"


def together(endpoint, queries):
    """The first query runs alone, and the others gather behind it. Return each one's number or status."""
    return outcomes(endpoint, [endpoint.start(query, "text/csv") for query in queries])


def outcomes(endpoint, tasks):
    ends = endpoint.run(asyncio.gather(*tasks, return_exceptions=True))
    return [end.status if isinstance(end, SparqlError) else int(end.content.split()[1]) for end in ends]


def test_one_worker_answers_queries_that_arrive_together(make_endpoint, monkeypatch):
    monkeypatch.setattr(batching, "_MAX_SECONDS", 60)
    earlier = set(psutil.Process().children())
    assert together(make_endpoint(workers=4), map(number, range(30))) == list(range(30))
    assert len(set(psutil.Process().children()) - earlier) == 1


@pytest.mark.parametrize(
    ("bad", "status"),
    [("ASK {", 400), (TOO_DEEP, 400), ("SELECT * { ?a ?b ?c . ?d ?e ?f }", 422), (None, 504)],
    ids=["syntax", "crash", "size", "time"],
)
def test_a_bad_query_in_a_batch_fails_alone(make_endpoint, runaway, bad, status):
    endpoint = make_endpoint(workers=3, timeout=5, max_result_bytes=1000)
    assert together(endpoint, [number(0), number(1), bad or runaway, number(2)]) == [0, 1, status, 2]


def test_a_client_that_leaves_a_batch_takes_no_other_answer_along(make_endpoint):
    endpoint = make_endpoint()
    tasks = [endpoint.start(number(value), "text/csv") for value in range(4)]
    endpoint.loop.call_soon(tasks.pop(1).cancel)
    assert outcomes(endpoint, tasks) == [0, 2, 3]


@pytest.mark.parametrize("workers", [1, 2], ids=["waiting", "running"])
def test_a_batch_ends_when_its_last_client_leaves(make_endpoint, runaway, monkeypatch, workers):
    monkeypatch.setattr(batching, "_MAX_SECONDS", 600)
    monkeypatch.setattr(batching, "_QUICK_SECONDS", 0.001)
    monkeypatch.setattr(batching, "_SLOW_SECONDS", 0)
    monkeypatch.setattr("kald.sparql.pool._SLOW_SECONDS", 600)
    endpoint = make_endpoint(workers=workers, timeout=600)
    endpoint.start(runaway)
    tasks = [endpoint.start(runaway) for _ in range(2)]
    endpoint.until(lambda: endpoint.pool.running + endpoint.pool.waiting == 2)
    for task in tasks:
        task.cancel()
    endpoint.until(lambda: (endpoint.pool.running, endpoint.pool.waiting) == (1, 0))


def test_batches_do_not_lift_the_limit_on_waiting_queries(make_endpoint, monkeypatch):
    monkeypatch.setattr(batching, "_MAX_SECONDS", 60)
    ends = together(make_endpoint(workers=1, queue=2), map(number, range(100)))
    assert [end for place, end in enumerate(ends) if end != place] == [503] * (100 - 1 - 32 - 2)


def test_each_query_of_a_batch_reads_its_own_release(make_endpoint, make_dataset, dataset):
    endpoint, datasets = make_endpoint(), [dataset, make_dataset("<a:a> <a:b> <a:c> .")] * 3
    tasks = [endpoint.start("SELECT (COUNT(*) AS ?n) { ?s ?p ?o }", "text/csv", dataset=one) for one in datasets]
    assert outcomes(endpoint, tasks) == [len(one.triples) for one in datasets]
