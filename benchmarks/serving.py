"""Measures records, SPARQL and search from kald and its peers: one server at a time, on loopback, with every core.

python -m benchmarks.serving WORKDIR --records 40000 --seconds 15 [--peers Virtuoso Oxigraph] [--parts sparql]
"""

import argparse
import shutil
import statistics
import sys
import time
from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from itertools import cycle, islice
from pathlib import Path
from urllib.parse import quote

from pyoxigraph import Store

from benchmarks import answers, workload
from benchmarks.answers import Expected
from benchmarks.peers import PEERS, QUERIES_A_MINUTE, NotInstalled, Peer
from benchmarks.processes import CORES
from benchmarks.traffic import HOST, Flood, Reply, Visitor, flood, time_each
from benchmarks.workload import JSON_LD, ROWS, Heading, Workload

CONNECTIONS = 32
CHECKED = 100
RECORD = "a record as JSON-LD"
LOOKUPS = {
    "SPARQL: the names of a record": workload.names_of_record,
    "SPARQL: the record with a heading": workload.record_with_heading,
}
TARGETS = {
    (RECORD, "Trifid"): 5,
    (RECORD, "Virtuoso"): 3,
    **{(work, peer): ratio for work in LOOKUPS for peer, ratio in (("Virtuoso", 1), ("Oxigraph", 0.25))},
}
_JSON = "application/json"
PARTS = ("records", "sparql", "search")
# So few that the cache holds them all, in each server process, by the end of the warm-up.
REPEATED_LOOKUPS = 200
# Each kind of search takes turns with the others, so that a slow spell of the machine hits all alike.
_TURNS, _TURN_SIZE, _WARM_UP_TURNS = 14, 200, 4


@dataclass
class _Figures:
    floods: dict[str, tuple[Flood, str]] = field(default_factory=dict)
    """By work: the run, and a remark on its answers."""
    examples: dict[str, float | str] = field(default_factory=dict)
    """By title: milliseconds, or what went wrong."""


def run(
    workdir: Path,
    records: int,
    seconds: int,
    peers: Collection[str] = PEERS,
    parts: Collection[str] = PARTS,
    ror_dump: Path | None = None,
) -> None:
    if not shutil.which("wrk"):
        print("The serving benchmarks were not run: they need wrk.")
        return
    load = workload.published(workdir, records, ror_dump)
    store = Store.read_only(str(load.release / "store"))
    sample, queries = load.headings[:CHECKED], workload.example_queries()
    expected = {RECORD: [answers.of_record(store, heading, JSON_LD) for heading in sample]}
    expected |= {work: [answers.of_query(store, ask(heading)) for heading in sample] for work, ask in LOOKUPS.items()}
    queries = queries if "sparql" in parts else {}
    examples = {title: answers.of_query(store, query) for title, query in queries.items()}
    measured: dict[str, _Figures] = {}
    notes, finding = [], []
    for name, start in PEERS.items():
        if name not in peers and not name.startswith("kald"):
            continue
        print(f"Measuring {name}", file=sys.stderr)
        try:
            with start(load) as peer:
                measured[name] = figures = _Figures()
                for work, path in _works(peer, parts).items():
                    figures.floods[work] = _checked_flood(peer, load, path, expected[work], seconds)
                for title, query in queries.items() if peer.query else ():
                    figures.examples[title] = _time_query(peer, query, examples[title], seconds / 5)
                if name == "kald" and "search" in parts:
                    finding = _finding(peer, load)
        except NotInstalled as reason:
            notes.append(f"{name} was not measured: {reason}.")
    print(
        f"### Serving {records:,} records ({load.triples:,} triples)\n\n"
        f"{CORES} cores, shared with wrk; {CONNECTIONS} connections for {seconds} s after a warm-up, over random "
        f"records. kald has its defaults, with the access log and all limits on, but for {CORES} workers and "
        f"{QUERIES_A_MINUTE:,} queries a minute, since wrk is one client. {CHECKED} answers are compared with the "
        "release before each run, and four a second during it. The peers also hold a list of each record's nodes, so "
        "that one join gives a record. `kald` has no result cache. `kald-cached` has the default one, and is asked "
        f"the same {REPEATED_LOOKUPS} look-ups and the same examples again and again.\n"
    )
    _print_floods(measured, notes)
    _print_examples(measured, examples, notes)
    print_table(
        ["one connection", "p50 ms", "p95 ms", "p99 ms", "p95 to a record's", "find something", "failed"], finding
    )
    print("".join(f"- {note}\n" for note in notes))


def _works(peer: Peer, parts: Collection[str]) -> dict[str, Callable[[Heading], str]]:
    works = {RECORD: peer.record} if peer.record and "records" in parts else {}
    query = peer.query
    if query and "sparql" in parts:
        works |= {work: lambda heading, ask=ask: query(ask(heading)) for work, ask in LOOKUPS.items()}
    return works


def _checked_flood(
    peer: Peer, load: Workload, path: Callable[[Heading], str], expected: list[Expected], seconds: int
) -> tuple[Flood, str]:
    headings = load.headings[:REPEATED_LOOKUPS] if peer.keeps_results else load.headings
    paths, accept = list(map(path, headings)), expected[0].media_type
    with closing(Visitor(peer.port)) as visitor:

        def fault(place: int) -> str | None:
            return expected[place].fault(visitor.get(paths[place], accept))

        faults = list(filter(None, map(fault, range(len(expected)))))
        remark = ""
        if faults and accept == JSON_LD:
            # Virtuoso 7.2.5 has all language tags in its Turtle, but few in its JSON-LD.
            # That saves it work, so the run counts.
            expected = [each.untagged() for each in expected]
            if not any(map(fault, range(len(expected)))):
                faults, remark = [], "the triples are right, but language tags are missing"
        if faults:
            remark = f"{len(faults)} of {len(expected)} answers are wrong, such as: {faults[0]}"
        places = cycle(range(len(expected)))
        holding = '"value"' if accept == ROWS else HOST
        result = flood(peer.port, paths, accept, seconds, CONNECTIONS, holding, lambda: not fault(next(places)))
    return result._replace(failed=result.failed + len(faults)), remark


