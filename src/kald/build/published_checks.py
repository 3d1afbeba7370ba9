"""Runs the shapes that need the published RDF. It renders only the records whose findings can have changed."""

from dataclasses import replace
from math import isinf

import orjson

from kald.build.change_set import ChangeSet, render_job
from kald.build.linked_file import LinkedFile
from kald.build.linking import LinkGraph
from kald.build.rendering import RenderJob, render_documents
from kald.mapping.rdf.vocabulary import vocabulary
from kald.model.finding import RecordFinding
from kald.shapes import published_rules
from kald.shapes.rulebook import BASE
from kald.storage import findings as stored
from kald.storage.build_config import BuildConfig


def findings_on_published_rdf(draft: LinkedFile) -> list[tuple[str, RecordFinding]]:
    needs, graph, config = published_rules.needs(), draft.link_graph, draft.workspace.build_config
    assert needs
    if draft.workspace.previous is None or isinf(needs.reach):
        judged = seen = set(graph.summaries)
    else:
        neighbours = _neighbours(graph) if needs.reach else {}
        judged = _within(set(ChangeSet(draft).stale), int(needs.reach), neighbours)
        # Earlier findings are worked out again rather than copied, which also gives them their fields.
        for rule in published_rules.rule_names():
            judged |= graph.summaries.keys() & {
                row.record or "" for row in stored.select(draft.workspace.previous, rule=rule)
            }
        seen = _within(judged, int(needs.reach), neighbours)
    ids = sorted(seen)
    jobs = (render_job(draft, record_id) for record_id in ids)
    triples = dict(zip(ids, draft.workspace.pool.map(needed_triples, jobs), strict=True))
    return published_rules.findings(config.engine, config.severities, graph.summaries, triples, judged)


def needed_triples(build_config: BuildConfig, jobs: list[RenderJob]) -> list[str]:
    """Render records as N-Triples, and keep what the shapes can see."""
    needs, writer = published_rules.needs(), vocabulary(BASE)
    assert needs
    documents = render_documents(replace(build_config, base_uri=BASE), jobs)
    return [needs.select(writer.write(orjson.loads(document))[0]) for document in documents]


def _neighbours(graph: LinkGraph) -> dict[str, set[str]]:
    """Map each record to those that it links to, or that link to it."""
    neighbours: dict[str, set[str]] = {}
    for record_id, summary in graph.summaries.items():
        others = [link.target for link in summary.links if link.target]
        if summary.status == "deprecated":
            others += [replacement.id for replacement in graph.resolved_links(record_id).replacements]
        for other in others:
            neighbours.setdefault(record_id, set()).add(other)
            neighbours.setdefault(other, set()).add(record_id)
    return neighbours


def _within(start: set[str], steps: int, neighbours: dict[str, set[str]]) -> set[str]:
    reached = set(start)
    for _ in range(steps):
        reached |= {other for record_id in reached for other in neighbours.get(record_id, ())}
    return reached
