"""Maps and checks each source record on its own. The result holds while the record and the build config do."""

from collections.abc import Iterable
from pathlib import Path

import msgspec

from kald.mapping.periods import dated_links, stated_years
from kald.mapping.profiles import heading_field, profile_named, record_id, to_authority
from kald.mapping.rdf.iris import site_key
from kald.model.authority import Authority, Heading, Link
from kald.model.finding import RecordFinding
from kald.model.folding import folded_name
from kald.model.record import Record
from kald.model.summary import LinkSummary, RecordSummary
from kald.names.duplicate_keys import name_keys
from kald.shapes import Validator
from kald.shapes.privacy import hidden_names
from kald.storage.build_config import BuildConfig
from kald.storage.source_records import Sources, decode_source
from kald.storage.stored_forms import Analysis

_NO_HEADING = Heading("")
_validators: dict[str, Validator] = {}

encode_authority = msgspec.msgpack.Encoder().encode
decode_authority = msgspec.msgpack.Decoder(Authority).decode


def validator_for(build_config: BuildConfig) -> Validator:
    key = repr((build_config.engine, build_config.severities, build_config.options))
    if key not in _validators:
        _validators[key] = Validator(build_config.engine, build_config.severities, build_config.options)
    return _validators[key]


class Analyses(dict[bytes, Analysis]):
    """The analyses that are known, by the digest of their source.

    Those made in this run also wait in a spool, encoded and with their authorities, so that no record is mapped twice.
    """

    def __init__(self, stored: Iterable[tuple[bytes, bytes]], scratch: Path | None) -> None:
        super().__init__((digest, Analysis.decode(encoded)) for digest, encoded in stored)
        self._spool = Sources(None, scratch)
        self._spooled: dict[bytes, int] = {}
        """The number of each analysis in the spool. Its authority has the next."""

    def add(self, digest: bytes, analysis: bytes, authority: bytes) -> None:
        self[digest] = Analysis.decode(analysis)
        self._spooled[digest] = self._spool.add(analysis)
        self._spool.add(authority)

    def encoded(self, digest: bytes) -> bytes:
        return self._spool.get(self._spooled[digest]) if digest in self._spooled else self[digest].encode()

    def authority(self, digest: bytes) -> bytes | None:
        """Return a source's authority for `decode_authority`, if it was mapped in this run."""
        return self._spool.get(self._spooled[digest] + 1) if digest in self._spooled else None

    def close(self) -> None:
        self._spool.close()


def analyse(build_config: BuildConfig, sources: list[bytes]) -> list[tuple[bytes, bytes]]:
    """Map and check a batch of sources. Return the encoded analysis and the encoded authority of each."""
    records = list(map(decode_source, sources))
    mapped = [(record, to_authority(record, profile, build_config.options)) for record, profile in records]
    findings = validator_for(build_config).records(mapped)
    return [
        (_analysis(record, authority, found).encode(), encode_authority(authority))
        for (record, authority), found in zip(mapped, findings, strict=True)
    ]


def _analysis(record: Record, authority: Authority, findings: list[RecordFinding]) -> Analysis:
    id_tag, id_index = _id_field(record, authority)
    heading = authority.heading or _NO_HEADING
    variants = tuple([variant.heading.label for variant in authority.variants])
    return Analysis(
        summary=_summarize(record, authority),
        variants=variants,
        findings=tuple(findings),
        unmapped=authority.unmapped,
        id_tag=id_tag,
        id_index=id_index,
        name_keys=name_keys(heading.label, variants, authority.countries, (*authority.cities, *heading.cities)),
        hidden_names=hidden_names(authority),
    )


def ids_in(record: Record, profile: str) -> list[str]:
    """List every id in a faulty record: when the mark between two records is lost, it has both."""
    found = (record_id(Record([field], record.leader), profile) for field in record.fields)
    return [stated for stated in found if stated]


def _id_field(record: Record, authority: Authority) -> tuple[str, int | None]:
    tag = profile_named(authority.profile).id_tag
    return tag, next((index for index, field in enumerate(record.fields) if field.tag == tag), None)


def _summarize(record: Record, authority: Authority) -> RecordSummary:
    heading = authority.heading or _NO_HEADING
    index = heading_field(record, authority.profile)
    dated = dated_links(authority)
    return RecordSummary(
        id=authority.id or "",
        label=heading.label or None,
        language=heading.language,
        kind=heading.kind,
        status="deprecated" if authority.withdrawn else "current",
        record_type=authority.record_type,
        links=tuple([_summarize_link(record, link, at in dated) for at, link in enumerate(authority.links)]),
        heading_tag="210" if index is None else record.fields[index].tag,
        heading_index=index,
        keys=authority.keys,
        skip_duplicate_check=authority.skip_duplicate_check,
        institution_code=authority.institution_code,
        years=stated_years(authority),
        heading_key=folded_name(heading.label),
        sites=tuple([site_key(website.address) for website in authority.websites if website.is_own]),
    )


def _summarize_link(record: Record, link: Link, dated: bool) -> LinkSummary:
    # The heading of another authority file must not find a namesake in this one.
    heading = link.heading if link.heading and not link.match else _NO_HEADING
    return LinkSummary(
        relation=link.relation,
        target=link.target,
        label=heading.label or None,
        language=heading.language,
        hidden=link.hidden,
        tag=record.fields[link.field_index].tag,
        field_index=link.field_index,
        target_is_key=link.target_is_key,
        dated=dated,
        kind=heading.kind,
        outside=link.target is None and bool(link.identifiers or link.match),
    )
