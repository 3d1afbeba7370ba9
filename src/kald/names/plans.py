"""Puts a search into the index's terms: tiers of records, from the exact name down to a mention in a note."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from tantivy import Query

from kald.names import keys
from kald.names.conditions import AllOf, AnyOf, Condition, Except, Term
from kald.names.entries import Entry, IndexedName
from kald.names.identifiers import identifier_queries
from kald.names.passages import passage
from kald.names.postings import OrderField, Postings, either, every
from kald.names.results import MAX_QUERY_LENGTH, Hit
from kald.names.syntax import read_name
from kald.names.terms import MIN_ACRONYM_LENGTH, terms_of
from kald.names.words import Part, Shape, Word, words_of

_MAX_WORDS = 32
_OPTIONAL_PARTS = frozenset({Part.GIVEN, Part.LEGAL})
_CLIPPABLE_PARTS = frozenset({Part.SUBJECT, Part.PLACE, Part.COUNTRY, Part.COMMON})
_MIN_WHOLE_WORD = 4
"""A shorter word is taken only as a beginning: neither as a typo nor as another case of a record's word."""
_MIN_TYPO_WHILE_TYPING = 5
_SUSPECTED_WORDS = 3
_MIN_FINISHED_SUBJECT = 7
"""While someone types, a shorter word may be a beginning (`бібл`) even where some record has it whole."""


class _Band(NamedTuple):
    """The scores of a tier. A hit scores higher the more of its heading the query covers."""

    lowest: int
    highest: int


_SAME_WORDS, _IN_HEADING, _IN_NAMES, _IN_NOTES = _Band(96, 99), _Band(55, 95), _Band(15, 55), _Band(5, 14)


class Tier(NamedTuple):
    """Records that come before those of the next tier. A record belongs to the first tier that finds it."""

    query: Query
    as_hit: Callable[[Entry], Hit]
    order: OrderField = "rank"


class Plan(NamedTuple):
    tiers: list[Tier]
    query: Query
    """Finds the records of all the tiers."""
    as_hit: Callable[[Entry], Hit]
    """Describes a record whose tier is not known."""


def plan_everything() -> Plan:
    """List all records."""
    return Plan([Tier(Query.all_query(), _heading_hit)], Query.all_query(), _heading_hit)


def plan_hits(postings: Postings, hits: Sequence[Hit]) -> Plan:
    """List the records of these hits, in their order."""
    by_id = {hit.id: hit for hit in hits}

    def as_hit(entry: Entry) -> Hit:
        return by_id[entry.id]

    tiers = [Tier(postings.term("keys", keys.id_key(hit.id)), as_hit) for hit in hits]
    return Plan(tiers, either([tier.query for tier in tiers]), as_hit)


def plan_search(postings: Postings, text: str) -> Plan:
    """Find the records that have every word of a text."""
    words = _search_words(text)
    describer = _Describer(postings, text, words)
    tiers = _exact_tiers(postings, describer)
    if not words:
        return Plan(tiers, either([tier.query for tier in tiers]), describer.any_hit)
    in_names = every([_word_query(postings, word) for word in words])
    widest = [*(tier.query for tier in tiers), in_names]
    for same_words in postings.with_key(keys.wording_key(keys.wording_hash(words_of(text)))):
        tiers.append(Tier(every([same_words, in_names]), partial(describer.name_hit, _SAME_WORDS)))
    whole = [word for word in words if postings.frequency(word.stem) and not word.clipped]
    in_heading = [postings.term("heading", word.stem) for word in whole]
    if len(whole) == len(words):
        tiers.append(Tier(every(in_heading), partial(describer.heading_hit, _IN_HEADING)))
    else:
        tiers.append(Tier(every([in_names, *in_heading]), partial(describer.name_hit, _IN_HEADING)))
    if whole:
        tiers.append(Tier(in_names, partial(describer.name_hit, _IN_NAMES)))
    if all(postings.frequency(word.stem, "notes") for word in words):
        in_notes = every([postings.term("notes", word.stem) for word in words])
        tiers.append(Tier(in_notes, describer.note_hit))
        widest.append(in_notes)
    return Plan(tiers, either(widest), describer.any_hit)


def plan_suggestion(postings: Postings, text: str, *, with_typos: bool) -> Plan:
    """Find the records with words that begin as those of a text do. Names that start with them come first."""
    words = _typed_words(text)
    describer = _Describer(postings, text, words)
    tiers = _exact_tiers(postings, describer)
    widest = [tier.query for tier in tiers]
    if words:
        forms = read_name(text).forms
        mistyped = _maybe_mistyped(postings, words) if with_typos else []
        queries = [_typed_word_query(postings, word, word.form == forms[-1], word in mistyped) for word in words]
        in_names = every(queries)
        at_start = every([postings.beginning("first", forms[0]), in_names])
        tiers.append(Tier(at_start, partial(describer.name_hit, _IN_HEADING)))
        tiers.append(Tier(in_names, partial(describer.name_hit, _IN_NAMES)))
        widest.append(in_names)
    return Plan(tiers, either(widest), describer.any_hit)