def _time_query(peer: Peer, query: str, expected: Expected, seconds: float) -> float | str:
    """Return the median time of at least three answers, after one to warm up. Each is checked."""
    assert peer.query
    times: list[float] = []
    deadline = time.monotonic() + seconds
    with closing(Visitor(peer.port)) as visitor:
        while len(times) < 4 or time.monotonic() < deadline:
            reply = visitor.get(peer.query(query), expected.media_type)
            if fault := expected.fault(reply):
                return fault
            times.append(reply.seconds * 1000)
    return statistics.median(times[1:])


def _finding(peer: Peer, load: Workload) -> list[list[str]]:
    """Time records and searches one at a time. Each text is typed for another record, and the routes share none."""
    works = {RECORD: [heading.path for heading in load.headings]}
    for route, headings in (("/suggest", load.headings[::2]), ("/search", load.headings[1::2])):
        for kind, texts in workload.typed_names(headings).items():
            works[f"`{route}`, {kind}"] = [f"{route}?q={quote(text, safe='')}" for text in texts]
    replies: dict[str, list[Reply]] = {work: [] for work in works}
    waiting = {work: cycle(paths) for work, paths in works.items()}
    for turn in range(_TURNS):
        for work, paths in waiting.items():
            timed = time_each(peer.port, list(islice(paths, _TURN_SIZE)), JSON_LD if work == RECORD else _JSON)
            replies[work] += timed if turn >= _WARM_UP_TURNS else []
    milliseconds = {
        work: statistics.quantiles([reply.seconds * 1000 for reply in timed], n=100) for work, timed in replies.items()
    }
    rows = []
    for work, timed in replies.items():
        median, p95, p99 = (milliseconds[work][percent - 1] for percent in (50, 95, 99))
        ratio = p95 / milliseconds[RECORD][94]
        found = statistics.mean(b'"id":' in reply.body for reply in timed)
        failed = sum(reply.status != 200 for reply in timed)
        rows.append([work, f"{median:.2f}", f"{p95:.2f}", f"{p99:.2f}", f"{ratio:.1f}", f"{found:.0%}", str(failed)])
    return rows


def _print_floods(measured: dict[str, _Figures], notes: list[str]) -> None:
    rows = []
    for work, (ours, _) in measured["kald"].floods.items():
        for name, figures in measured.items():
            if work not in figures.floods:
                continue
            theirs, remark = figures.floods[work]
            ratio, verdict = ours.rate / theirs.rate if theirs.rate else float("nan"), ""
            if target := TARGETS.get((work, name)):
                verdict = f"{target}: " + ("met" if ratio >= target else f"missed by {1 - ratio / target:.0%}")
                if ours.failed or theirs.failed or not theirs.rate:
                    verdict = f"{target}: not shown, as requests failed"
            if remark:
                notes.append(f"{name}, {work}: {remark}.")
            speed = [f"{theirs.rate:,.0f}", f"{theirs.p95_ms:.1f}", str(theirs.failed)]
            rows.append([work, name, *speed, "" if name == "kald" else f"{ratio:.2f}", verdict])
    print_table(["work", "server", "requests/s", "p95 ms", "failed", "kald to it", "target"], rows)


def _print_examples(measured: dict[str, _Figures], expected: dict[str, Expected], notes: list[str]) -> None:
    engines = {name: figures.examples for name, figures in measured.items() if figures.examples}
    rows = []
    for title, answer in expected.items():
        results = {name: examples[title] for name, examples in engines.items()}
        notes += [f"{name}, {title}: {result}" for name, result in results.items() if isinstance(result, str)]
        cells = ["see below" if isinstance(result, str) else f"{result:,.1f}" for result in results.values()]
        speeds = [_ratio(results.get("Virtuoso"), results[name]) for name in ("kald", "kald-cached")]
        rows.append([title if answer.rows else f"{title} (no rows)", *cells, *speeds])
    times = [f"{name} ms" for name in engines]
    print_table(["query, one at a time", *times, "uncached speed to Virtuoso's", "cached speed to it"], rows)


def _ratio(theirs: float | str | None, ours: float | str) -> str:
    return f"{theirs / ours:.2f}" if isinstance(ours, float) and isinstance(theirs, float) else ""


def print_table(head: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    print("".join(f"| {' | '.join(row)} |\n" for row in (head, ["---"] * len(head), *rows)), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.serving", description="Compare kald with its peers.")
    parser.add_argument("workdir", type=Path, help="a folder for the data, which later runs use again")
    parser.add_argument("--records", type=int, default=40_000)
    parser.add_argument("--seconds", type=int, default=15, help="the length of one run of wrk")
    others = [name for name in PEERS if not name.startswith("kald")]
    parser.add_argument("--peers", nargs="*", choices=others, default=others)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--ror", type=Path, metavar="DUMP", help="take real names from this ROR dump, as MARC 21")
    arguments = parser.parse_args()
    run(arguments.workdir, arguments.records, arguments.seconds, arguments.peers, arguments.parts, arguments.ror)


if __name__ == "__main__":
    main()
