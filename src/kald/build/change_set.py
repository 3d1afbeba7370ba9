"""Finds the records of a draft that must be rendered again, and what that changes for harvesters."""

from collections.abc import Iterator
from functools import cached_property

from kald.build.analysis import encode_authority
from kald.build.linked_file import LinkedFile
from kald.build.rendering import Dating, RenderJob
from kald.model.authority import Authority, Variant
from kald.model.summary import Status
from kald.storage.ledger import Change, ChangeType, iso_time
from kald.storage.records import fingerprints
from kald.storage.source_records import digest_of
from kald.storage.stored_forms import encode_resolved_links

_UNDATED = Dating()


class ChangeSet:
    def __init__(self, draft: LinkedFile) -> None:
        self.draft = draft
        self.ids = sorted(draft.link_graph.summaries)
        """Of every record and stub."""
        self.stale: dict[str, bytes] = {}
        """The records that the previous release's files cannot supply, in the order of their ids.

        Each has its fingerprint: a digest of all that its rendering depends on.
        """
        known = fingerprints(draft.workspace.previous) if draft.workspace.previous else {}
        for record_id in self.ids:
            resolved = encode_resolved_links(draft.link_graph.resolved_links(record_id))
            fingerprint = digest_of(self._source_digest(record_id) + resolved)
            if fingerprint != known.get(record_id):
                self.stale[record_id] = fingerprint

    def _source_digest(self, record_id: str) -> bytes:
        """Identify the record's source or, for a stub, the links that give it its headings."""
        version_refs = self.draft.version_refs
        if version_ref := version_refs.get(record_id):
            return version_ref.digest
        mentions = self.draft.link_graph.mentions[record_id]
        return b"".join(b"%b%d" % (version_refs[holder].digest, index) for holder, index in mentions)

    def render_jobs(self) -> Iterator[RenderJob]:
        """Yield a job for each stale record."""
        return map(self.render_job, self.stale)

    def render_job(self, record_id: str, now: str | None = None) -> RenderJob:
        """Make the job for a stale record. `now` is the time of the release that is being built."""
        last = self._last_change(record_id)
        dating = Dating(now, last.digest, self._release_times[last.release]) if last else Dating(now)
        return render_job(self.draft, record_id, dating)

    @cached_property
    def _release_times(self) -> dict[int, str]:
        assert self.draft.workspace.ledger
        return {row.number: iso_time(row.published) for row in self.draft.workspace.ledger.release_rows()}

    def _last_change(self, record_id: str) -> Change | None:
        ledger, release_row = self.draft.workspace.ledger, self.draft.workspace.release_row
        return ledger.last_change(record_id, release_row.number) if ledger and release_row else None

    def change(self, record_id: str, status: Status, document_digest: bytes) -> tuple[ChangeType | None, int]:
        """Return the feed's activity for this document, if it is news, and the release that last changed the record."""
        release_row = self.draft.workspace.release_row
        if not release_row:
            return "Add", 1
        last = self._last_change(record_id)
        if last and last.digest == document_digest:
            return None, last.release
        if status == "deprecated" and (not last or last.status != "deprecated"):
            return "Deprecate", release_row.number + 1
        return ("Update" if last else "Create"), release_row.number + 1


def render_job(draft: LinkedFile, record_id: str, dating: Dating = _UNDATED) -> RenderJob:
    """Gather what a worker needs to render a record or a stub of the draft."""
    resolved_links = encode_resolved_links(draft.link_graph.resolved_links(record_id))
    version_ref = draft.version_refs.get(record_id)
    if version_ref is None:
        return RenderJob(record_id, resolved_links, dating, authority=encode_authority(_stub(draft, record_id)))
    if authority := draft.workspace.analyses.authority(version_ref.digest):
        return RenderJob(record_id, resolved_links, dating, authority=authority)
    return RenderJob(record_id, resolved_links, dating, source=draft.workspace.sources.get(version_ref.version))


def _stub(draft: LinkedFile, record_id: str) -> Authority:
    """Make a stub's authority from the headings in the links that name it."""
    mentions = draft.link_graph.mentions[record_id]
    links = [draft.workspace.authority(draft.version_refs[holder]).links[index] for holder, index in mentions]
    variants = [Variant(link.heading, hidden=link.hidden) for link in links[1:] if link.heading]
    return Authority(record_id, links[0].heading if links else None, "", variants=variants)
