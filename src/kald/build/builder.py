"""Writes a release's folder. The folder counts for nothing until the ledger names it."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from datetime import datetime
from pathlib import Path
from typing import Any

import orjson

from kald.alignment.dumps import link_dumps
from kald.build.change_set import ChangeSet
from kald.build.draft import Draft
from kald.build.dumps import DumpFacts, DumpWriter, write_gzip, write_plain, write_sha256sums
from kald.build.process_pool import BATCH
from kald.build.record_files import RecordFiles
from kald.build.rendering import RenderedSegment, SegmentJob, ntriples_lines, render_segments
from kald.build.segments import MEAN_SEGMENT_SIZE, PreviousSegments, Segment, SegmentIndex, segments_of, write_index
from kald.build.shared_triples import jurisdiction_triples, vocabulary_ntriples
from kald.build.store import StoreBuilder
from kald.build.works.builder import WorkBuilder
from kald.mapping.rdf.vocabulary import vocabulary
from kald.model.hard_links import share_file
from kald.model.translation import Translator
from kald.storage.build_config import builder_digest
from kald.storage.ledger import NewChange, iso_time
from kald.storage.records import stored_documents
from kald.storage.release import MANIFEST
from kald.storage.writers import built_documents

tr = Translator(__name__)

# Above this share of the records, loading the store whole is quicker than patching it; but never for a handful.
_MAX_PATCHED_SHARE = 0.1
_ALWAYS_PATCHED = 50
_MAX_PATCHED = 30_000  # the triples of a patch are held in memory
_RECORD_DUMP = "kald"
_VOCABULARY_DUMP = "vocab.nt.gz"


class Builder:
    def __init__(self, draft: Draft, change_set: ChangeSet, folder: Path, published: datetime) -> None:
        self._workspace = draft.workspace
        self._now = iso_time(published)
        self._change_set, self._draft, self._folder = change_set, draft, folder
        self._config, self._previous = self._workspace.build_config, self._workspace.previous
        self._dump_folder = folder / "dumps"
        self._works = WorkBuilder(draft.workspace, folder)
        self._patched = self._previous if self._few_changed() else None
        """The release whose store is cloned and patched; None if the store is loaded whole."""
        self.changes: list[NewChange] = []
        self.manifest: dict[str, Any] = {
            "builder": builder_digest(),
            "build_config": self._config.digest(),
            "settings": self._config.rule_settings(),
            "former_base_uris": self._config.former_base_uris,
        }

    def _few_changed(self) -> bool:
        changed = len(self._change_set.stale) + len(self._works.replaced)
        total = len(self._change_set.ids) + self._works.earlier
        return changed <= _ALWAYS_PATCHED or changed <= min(_MAX_PATCHED_SHARE * total, _MAX_PATCHED)

    def build(self, meanwhile: Callable[[], None]) -> None:
        """Write every file. `meanwhile` is called once the records are written, while the store is being finished."""
        draft = self._draft
        self._dump_folder.mkdir()
        earlier_store = self._patched.store_path if self._patched else None
        with StoreBuilder(self._folder / "store", earlier_store, self._workspace.pool.size) as store:
            dumps = self._write_vocabulary(store) | self._write_records(store)
            if self._patched:
                self._patch(store)
            self._works.build(store, patching=self._patched is not None)
            self._workspace.progress.stage(tr("Finishing the store"))
            finishing = store.finish()
            meanwhile()
            linked = self._workspace.accepted.of_current(draft.link_graph.summaries)
            dumps |= write_plain(self._dump_folder, link_dumps(self._config.base_uri, linked).items())
            finishing.result()
        self.manifest |= self._works.manifest
        self.manifest["dumps"] = dict(sorted((dumps | self._works.dumps).items()))
        write_sha256sums(self._dump_folder, self.manifest["dumps"])
        (self._folder / MANIFEST).write_bytes(orjson.dumps(self.manifest, option=orjson.OPT_INDENT_2))
        _sync(self._folder)

    def _write_vocabulary(self, store: StoreBuilder) -> DumpFacts:
        path = self._dump_folder / _VOCABULARY_DUMP
        if self._patched:
            share_file(self._patched.folder / "dumps" / _VOCABULARY_DUMP, path)
            dump = self._patched.dumps[_VOCABULARY_DUMP]
            return {dump.name: (dump.size, dump.sha256)}
        ntriples = vocabulary_ntriples(self._config.base_uri)
        store.write(ntriples)
        return write_gzip(path, ntriples)

    def _write_records(self, store: StoreBuilder) -> DumpFacts:
        """Write the record database, the name index and the dumps in one pass, and feed a store loaded whole."""
        draft, base_uri = self._draft, self._config.base_uri
        self._workspace.progress.stage(tr("Writing records"), len(self._change_set.stale))
        index: SegmentIndex = {}
        with (
            closing(RecordFiles(draft, self._change_set, self._folder)) as files,
            DumpWriter(self._dump_folder, _RECORD_DUMP, vocabulary(base_uri)) as dumps,
        ):
            for segment, (renderings, pieces) in self._rendered_segments():
                files.add(renderings)
                index[segment.key] = dumps.write(pieces)
                if not self._patched:
                    store.write(pieces["nt"].content())
                self._workspace.progress.advance(len(renderings))
            self._workspace.pool.close()
            files.finish()
            self.changes = files.changes
            self.manifest |= files.database.census()
            write_index(self._folder, index)
            shared_ntriples, shared_turtle = jurisdiction_triples(base_uri, self.manifest["jurisdictions"])
            if not self._patched:
                store.write(shared_ntriples)
            return dumps.finish(shared_ntriples, shared_turtle)

    def _rendered_segments(self) -> Iterator[tuple[Segment, RenderedSegment]]:
        """Yield every segment in order: copied from the previous dumps if it is unchanged, else rendered."""
        stale = self._change_set.stale.keys()
        segments = list(segments_of(self._change_set.ids))
        with PreviousSegments(self._previous.folder if self._previous else None, _RECORD_DUMP) as previous:
            unchanged = {segment.key for segment in segments if segment in previous and stale.isdisjoint(segment.ids)}
            jobs = (self._segment_job(segment) for segment in segments if segment.key not in unchanged)
            rendered = self._workspace.pool.map(render_segments, jobs, batch_size=BATCH // MEAN_SEGMENT_SIZE)
            for segment in segments:
                if segment.key in unchanged:
                    yield segment, RenderedSegment([], previous.pieces(segment))
                else:
                    yield segment, next(rendered)

    def _segment_job(self, segment: Segment) -> SegmentJob:
        stale = self._change_set.stale
        stored = stored_documents(self._previous, segment.ids) if self._previous else {}
        return [
            self._change_set.render_job(record_id, self._now) if record_id in stale else stored[record_id]
            for record_id in segment.ids
        ]

    def _patch(self, store: StoreBuilder) -> None:
        """Replace the triples of the stale records and works, and of the jurisdictions that records share."""
        assert self._patched
        stale = list(self._change_set.stale)
        before = self._lines(stored_documents(self._patched, stale).values(), self._patched.jurisdictions())
        before.update(self._works.former_triples())
        after = self._lines(built_documents(self._folder, stale), self.manifest["jurisdictions"])
        store.patch(before, after)

    def _lines(self, stored: Iterable[bytes], jurisdictions: list[str]) -> set[bytes]:
        shared_ntriples, _ = jurisdiction_triples(self._config.base_uri, jurisdictions)
        lines = set(shared_ntriples.split(b"\n"))
        for document in stored:
            lines.update(ntriples_lines(self._config, document))
        return lines


def _sync(folder: Path) -> None:
    """Flush a folder to the disk: the ledger must not name files that a power cut could still lose."""
    for path in (*folder.rglob("*"), folder, folder.parent):
        # Windows cannot sync a folder, and a file shared with an earlier release was synced with that one.
        if (os.name == "nt") if path.is_dir() else path.stat().st_nlink > 1:
            continue
        descriptor = os.open(path, os.O_RDWR if os.name == "nt" else os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