def plan_condition(postings: Postings, condition: Condition) -> Plan:
    """Find the records that meet a condition. Those with one of its texts as their exact name come first.

    A client may copy what it finds, so a stub is never found, and a withdrawn record only by its id.
    """
    terms = _wanted_terms(condition)
    by_id = either([query for term in terms for query in postings.with_key_prefix(keys.id_prefix(term.text))])
    offered = either([postings.term("status", "current"), every([postings.term("status", "deprecated"), by_id])])
    query = every([_condition_query(postings, condition), offered])
    exact = [query for term in terms for query in _exact_queries(postings, term.text)]
    tiers = [Tier(every([either(exact), query]), _heading_hit)] if exact else []
    return Plan([*tiers, Tier(query, _heading_hit)], query, _heading_hit)


def _exact_queries(postings: Postings, text: str) -> list[Query]:
    return postings.with_key_prefix(keys.exact_prefix(text))


def _id_queries(postings: Postings, text: str) -> list[Query]:
    return postings.with_key_prefix(keys.id_prefix(text)) + identifier_queries(postings, text)


def _exact_tiers(postings: Postings, describer: "_Describer") -> list[Tier]:
    queries = _id_queries(postings, describer.text) + _exact_queries(postings, describer.text)
    return [Tier(query, describer.exact_hit) for query in queries]


def _search_words(text: str) -> list[Word]:
    spelled = read_name(text).spelled
    needed = [word for word in spelled if word.part not in _OPTIONAL_PARTS] or spelled
    return list({word.stem: word for word in needed}.values())[:_MAX_WORDS]


def _word_query(postings: Postings, word: Word) -> Query:
    """Find a word in any case. One that no record has may be a beginning, an acronym or a typo."""
    if word.clipped and word.part in _CLIPPABLE_PARTS:
        return either([postings.term("words", word.stem), postings.beginning("forms", word.form)])
    if word.part == Part.NUMBER or postings.frequency(word.stem):
        return postings.term("words", word.stem)
    is_mistyped = len(word.form) >= _MIN_WHOLE_WORD and not postings.begins_a_word(word.form)
    queries = _typo_queries(postings, word) if is_mistyped else [postings.beginning("forms", word.form)]
    if len(word.letters) >= MIN_ACRONYM_LENGTH:
        queries.append(postings.with_acronym(word.letters))
    return either(queries)


def _typo_queries(postings: Postings, word: Word) -> list[Query]:
    stems = dict.fromkeys(postings.speller.corrections(word.form))
    return [postings.term("words", stem) for stem in stems] or [postings.near("words", word.stem)]


def _typed_words(text: str) -> list[Word]:
    name = read_name(text)
    words = [word for word in name.spelled if word.part not in _OPTIONAL_PARTS]
    if name.forms and all(word.form != name.forms[-1] for word in words):
        # `на` is a preposition, or the beginning of `національний`.
        is_finished = bool(words) and text.endswith((" ", "."))
        if not is_finished:
            words.append(Word(name.forms[-1], name.forms[-1], Part.SUBJECT))
    return list({word.form: word for word in words}.values())[:_MAX_WORDS]


def _maybe_mistyped(postings: Postings, words: Sequence[Word]) -> list[Word]:
    """Pick the words that no record has, or else the rarest: in a large file, some record has a common typo too."""
    long_enough = [word for word in words if len(word.form) >= _MIN_TYPO_WHILE_TYPING]
    rarest_first = sorted(long_enough, key=lambda word: postings.frequency(word.stem))
    return [word for word in rarest_first if not postings.frequency(word.stem)] or rarest_first[:_SUSPECTED_WORDS]


def _typed_word_query(postings: Postings, word: Word, is_last: bool, is_mistyped: bool) -> Query:
    is_known = postings.frequency(word.stem) > 0
    looks_whole = word.part != Part.SUBJECT or len(word.form) >= _MIN_FINISHED_SUBJECT
    queries = _typo_queries(postings, word) if is_mistyped else []
    if is_known and looks_whole and not is_last and not word.clipped:
        return either([postings.term("words", word.stem), *queries])
    queries.append(postings.beginning("forms", word.form))
    if is_known and (len(word.form) >= _MIN_WHOLE_WORD or word.shape == Shape.EXPANDED or word.clipped):
        queries.append(postings.term("words", word.stem))
    return either(queries)


