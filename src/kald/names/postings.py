"""Asks the index on disk, in ways whose answers do not depend on how it was built.

tantivy's own statistics count deleted records, and its ties follow the order of indexing, so neither is used.
"""

import shutil
import tempfile
import weakref
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any, Literal

import tantivy
from tantivy import FieldType, Occur, Query

from kald.model.errors import DataError, InputError
from kald.model.translation import Translator
from kald.names.builder import clone
from kald.names.entries import Entry
from kald.names.keys import acronym_key, city_number
from kald.names.results import FACETS, Facets
from kald.names.spelling import Speller
from kald.names.terms import MAX_SHORT_PREFIX

tr = Translator(__name__)

Filters = Mapping[str, Sequence[str]]
OrderField = Literal["rank", "filing"]

_SHOWN_FACET_VALUES = 20
_FETCHED_FACET_VALUES = 2 * _SHOWN_FACET_VALUES
_COUNTED_FIELDS = [facet if facet != "city" else "city_number" for facet in FACETS]
_MAX_FACET_VALUES = 60_000
"""tantivy refuses to count more than 65,000 values at once."""
_MAX_SEPARATE_TERMS = 100
"""For more terms than this, one query for the set is quicker than a query for each."""
_STREAM_BATCH_SIZE = 1000
_TIES_FETCHED = 12
"""`best` fetches this many times the records that it returns, to find where equal scores end."""


def every(queries: Sequence[Query], but: Iterable[Query] = ()) -> Query:
    """Make the query for the records that all of `queries` find and none of `but` does."""
    clauses = [(Occur.Must, query) for query in queries or [Query.all_query()]]
    clauses += [(Occur.MustNot, query) for query in but]
    return clauses[0][1] if len(clauses) == 1 else Query.boolean_query(clauses)


def either(queries: Sequence[Query]) -> Query:
    """Make the query for the records that any of `queries` finds."""
    if not queries:
        return Query.empty_query()
    return queries[0] if len(queries) == 1 else Query.boolean_query([(Occur.Should, query) for query in queries])


def facets_of(entries: Iterable[Entry]) -> Facets:
    """Do as `Postings.facets`, for records that have all been read already."""
    counters: dict[str, Counter[str]] = {facet: Counter() for facet in FACETS}
    for entry in entries:
        for facet, values in entry.facet_values().items():
            for value in values:
                counters[facet][value] += 1
    return {facet: _commonest_first(counter.items())[:_SHOWN_FACET_VALUES] for facet, counter in counters.items()}


def _commonest_first(counts: Iterable[tuple[str, int]]) -> list[tuple[str, int]]:
    return sorted(counts, key=lambda pair: (-pair[1], pair[0]))


