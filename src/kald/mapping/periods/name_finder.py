"""Finds a record's names in a note, in any grammatical case, and abbreviated on either side.

The names are kept as a tree of stems, so that the work grows with the note and not with the number of names.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from kald.mapping.periods.lexicon import MINOR_WORDS, NAMED_AFTER
from kald.mapping.periods.period import record_names
from kald.mapping.periods.tokens import QUOTES, Token, is_direct_case, stem, tokenize
from kald.model.authority import Authority, Heading
from kald.model.name_period import HEADING, RecordName

_MARKS_IN_NAMES = QUOTES | frozenset(".,-–—№()'’")
_MAX_STEPS = 400
"""Bounds the work at one word of the note. A real name takes about as many steps as it has words."""
_MAX_GUESSES = 12
"""How many words that begin alike are tried as the full form of an abbreviation."""


class Spelling(NamedTuple):
    name: RecordName
    first_word: str
    rank: int
    """Where several names fit the same words, the lowest rank is meant."""


class Occurrence(NamedTuple):
    name: RecordName | None
    """None if several names of the record fit equally."""
    end: int
    """The index of the token after it."""
    is_direct_case: bool
    is_hidden: bool


@dataclass(slots=True)
class _Node:
    word: Token | None = None
    children: dict[str, "_Node"] = field(default_factory=dict)
    by_letter: dict[str, list["_Node"]] = field(default_factory=dict)
    spellings: list[Spelling] = field(default_factory=list)


class NameFinder:
    def __init__(self, authority: Authority) -> None:
        self._root = _Node()
        labels: dict[str, RecordName] = {}
        for name, heading in sorted(record_names(authority), key=lambda pair: (pair[0].hidden, not _is_dated(pair[0]))):
            if name.role == "link" and authority.links[name.position].relation == "parallel" and not name.hidden:
                name = HEADING
            if labels.setdefault(heading.label, name) != name:
                continue
            rank = 2 if name.role == "variant" and not name.side else 0
            whole, partial = _spellings(heading)
            for text in whole:
                self._add(words_of(text), name, rank)
            for text in partial:
                self._add(words_of(text), name, rank + 1)

    def _add(self, words: list[Token], name: RecordName, rank: int) -> None:
        for form in (words, *_without_given_names(words)):
            node = self._root
            for word in form:
                key = stem(word.key)
                if key not in node.children:
                    node.children[key] = _Node(word)
                    node.by_letter.setdefault(word.key[0], []).append(node.children[key])
                node = node.children[key]
            if form and len(node.spellings) < _MAX_GUESSES:
                node.spellings.append(Spelling(name, form[0].key, rank))

    def find(self, tokens: list[Token], start: int) -> Occurrence | None:
        """Return the longest name that starts at a token."""
        if not tokens[start].key or tokens[start].is_initial or tokens[start].key[0] not in self._root.by_letter:
            return None
        end = start
        spellings: list[Spelling] = []
        states = [(self._root, start)]
        for node, index in islice(states, _MAX_STEPS):
            if node.spellings and index >= end:
                spellings = [*spellings, *node.spellings] if index == end else node.spellings
                end = index
            following = _next_word(tokens, index)
            if following is not None:
                states += _steps(node, tokens, following)
        return _occurrence(spellings, tokens[start], end) if spellings else None


def words_of(text: str) -> list[Token]:
    """Return the words by which names are compared: all but initials and the article."""
    return [token for token in tokenize(text) if _counts(token)]


def _counts(token: Token) -> bool:
    return bool(token.key) and not token.is_initial and token.key != "the"


def _is_dated(name: RecordName) -> bool:
    """Tell whether the record itself gives the name a place in time."""
    return name == HEADING or name.side is not None


def _spellings(heading: Heading) -> tuple[list[str], list[str]]:
    """Return the ways in which prose writes the whole heading, and the ways that leave a part of it out."""
    name = heading.name or heading.label
    elements = [element.strip() for element in (name, *heading.units)]
    if heading.jurisdiction and name.startswith(heading.jurisdiction + "."):
        elements[:1] = [heading.jurisdiction, name.removeprefix(heading.jurisdiction + ".")]
    elements = [element.partition(" (")[0] for element in elements]
    number = f" {heading.number}" if heading.number else ""
    whole = [" ".join(elements) + number, " ".join(reversed(elements)) + number, heading.abbreviated or ""]
    partial = [elements[-1] + number] if len(elements) > 1 and " " in elements[-1].strip() else []
    proper, comma, kind = elements[-1].rpartition(", ")
    if comma and proper[-1:] in QUOTES:  # "Веселка", видавництво
        whole.append(f"{kind} {proper}")
        partial.append(proper)
    return list(dict.fromkeys(whole)), partial


def _without_given_names(words: list[Token]) -> Iterator[list[Token]]:
    """Yield `імені Франка` for `імені Івана Франка`."""
    keys = [word.key for word in words]
    if NAMED_AFTER in keys:
        first = keys.index(NAMED_AFTER) + 1
        for surname in range(first + 1, min(first + 3, len(words))):
            if not words[surname].text.istitle():
                return
            yield words[:first] + words[surname:]


def _next_word(tokens: list[Token], start: int) -> int | None:
    for index in range(start, min(start + 8, len(tokens))):
        if _counts(tokens[index]):
            return index
        if not tokens[index].key and tokens[index].text not in _MARKS_IN_NAMES:
            break
    return None


def _steps(node: _Node, tokens: list[Token], index: int) -> Iterator[tuple[_Node, int]]:
    """Yield each node that the note's word leads to, with the index of the next token to read."""
    token = tokens[index]
    same = node.children.get(stem(token.key))
    if same:
        yield same, index + 1
    if node.word and node.word.key == NAMED_AFTER and not same:
        yield node, index + 1  # a given name or a title that the record leaves out
    if token.key[0].isdigit():
        return
    if token.is_acronym:
        yield from ((other, index + 1) for other in _spelled_by(node, token.key) if other is not same)
    for child in node.by_letter.get(token.key[0], ())[:_MAX_GUESSES]:
        assert child.word
        if child is same:
            continue
        if _is_shortened(token, child.word) or _is_shortened(child.word, token):
            yield child, index + 1
        elif child.word.is_acronym:
            end = _spelling_out(child.word.key, tokens, index)
            if end:
                yield child, end


