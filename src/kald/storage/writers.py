"""Writes the databases of a release that is being built."""

import shutil
import sqlite3
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any, NamedTuple

from kald.mapping.rdf.document import AGENT_CLASS
from kald.mapping.rdf.shared_nodes import SCHEME_TRIPLE_COUNT
from kald.model.authority import AUTHORITY_RECORD
from kald.model.duplicates import SimilarPair
from kald.model.progress import Progress
from kald.storage.findings import StoredFinding, write_findings
from kald.storage.release import CATALOGUE, RECORDS, ROW_COLUMNS, RecordRow
from kald.storage.similar_pairs import write_similar_pairs
from kald.storage.stored_forms import Contents, stored_works


class BuildColumns(NamedTuple):
    """The columns of `records` that follow those of a `RecordRow`; records.sql describes them."""

    jurisdiction: str | None
    concepts: str
    triple_count: int
    fingerprint: bytes
    digest: bytes | None
    analysis: bytes | None


class ContentRow(NamedTuple):
    id: str
    changed: int
    document: bytes
    resolved_links: bytes


def _open(path: Path, previous: Path | None, schema: str) -> sqlite3.Connection:
    """Open a copy of the previous release's database, or a new one. It has no journal: a killed build is swept."""
    if previous:
        shutil.copyfile(previous / path.name, path)
    sql = sqlite3.connect(path)
    sql.executescript("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA cache_size = -8000")
    if not previous:
        sql.execute("PRAGMA page_size = 16384")
        sql.executescript(Path(__file__).with_name(schema).read_text(encoding="utf-8"))
    return sql


def _insert(table: str, columns: str) -> str:
    marks = ", ".join("?" for _ in columns.split(","))
    return f"INSERT INTO {table} ({columns}) VALUES ({marks})"


class RecordsWriter:
    """Writes records.sqlite in `folder`, starting from the one in `previous`."""

    def __init__(self, folder: Path, previous: Path | None) -> None:
        self._sql = _open(folder / RECORDS, previous, "records.sql")

    def close(self) -> None:
        self._sql.close()

    def delete(self, record_id: str) -> None:
        for table in ("records", "contents", "browse_entries"):
            self._sql.execute(f"DELETE FROM {table} WHERE id = ?", (record_id,))

    def insert(
        self,
        records: Iterable[tuple[RecordRow, BuildColumns]],
        contents: Iterable[ContentRow],
        browse_entries: Iterable[tuple[str, bytes, str, str, bool]],
    ) -> None:
        columns = ", ".join((ROW_COLUMNS, *BuildColumns._fields))
        self._sql.executemany(_insert("records", columns), (row + more for row, more in records))
        self._sql.executemany(_insert("contents", ", ".join(ContentRow._fields)), contents)
        self._sql.executemany(_insert("browse_entries", "id, sort_key, label, language, is_variant"), browse_entries)

    def finish(self, findings: Iterable[StoredFinding], similar_pairs: Sequence[SimilarPair]) -> None:
        self._sql.execute("CREATE INDEX IF NOT EXISTS browse_entries_in_order ON browse_entries (sort_key)")
        write_findings(self._sql, findings)
        write_similar_pairs(self._sql, similar_pairs)
        self._sql.commit()

    def census(self) -> dict[str, Any]:
        """Count the records, the uses of concepts and the findings, for the manifest."""
        counts = dict.fromkeys(("current", "deprecated", "stub", *AGENT_CLASS.values(), "triples"), 0)
        uses: Counter[str] = Counter()
        jurisdictions = set()
        columns = "status, record_type, kind, concepts, jurisdiction"
        for status, record_type, kind, concepts, jurisdiction, records, triples in self._sql.execute(
            f"SELECT {columns}, count(*), sum(triple_count) FROM records GROUP BY {columns}"
        ):
            counts[status] += records
            counts["triples"] += triples
            if jurisdiction:
                jurisdictions.add(jurisdiction)
            if status == "current":
                counts[AGENT_CLASS[kind]] += records if record_type == AUTHORITY_RECORD else 0
                for path in concepts.split():
                    uses[path] += records
        counts["triples"] += SCHEME_TRIPLE_COUNT + 2 * len(jurisdictions)  # the type and the label of each
        findings = self._sql.execute("SELECT rule, count(*) FROM findings GROUP BY rule")
        return {"counts": counts, "uses": uses, "jurisdictions": sorted(jurisdictions), "findings": dict(findings)}


def built_documents(folder: Path, ids: Iterable[str]) -> Iterator[bytes]:
    """Yield the deflated documents of these records, from a release that the ledger does not name yet."""
    with closing(sqlite3.connect(folder / RECORDS)) as sql:
        for record_id in ids:
            yield sql.execute("SELECT document FROM contents WHERE id = ?", (record_id,)).fetchone()[0]


class WorksWriter:
    """Writes catalogue.sqlite in `folder`, starting from the one in `previous`."""

    def __init__(self, folder: Path, previous: Path | None) -> None:
        self._sql = _open(folder / CATALOGUE, previous, "works.sql")

    def close(self) -> None:
        self._sql.close()

    def delete(self, keys: list[str]) -> None:
        self._sql.executemany("DELETE FROM work_words WHERE rowid = (SELECT rowid FROM works WHERE id = ?)", zip(keys))
        self._sql.executemany("DELETE FROM works WHERE id = ?", zip(keys))
        self._sql.executemany("DELETE FROM credits WHERE work = ?", zip(keys))

    def insert(
        self,
        work: tuple[str, bool, int, bytes, bytes],
        credits: Iterable[tuple[Any, ...]],
        year: int | None = None,
        words: str = "",
    ) -> None:
        row = self._sql.execute(_insert("works", "id, withdrawn, triple_count, document, triples, year"), (*work, year))
        self._sql.execute(_insert("work_words", "rowid, words"), (row.lastrowid, words))
        self._sql.executemany(_insert("credits", "authority, is_subject, work, year, udc, ddc, bbk"), credits)

    def finish(self) -> dict[str, int]:
        """Commit, and count the `works`, the `withdrawn` works and the `triples`."""
        self._sql.execute("CREATE INDEX IF NOT EXISTS credits_of_work ON credits (work)")
        self._sql.commit()
        totals = "SELECT total(NOT withdrawn), total(withdrawn), total(triple_count) FROM works"
        works, withdrawn, triples = map(int, self._sql.execute(totals).fetchone())
        return {"works": works, "withdrawn": withdrawn, "triples": triples}

    def contents(self, progress: Progress) -> Contents:
        return stored_works(self._sql, progress)
