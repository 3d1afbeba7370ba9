"""Encodes source records as the ledger keeps them, and spools those that it does not hold yet."""

import tempfile
from array import array
from hashlib import blake2b
from pathlib import Path

import msgspec
import orjson

from kald.mapping.profiles import profile_named
from kald.model.record import Field, Record
from kald.storage.ledger import Ledger

_LEADER_LENGTH = 24


class _Stored(msgspec.Struct):
    profile: str
    leader: str | None
    mfn: int | None
    fields: list[Field]


_decode_stored = msgspec.json.Decoder(_Stored).decode


def encode_source(record: Record, profile: str) -> bytes:
    """Encode a record without what says only how its file was saved, so that saving anew makes no new version."""
    dialect = profile_named(profile)
    leader, fields = record.leader, record.fields
    if leader and dialect.family == "irbis":
        leader = None
        fields = [field._replace(indicators=field.indicators.strip()) for field in fields]
    elif leader and len(leader) == _LEADER_LENGTH:
        leader = _neutral_leader(leader, is_marc21=dialect.family == "marc21")
    # Where no link uses the MFN, it changes whenever the database is reorganised, and means nothing.
    mfn = record.mfn if dialect.links_by_mfn else None
    return orjson.dumps({"profile": profile, "leader": leader, "mfn": mfn, "fields": list(map(tuple, fields))})


def _neutral_leader(leader: str, *, is_marc21: bool) -> str:
    """Zero the lengths in a leader. In MARC 21, also mark the record as Unicode."""
    status_and_type, levels = leader[5:9], leader[17:20]
    coding = "a" if is_marc21 else leader[9]
    entry_map = "4500" if is_marc21 else "450 "
    return f"00000{status_and_type}{coding}2200000{levels}{entry_map}"


def decode_source(source: bytes) -> tuple[Record, str]:
    stored = _decode_stored(source)
    return Record(stored.fields, stored.leader, stored.mfn), stored.profile


def digest_of(content: bytes) -> bytes:
    return blake2b(content, digest_size=16).digest()


class Sources:
    """Gives each version of a source record by its number. New ones wait in a file that vanishes with the process."""

    def __init__(self, ledger: Ledger | None, folder: Path | None = None) -> None:
        self._ledger = ledger
        self._first = ledger.next_version() if ledger else 1
        self._spool = tempfile.TemporaryFile(dir=folder)  # noqa: SIM115
        self._ends = array("q", [0])
        self._reading = False

    def add(self, source: bytes) -> int:
        if self._reading:
            self._spool.seek(self._ends[-1])
            self._reading = False
        self._spool.write(source)
        self._ends.append(self._ends[-1] + len(source))
        return self._first + len(self._ends) - 2

    def is_new(self, version: int) -> bool:
        return version >= self._first

    def get(self, version: int) -> bytes:
        if self._ledger and not self.is_new(version):
            return self._ledger.source(version)
        start, end = self._ends[version - self._first : version - self._first + 2]
        self._reading = True
        self._spool.seek(start)
        return bytes(self._spool.read(end - start))

    def close(self) -> None:
        self._spool.close()