def _is_shortened(short: Token, full: Token) -> bool:
    """Tell whether a word is the beginning of another. Such a beginning ends in a consonant and a full stop."""
    return short.dotted and short.key[-1] not in "аеиіоуыяaeiou" and full.key.startswith(short.key)


def _letters(word: Token) -> str:
    """Return what a word gives to an acronym: `УРСР` stands for `Української РСР`."""
    return word.key if word.is_acronym else word.key[0]


def _spelled_by(start: _Node, acronym: str) -> Iterator[_Node]:
    """Yield the nodes after the words of a record's name that an acronym in the note stands for."""
    states = [(start, acronym)]
    for node, letters in islice(states, _MAX_GUESSES * 4):
        if not letters:
            yield node
            continue
        for child in node.by_letter.get(letters[0], ())[:_MAX_GUESSES]:
            assert child.word
            if letters.startswith(_letters(child.word)):
                states.append((child, letters.removeprefix(_letters(child.word))))
        if node is not start:
            states += [(node.children[word], letters) for word in sorted(MINOR_WORDS) if word in node.children]


def _spelling_out(acronym: str, tokens: list[Token], start: int) -> int | None:
    """Return the end of the note's words that an acronym in a record's name stands for."""
    for index in range(start, min(start + 2 * len(acronym), len(tokens))):
        token = tokens[index]
        if token.key and acronym.startswith(_letters(token)):
            acronym = acronym.removeprefix(_letters(token))
        elif token.key not in MINOR_WORDS:
            return None
        if not acronym:
            return index + 1
    return None


def _occurrence(spellings: list[Spelling], first: Token, end: int) -> Occurrence:
    best = min(spelling.rank for spelling in spellings)
    meant = [spelling for spelling in spellings if spelling.rank == best]
    names = {spelling.name for spelling in meant}
    # Variants that fit the same words are spellings of one name; two links are two bodies.
    is_clear = len(names) == 1 or all(name.role == "variant" and not name.side for name in names)
    word = meant[0].first_word
    is_abbreviated = first.dotted and word.startswith(first.key)
    is_direct = is_abbreviated or stem(first.key) != stem(word) or is_direct_case(first.key, word)
    return Occurrence(meant[0].name if is_clear else None, end, is_direct, all(name.hidden for name in names))
