"""A published file of invented records or of real names, and what visitors ask of it."""

import re
from dataclasses import dataclass
from functools import partial
from importlib.resources import files
from pathlib import Path
from random import Random
from urllib.parse import quote

from benchmarks.generator import write_file
from benchmarks.processes import KALD, environment, measure
from benchmarks.ror_records import write_ror_file
from benchmarks.traffic import HOST
from kald.settings import DEFAULT_BASE_URI
from kald.storage.directory import DataDirectory, NothingPublished

BASE = f"http://{HOST}/"
JSON_LD = "application/ld+json"
ROWS = "application/sparql-results+json"
TURTLE = "text/turtle"

# Keeps wrk's list of requests within a few hundred megabytes.
_MAX_RECORDS = 100_000
_MADS = "PREFIX madsrdf: <http://www.loc.gov/mads/rdf/v1#> "


@dataclass(frozen=True)
class Heading:
    id: str
    label: str
    language: str

    @property
    def path(self) -> str:
        return f"/id/{quote(self.id, safe='')}"

    @property
    def uri(self) -> str:
        return BASE + self.path[1:]


@dataclass(frozen=True)
class Workload:
    export: Path
    data: Path
    release: Path
    triple_files: list[Path]
    triples: int
    headings: list[Heading]
    """Of current authority records, shuffled."""


def published(workdir: Path, records: int, ror_dump: Path | None = None) -> Workload:
    """Whatever an earlier run has left in `workdir` is used again."""
    folder = workdir.absolute() / f"serving-{'ror-' if ror_dump else ''}{records}"
    folder.mkdir(parents=True, exist_ok=True)
    export, directory = folder / ("export.mrc" if ror_dump else "export.txt"), DataDirectory(folder / "data")
    try:
        command = None if directory.is_ready() else ["rebuild"]
    except NothingPublished:
        write = partial(write_ror_file, ror_dump) if ror_dump else write_file
        write(export, records)
        command = ["publish", str(export), "--base-uri", BASE]
    if command:
        measure([*KALD, *command, "--data", str(directory.path)], env=environment())
    with directory.current() as release:
        rows = release.sql.execute(
            "SELECT id, label, language FROM records WHERE status = 'current' AND record_type = 'ATHRC' ORDER BY id"
        )
        headings = [Heading(*row) for row in rows]
        Random(1).shuffle(headings)
        triples = release.counts["triples"]
        return Workload(export, directory.path, release.folder, release.triple_files, triples, headings[:_MAX_RECORDS])


def names_of_record(heading: Heading) -> str:
    return (
        f"{_MADS}SELECT ?heading ?variant {{ <{heading.uri}> madsrdf:authoritativeLabel ?heading "
        f"OPTIONAL {{ <{heading.uri}> madsrdf:hasVariant/madsrdf:variantLabel ?variant }} }}"
    )


def record_with_heading(heading: Heading) -> str:
    text = heading.label.replace("\\", "\\\\").replace('"', '\\"')
    tag = f"@{heading.language}" if heading.language else ""
    return f'{_MADS}SELECT ?record {{ ?record madsrdf:authoritativeLabel "{text}"{tag} }}'


def example_queries() -> dict[str, str]:
    """Those that the query editor offers, by their titles."""
    paths = sorted((files("kald.server") / "queries").iterdir(), key=lambda path: path.name)
    texts = (path.read_text(encoding="utf-8") for path in paths if path.name.endswith(".rq"))
    return {text.splitlines()[0].lstrip("# "): text.replace(DEFAULT_BASE_URI, BASE) for text in texts}


def typed_names(headings: list[Heading]) -> dict[str, list[str]]:
    """What people type in a search box, by its kind."""
    chance = Random(2)
    typed: dict[str, list[str]] = {"the first 3 to 20 letters": [], "two inner words": [], "four words, one typo": []}
    beginnings, inner, mistyped = typed.values()
    for heading in headings[:5000]:
        words = re.findall(r"[\w'’-]+", heading.label)
        beginnings.append(heading.label[: chance.randint(3, 20)])
        if len(words) > 2:
            first = chance.randrange(1, len(words) - 1)
            inner.append(" ".join(words[first : first + 2]))
        if len(longest := max(words[:4], key=len, default="")) > 5:
            place = chance.randrange(1, len(longest) - 1)
            mistyped.append(" ".join(words[:4]).replace(longest, longest[:place] + longest[place + 1 :], 1))
    return typed