def _condition_query(postings: Postings, condition: Condition) -> Query:
    match condition:
        case AllOf(parts):
            return every([_condition_query(postings, part) for part in parts])
        case AnyOf(parts):
            return either([_condition_query(postings, part) for part in parts])
        case Except(wanted, unwanted):
            return every([_condition_query(postings, wanted)], but=[_condition_query(postings, unwanted)])
    return every([_term_query(postings, condition), *postings.restrictions({"class": condition.classes})])


def _term_query(postings: Postings, term: Term) -> Query:
    text = term.text[:MAX_QUERY_LENGTH]
    if term.how == "exact":
        return either(_exact_queries(postings, text))
    if term.how == "id":
        return either(_id_queries(postings, text))
    if term.how == "prefix":
        return plan_suggestion(postings, text, with_typos=False).query
    words = [_word_query(postings, word) for word in _search_words(text)]
    if term.how == "words" and words:
        words = [every(words)]
    return either([*words, *_id_queries(postings, text), *_exact_queries(postings, text)])


def _wanted_terms(condition: Condition) -> list[Term]:
    match condition:
        case AllOf(parts) | AnyOf(parts):
            return [term for part in parts for term in _wanted_terms(part)]
        case Except(wanted, _):
            return _wanted_terms(wanted)
    return [condition]


def _heading_hit(entry: Entry) -> Hit:
    return entry.hit(0, entry.heading)


class _Describer:
    """Tells which of a record's names or notes a query found, and gives the hit its score."""

    def __init__(self, postings: Postings, text: str, words: Sequence[Word]) -> None:
        self.text = text
        self._words = words
        self._typed_pieces = [f" {piece}" for piece in text.lower().split()]
        self._enough = sum([postings.frequency(word.stem) > 0 for word in words]) or len(words)
        """A name with so many of the words is as good as any: the others are mistyped."""

    def exact_hit(self, entry: Entry) -> Hit:
        if self._is_id_of(entry):
            return entry.hit(100, None)
        return entry.hit(100, entry.exact_name(self.text) or IndexedName(self.text.strip(), "identifier"))

    def heading_hit(self, band: _Band, entry: Entry) -> Hit:
        return entry.hit(self._score(band, entry), entry.heading)

    def name_hit(self, band: _Band, entry: Entry) -> Hit:
        return entry.hit(self._score(band, entry), self._best_name(entry))

    def note_hit(self, entry: Entry) -> Hit:
        """Show the passage with the words that the names lack, if there is one."""
        named = [*(name.text for name in entry.names), *entry.cities, *entry.superiors]
        stems = {word.stem for word in self._words}
        if not passage(entry.notes, stems - {word.stem for word in self._found_in(" ".join(named))}):
            return self.name_hit(_IN_NAMES, entry)
        return entry.hit(self._score(_IN_NOTES, entry), IndexedName(passage(entry.notes, stems) or "", "note"))

    def any_hit(self, entry: Entry) -> Hit:
        if self._is_id_of(entry) or entry.exact_name(self.text):
            return self.exact_hit(entry)
        if len(self._found_in(entry.label)) == len(self._words):
            return self.heading_hit(_IN_HEADING, entry)
        return self.note_hit(entry)

    def _is_id_of(self, entry: Entry) -> bool:
        return entry.id.casefold() == self.text.strip().casefold()

    def _score(self, band: _Band, entry: Entry) -> float:
        covered = min(len(self._words) / entry.heading_length, 1) if entry.heading_length else 0
        return band.lowest + (band.highest - band.lowest) * covered

    def _best_name(self, entry: Entry) -> IndexedName | None:
        """Choose the first of the names that have most of the query's words."""
        if len(entry.names) < 2:
            return entry.names[0] if entry.names else None
        for name in entry.names:  # most often one has them just as typed, and no name need be read
            lowered = f" {name.text.lower()}"
            if all(piece in lowered for piece in self._typed_pieces):
                return name
        best, most = entry.names[0], 0
        for name in entry.names:
            count = len(self._found_in(name.text))
            if count > most:
                best, most = name, count
            if count >= self._enough:
                break
        return best

    def _found_in(self, text: str) -> list[Word]:
        """List the query's words that a text has, in any case or as the beginning of a word."""
        chunks = list(map(terms_of, text.split()))
        stems = " ".join(["", *[chunk.stems for chunk in chunks], ""])
        forms = " ".join(["", *[chunk.forms for chunk in chunks]])
        return [word for word in self._words if f" {word.stem} " in stems or f" {word.form}" in forms]