class Postings:
    """An open index. `builder._schema` describes its fields."""

    def __init__(self, path: Path) -> None:
        try:
            index = self._open(path)
        except (OSError, ValueError) as error:
            raise DataError(
                tr("{path}: the name index cannot be opened ({error}). Run `kald rebuild`.", path=path, error=error),
            ) from error
        index.config_reader("manual")
        self._schema = index.schema
        self._searcher = index.searcher()
        self.size = self._searcher.num_docs
        ever_added = sum([count for _, count in self._searcher.terms_with_prefix("status", "")])
        self._has_deletions = ever_added != self.size
        self.frequency = lru_cache(maxsize=1 << 15)(self._frequency)
        self.speller = Speller(self._forms_beginning, self.frequency)
        self._completions = lru_cache(maxsize=1 << 12)(self._list_completions)

    def _open(self, path: Path) -> tantivy.Index:
        try:
            return tantivy.Index.open(str(path))
        except ValueError:
            if not (path / "meta.json").is_file():
                raise
        # Even a reader takes a lock file in the folder, so a read-only one is opened through a clone.
        spare = Path(tempfile.mkdtemp(prefix="kald-names-"))
        weakref.finalize(self, shutil.rmtree, spare, ignore_errors=True)
        clone(path, spare)
        return tantivy.Index.open(str(spare))

    def term(self, field: str, text: str) -> Query:
        return Query.term_query(self._schema, field, text, "basic")

    def near(self, field: str, text: str, *, as_beginning: bool = False) -> Query:
        """Make the query for the terms that are within one edit of a text, or that begin with such a text."""
        return Query.fuzzy_term_query(self._schema, field, text, 1, prefix=as_beginning)

    def with_acronym(self, letters: str) -> Query:
        """Make the query for the headings whose initials give an acronym."""
        return self._completions("keys", acronym_key(letters))

    def beginning(self, field: str, form: str) -> Query:
        """Make the query for the words of the field `forms` or `first` that begin with a form."""
        if len(form) <= MAX_SHORT_PREFIX:
            return self.term(field, f"{form}*")
        return self._completions(field, form)

    def begins_a_word(self, form: str) -> bool:
        """Tell whether some record has a word that begins with a form."""
        if not self._has_deletions:
            return bool(self._searcher.terms_with_prefix("forms", form, limit=1))
        return self.count(self.beginning("forms", form)) > 0

    def _list_completions(self, field: str, form: str) -> Query:
        forms = [found for found, _ in self._searcher.terms_with_prefix(field, form)]
        if len(forms) > _MAX_SEPARATE_TERMS:
            return Query.term_set_query(self._schema, field, forms)
        return either([self.term(field, found) for found in forms])

    def _forms_beginning(self, prefix: str) -> list[str]:
        return [form for form, _ in self._searcher.terms_with_prefix("forms", prefix) if not form.endswith("*")]

    def with_key(self, key: str) -> list[Query]:
        """Return the query for a key in a list, or an empty list if no record has the key. This is quick."""
        return [self.term("keys", key)] if self._searcher.doc_freq("keys", key) else []

    def with_key_prefix(self, prefix: str) -> list[Query]:
        """Return a query for each key that begins so, in the order of the keys."""
        found = sorted(key for key, _ in self._searcher.terms_with_prefix("keys", prefix))
        return [self.term("keys", key) for key in found]

    def changed_between(self, first: int, last: int | None = None) -> Query:
        """Make the query for the records that were last changed in one of these releases."""
        return Query.range_query(self._schema, "changed", FieldType.Unsigned, first, last)

    def restrictions(self, filters: Filters) -> list[Query]:
        """Make a query for each facet, which any of its values satisfies."""
        unknown = sorted(filters.keys() - set(FACETS))
        if unknown:
            facets = ", ".join(FACETS)
            raise InputError(
                tr("There is no facet {unknown!r}. The facets are: {facets}.", unknown=unknown[0], facets=facets)
            )
        return [either([self.term(facet, value) for value in values]) for facet, values in filters.items() if values]

    def count(self, query: Query) -> int:
        found = self._searcher.search(query, 1, count=True, order_by_field="rank")
        return int(found.count)  # type: ignore[attr-defined]

    def _frequency(self, stem: str, field: str = "words") -> int:
        """Count the records that have a stem."""
        ever_added = self._searcher.doc_freq(field, stem)
        return self.count(self.term(field, stem)) if ever_added and self._has_deletions else ever_added

    def _entry(self, address: tantivy.DocAddress) -> Entry:
        """Read an entry afresh. A cache would save microseconds, and cost milliseconds in garbage collections."""
        return Entry.decode(self._searcher.doc(address).get_first("entry") or "")

    def ranked(self, query: Query, limit: int, offset: int = 0, order: OrderField = "rank") -> tuple[int, list[Entry]]:
        """Return how many records a query finds, and a page of them."""
        if offset >= self.size or limit <= 0:
            return self.count(query), []
        found = self._searcher.search(query, min(limit, self.size), True, order, offset, tantivy.Order.Asc)
        entries = [self._entry(address) for _, address in found.hits]
        return found.count, entries  # type: ignore[attr-defined]

    def stream(self, query: Query, order: OrderField) -> Iterator[Entry]:
        """Yield every record that a query finds. Each batch starts where the last ended, so memory stays level."""
        number_field = "rank" if order == "rank" else "filing_start"
        lowest = passed = 0  # the number to go on from, and how many records with just that number have been yielded
        while True:
            rest = every([query, Query.range_query(self._schema, number_field, FieldType.Unsigned, lowest, None)])
            found = self._searcher.search(rest, _STREAM_BATCH_SIZE, False, order, passed, tantivy.Order.Asc)
            addresses = [address for _, address in found.hits]
            yield from map(self._entry, addresses)
            if len(addresses) < _STREAM_BATCH_SIZE:
                return
            numbers = self._searcher.fast_field_values(number_field, addresses)
            passed = numbers.count(numbers[-1]) + (passed if numbers[-1] == lowest else 0)
            lowest = int(numbers[-1] or 0)

    def best(self, query: Query, limit: int) -> list[Entry]:
        """Return the records with the highest scores, which must be whole numbers; of equal ones, those ranked first.

        Records that are tied beyond what was fetched are all left out, since which of them were fetched is chance.
        """
        fetched = _TIES_FETCHED * limit
        hits = self._searcher.search(query, fetched, count=False).hits
        if len(hits) == fetched:
            lowest, _ = hits[-1]
            hits = [(score, address) for score, address in hits if score > lowest]
        ranks = self._searcher.fast_field_values("rank", [address for _, address in hits])
        ordered = sorted(
            (-score, rank, place) for place, ((score, _), rank) in enumerate(zip(hits, ranks, strict=True))
        )
        return [self._entry(hits[place][1]) for _, _, place in ordered[:limit]]

    def releases_of(self, query: Query) -> list[int]:
        """List the releases that last changed the records that a query finds, newest first."""
        counts = self._count_values(query, {"changed": {"size": _MAX_FACET_VALUES}})["changed"]
        return sorted(map(int, counts), reverse=True)

    def facets(self, query: Query) -> Facets:
        """Count the commonest values of each facet among the records that a query finds."""
        counts = self._count_values(query, {field: {"size": _FETCHED_FACET_VALUES} for field in _COUNTED_FIELDS})
        # Which of equally common values tantivy cuts off is chance. Where that reaches those shown, take the lowest.
        tied = {field: _first_of_the_tied(counts[field]) for field in counts if _is_cut_in_a_tie(counts[field])}
        for field, more in (self._count_values(query, tied) if tied else {}).items():
            least = min(counts[field].values())
            counts[field] = {value: count for value, count in counts[field].items() if count > least} | more
        cities = self._cities_by_number
        counts["city"] = {cities[number]: count for number, count in counts.pop("city_number").items()}
        return {facet: _commonest_first(counts[facet].items())[:_SHOWN_FACET_VALUES] for facet in FACETS}

    @cached_property
    def _cities_by_number(self) -> dict[int, str]:
        return {city_number(city): city for city, _ in self._searcher.terms_with_prefix("city", "")}

    def _count_values(self, query: Query, options: Mapping[str, Mapping[str, object]]) -> dict[str, dict[Any, int]]:
        """Count the records by each value of some fields. `options` has those of tantivy's aggregation for each."""
        asked = {
            field: {"terms": {"field": field, "segment_size": _MAX_FACET_VALUES, **own}}
            for field, own in options.items()
        }
        found = self._searcher.aggregate(query, asked)
        return {field: {bucket["key"]: bucket["doc_count"] for bucket in found[field]["buckets"]} for field in options}


def _is_cut_in_a_tie(counts: Mapping[Any, int]) -> bool:
    ordered = sorted(counts.values(), reverse=True)
    return len(ordered) == _FETCHED_FACET_VALUES and ordered[_SHOWN_FACET_VALUES - 1] == ordered[-1]


def _first_of_the_tied(counts: Mapping[Any, int]) -> dict[str, object]:
    return {"size": _FETCHED_FACET_VALUES, "min_doc_count": min(counts.values()), "order": {"_key": "asc"}}
