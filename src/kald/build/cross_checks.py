"""Runs the rules across records on a linked draft: the shapes, and the search for duplicates."""

from collections.abc import Iterable, Iterator
from itertools import groupby

from kald.build.analysis import validator_for
from kald.build.linked_file import LinkedFile
from kald.build.published_checks import findings_on_published_rdf
from kald.mapping.profiles import link_subfield
from kald.model.duplicates import SimilarPair
from kald.model.finding import RecordFinding
from kald.names.duplicates import DuplicateFinder, takes_part
from kald.names.similar_pairs import Block, NamedRecord, gather_blocks, pairs_in, shared_blocks
from kald.shapes import published_rules
from kald.storage.build_config import BuildConfig
from kald.storage.similar_pairs import read_similar_pairs
from kald.storage.source_records import decode_source

Findings = list[tuple[str, RecordFinding]]
"""Each with the id of its record."""

_BLOCK_BATCH_SIZE = 25


def compare_blocks(_: BuildConfig, blocks: list[Block]) -> list[list[SimilarPair]]:
    return list(map(pairs_in, blocks))


class CrossChecks:
    """What the rules across records find in a draft as it now stands."""

    def __init__(self, draft: LinkedFile, read_digests: Iterable[bytes] = ()) -> None:
        """`read_digests` are of the records in the files, if the draft was read from any."""
        self._draft, self._workspace = draft, draft.workspace
        self._summaries = draft.link_graph.summaries
        digests = [held.digest for held in draft.version_refs.values()]
        digests += read_digests
        self.hidden_names = {name for digest in digests for name in draft.workspace.analyses[digest].hidden_names}
        """Of the whole file, its withheld records included."""
        self.similar_pairs = self._similar_pairs()
        self.findings = [*self._at_subfields(self._of_shapes()), *self._duplicates()]
        self.on_outside_links = self._on_outside_links()
        """Accepted links that need another look. They never withhold a record, and outlast its absence."""

    def _of_shapes(self) -> Iterator[tuple[str, RecordFinding]]:
        draft = self._draft
        findings = validator_for(self._workspace.build_config).links(self._summaries.values())
        if published_rules.needs():
            findings += findings_on_published_rdf(draft)
        for record_id, finding in findings:
            if record_id in draft.version_refs and not draft.version_refs[record_id].absent:
                yield record_id, finding

    def _at_subfields(self, findings: Iterable[tuple[str, RecordFinding]]) -> Iterator[tuple[str, RecordFinding]]:
        """Add the subfield that holds a link's id. A summary knows no subfields, so the source is read, once."""
        draft = self._draft
        for record_id, of_record in groupby(findings, lambda pair: pair[0]):
            record, profile = decode_source(self._workspace.sources.get(draft.version_refs[record_id].version))
            not_links = (None, self._summaries[record_id].heading_index)
            for _, finding in of_record:
                if finding.field_index in not_links or finding.field == "200":
                    yield record_id, finding
                else:
                    field = record.fields[finding.field_index or 0]
                    yield record_id, finding._replace(subfield=link_subfield(field, profile))

    def _duplicates(self) -> Findings:
        draft = self._draft
        finder = DuplicateFinder(
            self._summaries,
            lambda record_id: draft.analysis(record_id).name_keys,
            {(made.subject, made.object): made.verdict == "accepted" for made in self._workspace.duplicate_decisions},
            self.hidden_names,
        )
        graded = validator_for(self._workspace.build_config).graded
        return [(record_id, graded(finding)) for record_id, finding in finder.findings(self.similar_pairs)]

    def _on_outside_links(self) -> Findings:
        workspace = self._workspace
        graded = validator_for(workspace.build_config).graded
        findings = workspace.accepted.findings(self._summaries, self._draft.link_graph.resolved_links)
        return [(record_id, graded(finding)) for record_id, finding in findings]

    def _similar_pairs(self) -> list[SimilarPair]:
        """Compare the names in the blocks that have changed, and take the other pairs from the previous release."""
        draft = self._draft
        if not self._workspace.previous:
            records = self._named_records(draft.version_refs)
            return self._compare(gather_blocks(records, shared_blocks(records)))
        changed = draft.version_refs.items() ^ self._workspace.held.items()
        blocks = {
            block for _, held in changed for block in self._workspace.analyses[held.digest].name_keys.blocks.split()
        }
        records = self._named_records(
            record_id
            for record_id, held in draft.version_refs.items()
            if not blocks.isdisjoint(self._workspace.analyses[held.digest].name_keys.blocks.split())
        )
        kept = [pair for pair in read_similar_pairs(self._workspace.previous) if pair.block not in blocks]
        return kept + self._compare(gather_blocks(records, blocks & shared_blocks(records)))

    def _compare(self, blocks: list[Block]) -> list[SimilarPair]:
        return [pair for pairs in self._workspace.pool.map(compare_blocks, blocks, _BLOCK_BATCH_SIZE) for pair in pairs]

    def _named_records(self, ids: Iterable[str]) -> dict[str, NamedRecord]:
        records = {}
        for record_id in ids:
            if takes_part(self._summaries[record_id]):
                analysis = self._draft.analysis(record_id)
                records[record_id] = NamedRecord(analysis.summary.label or "", analysis.variants, analysis.name_keys)
        return records
