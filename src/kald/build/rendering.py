"""Renders records: everything that a release derives from a record and its resolved links. Runs in worker processes."""

from typing import NamedTuple

import orjson
from isal import isal_zlib

from kald.build.analysis import decode_authority
from kald.build.dumps import Pieces, pieces_of
from kald.build.index_entries import BrowseRow, browse_rows, name_entry
from kald.mapping.profiles import MappingOptions, to_authority
from kald.mapping.rdf.document import Document
from kald.mapping.rdf.vocabulary import vocabulary
from kald.model.authority import Authority
from kald.model.resolved_links import ResolvedLinks
from kald.storage.build_config import BuildConfig
from kald.storage.source_records import decode_source, digest_of
from kald.storage.stored_forms import decode_resolved_links


class Dating(NamedTuple):
    """What decides a record's `dcterms:modified`: the time of the release that last changed its document."""

    now: str | None = None
    """The time of the release being built; None if nothing will be published."""
    last_digest: bytes | None = None
    last_changed: str | None = None

    def modified(self, document_digest: bytes) -> str | None:
        return self.last_changed if document_digest == self.last_digest else self.now


class RenderJob(NamedTuple):
    """A record or a stub to render. It has either `authority` or `source`."""

    id: str
    resolved_links: bytes
    dating: Dating = Dating()
    authority: bytes | None = None
    """The record as the analysis mapped it in this run, or the stub as the links to it name it."""
    source: bytes | None = None


class Rendering(NamedTuple):
    id: str
    document: bytes
    """JSON-LD with no context, deflated."""
    document_digest: bytes
    """Of the document without its `modified`."""
    resolved_links: bytes
    triple_count: int
    concepts: str
    jurisdiction: str | None
    browse_entries: list[BrowseRow]
    names: bytes


SegmentJob = list[RenderJob | bytes]
"""The records of a segment, in order. One that has not changed comes as its stored document."""


class RenderedSegment(NamedTuple):
    renderings: list[Rendering]
    """Of its changed records."""
    pieces: Pieces


class _Texts(NamedTuple):
    """A record as the dumps hold it. Nodes that records share are left out."""

    document: bytes
    ntriples: str
    turtle: str


def render_documents(build_config: BuildConfig, jobs: list[RenderJob]) -> list[bytes]:
    """Render only the JSON-LD documents, with no context."""
    records = _records(build_config, jobs)
    documents = _documents(build_config, records)
    return [_dated(documents[index], job, records[index][1])[0] for index, job in enumerate(jobs)]


def render_segments(build_config: BuildConfig, segments: list[SegmentJob]) -> list[RenderedSegment]:
    """Render the changed records of each segment, and compress the whole segment for the dumps."""
    return [_render_segment(build_config, segment) for segment in segments]


def _render_segment(build_config: BuildConfig, segment: SegmentJob) -> RenderedSegment:
    fresh = _render(build_config, [job for job in segment if isinstance(job, RenderJob)])
    fresh_texts = (texts for _, texts in fresh)
    texts = [next(fresh_texts) if isinstance(job, RenderJob) else _stored_texts(build_config, job) for job in segment]
    documents, ntriples, turtle = zip(*texts, strict=True)
    pieces = pieces_of(list(documents), "".join(ntriples).encode(), "".join(turtle).encode())
    return RenderedSegment([rendering for rendering, _ in fresh], pieces)


def ntriples_lines(build_config: BuildConfig, stored_document: bytes) -> list[bytes]:
    """Write a record's stored document as lines of N-Triples."""
    return _stored_texts(build_config, stored_document).ntriples.encode().split(b"\n")


def _stored_texts(build_config: BuildConfig, stored_document: bytes) -> _Texts:
    document = isal_zlib.decompress(stored_document)
    return _Texts(document, *vocabulary(build_config.base_uri).write(orjson.loads(document), shared=False))


def _render(build_config: BuildConfig, jobs: list[RenderJob]) -> list[tuple[Rendering, _Texts]]:
    # A step at a time for a segment is the quickest: both the step's code and the records stay in the CPU's cache.
    writer = vocabulary(build_config.base_uri)
    records = _records(build_config, jobs)
    documents = _documents(build_config, records)
    dated = [_dated(documents[index], job, records[index][1]) for index, job in enumerate(jobs)]
    triples = [writer.write(document.node, shared=False) for document in documents]
    texts = [_Texts(encoded, *written) for (encoded, _), written in zip(dated, triples, strict=True)]
    alphabet = [browse_rows(*record) for record in records]
    names = [name_entry(*record) for record in records]
    renderings = [
        Rendering(
            id=job.id,
            document=isal_zlib.compress(texts[index].document, 1),
            document_digest=dated[index][1],
            resolved_links=job.resolved_links,
            triple_count=texts[index].ntriples.count("\n"),
            concepts=" ".join(sorted(documents[index].concepts)),
            jurisdiction=documents[index].jurisdiction,
            browse_entries=alphabet[index],
            names=names[index],
        )
        for index, job in enumerate(jobs)
    ]
    return list(zip(renderings, texts, strict=True))


def _dated(document: Document, job: RenderJob, resolved: ResolvedLinks) -> tuple[bytes, bytes]:
    """Add `modified` to a record's document. Return its JSON, and the digest of all else in it. A stub is not dated."""
    undated = orjson.dumps(document.node)
    digest = digest_of(undated)
    modified = job.dating.modified(digest)
    if not modified or resolved.status == "stub":
        return undated, digest
    document.node["modified"] = modified
    return b'%b,"modified":"%b"}' % (undated[:-1], modified.encode()), digest


def _records(build_config: BuildConfig, jobs: list[RenderJob]) -> list[tuple[Authority, ResolvedLinks]]:
    return [(_authority_of(job, build_config.options), decode_resolved_links(job.resolved_links)) for job in jobs]


def _documents(build_config: BuildConfig, records: list[tuple[Authority, ResolvedLinks]]) -> list[Document]:
    return [Document(*record, build_config.base_uri, build_config.former_base_uris) for record in records]


def _authority_of(job: RenderJob, options: MappingOptions) -> Authority:
    if job.authority is not None:
        return decode_authority(job.authority)
    assert job.source is not None
    return to_authority(*decode_source(job.source), options)
