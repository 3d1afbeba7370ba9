"""Writes the index of a release, whole or as changes to the index of the release before."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import orjson
import tantivy

from kald.model.hard_links import share_file
from kald.names.keys import id_key
from kald.names.results import FACETS

_HEAP_BYTES = 64_000_000
"""Holds some 45,000 records. Each time it is full the index gets another segment, which every search must visit."""
_STORE_SETTINGS = {"docstore_compression": "none", "docstore_blocksize": 2048}
"""A page of hits reads scattered entries. With the default, each costs the decompression of 16 kB."""


def _schema() -> tantivy.Schema:
    """Describe the fields of a document.

    | field | holds |
    |---|---|
    | `rank`, `filing` | the record's place in the usual order, and in the alphabet |
    | `filing_start` | the beginning of `filing`, as a number |
    | `changed` | the number of the release that last changed it |
    | each facet, `city_number` | its values, and a number for each city, by which cities are counted |
    | `keys` | the terms of `keys.py` |
    | `words` | the stems of its names, cities and superiors |
    | `heading` | the stems of its heading |
    | `notes` | `words` and the stems of its notes; empty if it has no notes |
    | `forms`, `first` | each word of each name, and the first word of each, as written and by short beginnings |
    | `entry` | its `Entry`, which is stored and not searched |
    """
    schema = tantivy.SchemaBuilder()
    for field in ("rank", "filing_start", "changed", "city_number"):
        schema.add_unsigned_field(field, fast=True)
    for field in ("keys", "words", "heading", "notes", "forms", "first"):
        schema.add_text_field(field, tokenizer_name="whitespace", index_option="basic")
    for field in FACETS:
        schema.add_text_field(field, fast=field != "city", tokenizer_name="raw", index_option="basic")
    schema.add_text_field("filing", fast=True, tokenizer_name="nothing", index_option="basic")
    schema.add_text_field("entry", stored=True, tokenizer_name="nothing", index_option="basic")
    return schema.build()


def clone(source: Path, target: Path) -> None:
    """Copy an index. Segments never change, so they are shared; only the lists of them are copied."""
    for file in source.iterdir():
        if file.suffix == ".json":
            shutil.copyfile(file, target / file.name)
        elif file.suffix != ".lock":
            share_file(file, target / file.name)


def _create(path: Path) -> None:
    tantivy.Index(_schema(), str(path))
    # The bindings have no argument for these settings, but tantivy takes them from the index's own description.
    description = orjson.loads((path / "meta.json").read_bytes())
    description["index_settings"] |= _STORE_SETTINGS
    (path / "meta.json").write_bytes(orjson.dumps(description))


@contextmanager
def _as_os_errors() -> Iterator[None]:
    """Raise OSError for tantivy's failures. It reports all of them, a full disk too, as ValueError."""
    try:
        yield
    except ValueError as error:
        raise OSError(f"the name index: {error}") from None


class IndexBuilder:
    """Writes an index in `path`, starting from the one in `previous`."""

    def __init__(self, path: Path, previous: Path | None = None) -> None:
        path.mkdir(parents=True, exist_ok=True)
        with _as_os_errors():
            if previous is not None:
                clone(previous, path)
            elif not tantivy.Index.exists(str(path)):
                _create(path)
            self._index = tantivy.Index.open(str(path))
            self._index.config_reader("manual")
            # The bindings cannot keep text without indexing it, so its tokenizer finds no word.
            no_words = tantivy.TextAnalyzerBuilder(tantivy.Tokenizer.regex(r"\A\x00")).build()
            self._index.register_tokenizer("nothing", no_words)
            self._index.register_fast_field_tokenizer(
                "nothing", tantivy.TextAnalyzerBuilder(tantivy.Tokenizer.raw()).build()
            )
            self._writer = self._index.writer(_HEAP_BYTES, num_threads=1)

    def add(self, prepared: bytes, changed: int = 0) -> None:
        """Add a document from `prepare`. `changed` is the number of the release that last changed the record."""
        members = prepared.decode().removeprefix("{")
        with _as_os_errors():
            self._writer.add_json(f'{{"changed":{changed},{members}')

    def remove(self, id: str) -> None:
        self._writer.delete_documents_by_term("keys", id_key(id))

    def finish(self) -> None:
        with _as_os_errors():
            self._writer.commit()
            self._writer.wait_merging_threads()
