"""Writes rendered records into a release's record database and its name index."""

from collections.abc import Iterable
from pathlib import Path

from kald.build.change_set import ChangeSet
from kald.build.draft import Draft
from kald.build.rendering import Rendering
from kald.names import IndexBuilder
from kald.storage.ledger import NewChange
from kald.storage.release import RecordRow
from kald.storage.writers import BuildColumns, ContentRow, RecordsWriter


class RecordFiles:
    """Starts from the previous release's files, if the draft can reuse them."""

    def __init__(self, draft: Draft, change_set: ChangeSet, folder: Path) -> None:
        self._change_set, self._draft = change_set, draft
        self._workspace = draft.workspace
        previous = self._workspace.previous
        self._names = IndexBuilder(folder / "names", previous.folder / "names" if previous else None)
        self.database = RecordsWriter(folder, previous.folder if previous else None)
        self.changes: list[NewChange] = []
        """The feed's activities, in the order of the ids."""

    def add(self, renderings: Iterable[Rendering]) -> None:
        records, contents, browse_entries = [], [], []
        for rendering in renderings:
            record_id = rendering.id
            if self._workspace.previous:
                self._names.remove(record_id)
                self.database.delete(record_id)
            row = self._row(rendering)
            self._names.add(rendering.names, row.changed)
            records.append((row, self._build_columns(rendering)))
            contents.append(ContentRow(record_id, row.changed, rendering.document, rendering.resolved_links))
            browse_entries += [(record_id, *entry) for entry in rendering.browse_entries]
        self.database.insert(records, contents, browse_entries)

    def finish(self) -> None:
        self._names.finish()
        self.database.finish(self._draft.published_findings(), self._draft.cross_checks.similar_pairs)

    def close(self) -> None:
        self.database.close()

    def _row(self, rendering: Rendering) -> RecordRow:
        """Make the record's row, and note its activity in the feed if its document is news."""
        summary = self._draft.link_graph.summaries[rendering.id]
        version_ref = self._draft.version_refs.get(rendering.id)
        activity, changed = self._change_set.change(rendering.id, summary.status, rendering.document_digest)
        if activity:
            self.changes.append((rendering.id, activity, summary.status, rendering.document_digest))
        return RecordRow(
            id=rendering.id,
            label=summary.label,
            language=summary.language,
            kind=summary.kind,
            status=summary.status,
            record_type=summary.record_type,
            changed=changed,
            version=version_ref.version if version_ref else None,
            institution_code=summary.institution_code,
        )

    def _build_columns(self, rendering: Rendering) -> BuildColumns:
        version_ref = self._draft.version_refs.get(rendering.id)
        return BuildColumns(
            jurisdiction=rendering.jurisdiction,
            concepts=f" {rendering.concepts} ",
            triple_count=rendering.triple_count,
            fingerprint=self._change_set.stale[rendering.id],
            digest=version_ref.digest if version_ref else None,
            analysis=self._workspace.analyses.encoded(version_ref.digest) if version_ref else None,
        )
