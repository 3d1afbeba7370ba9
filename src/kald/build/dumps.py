"""Writes the dumps of a release. Equal records give equal bytes."""

import hashlib
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Self

from kald.build.gzip_pieces import GzipWriter, Piece, PiecePlace
from kald.build.store import StoreBuilder
from kald.mapping.rdf.vocabulary import Vocabulary
from kald.storage.stored_forms import Contents

SYNTAXES = ("jsonld", "jsonl", "nt", "ttl")

Pieces = dict[str, Piece]
"""The same records in each syntax."""
DumpFacts = dict[str, tuple[int, str]]
"""The size and SHA-256 of files, by name."""


def dump_name(stem: str, syntax: str) -> str:
    return f"{stem}.{syntax}.gz"


def pieces_of(documents: list[bytes], ntriples: bytes, turtle: bytes) -> Pieces:
    """Compress some records for each dump."""
    contents = (b",\n".join(documents), b"\n".join([*documents, b""]), ntriples, turtle)
    return dict(zip(SYNTAXES, map(Piece.of, contents), strict=True))


class DumpWriter:
    """Writes the dump `stem` in every syntax at once."""

    def __init__(self, folder: Path, stem: str, vocabulary: Vocabulary) -> None:
        with ExitStack() as stack:
            self._files = {
                syntax: stack.enter_context(GzipWriter(folder / dump_name(stem, syntax))) for syntax in SYNTAXES
            }
            self._files["jsonld"].write(Piece.of(vocabulary.json_head + b'"@graph":['))
            self._files["ttl"].write(Piece.of(vocabulary.turtle_head.encode()))
            self._stack = stack.pop_all()
        self._separator, self._comma = Piece.of(b"\n"), Piece.of(b",\n")

    def write(self, pieces: Pieces) -> dict[str, PiecePlace]:
        self._files["jsonld"].write(self._separator)
        self._separator = self._comma
        return {syntax: self._files[syntax].write(piece) for syntax, piece in pieces.items()}

    def finish(self, shared_ntriples: bytes = b"", shared_turtle: bytes = b"") -> DumpFacts:
        """End the dumps with the triples that belong to no one record."""
        self._files["jsonld"].write(Piece.of(b"\n]}\n"))
        self._files["nt"].write(Piece.of(shared_ntriples))
        self._files["ttl"].write(Piece.of(shared_turtle))
        return {file.path.name: file.finish() for file in self._files.values()}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()


def write_dumps(
    folder: Path, stem: str, vocabulary: Vocabulary, contents: Contents, store: StoreBuilder | None = None
) -> DumpFacts:
    """Write stored renderings as the dump `stem`, and their N-Triples to `store` as well."""
    with DumpWriter(folder, stem, vocabulary) as writer:
        for documents, ntriples, turtle in contents:
            writer.write(pieces_of(documents, ntriples, turtle))
            if store:
                store.write(ntriples)
        return writer.finish()


def write_gzip(path: Path, content: bytes) -> DumpFacts:
    with GzipWriter(path) as file:
        file.write(Piece.of(content))
        return {path.name: file.finish()}


def write_plain(folder: Path, files: Iterable[tuple[str, bytes]]) -> DumpFacts:
    facts = {}
    for name, content in files:
        (folder / name).write_bytes(content)
        facts[name] = (len(content), hashlib.sha256(content).hexdigest())
    return facts


def write_sha256sums(folder: Path, dumps: Mapping[str, tuple[int, str]]) -> None:
    lines = [f"{sha256}  {name}\n" for name, (_, sha256) in sorted(dumps.items())]
    (folder / "SHA256SUMS").write_bytes("".join(lines).encode())
