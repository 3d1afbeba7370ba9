"""Turns a note into sentences of items: dates, the record's names, and words with their roles."""

import re
from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from kald.mapping.periods.date_phrases import DatePhrase, find_dates
from kald.mapping.periods.lexicon import ABBREVIATIONS, KINDS, PHRASE, VERB, Role
from kald.mapping.periods.name_finder import NameFinder, Occurrence
from kald.mapping.periods.tokens import QUOTES, Token, is_direct_case, lower_case, stem, tokenize

_MARKS = dict.fromkeys("-‐‑–—−→", Role.DASH) | {
    ":": Role.COLON,
    ",": Role.COMMA,
    "(": Role.OPEN,
    "[": Role.OPEN,
    ")": Role.CLOSE,
    "]": Role.CLOSE,
}
_MAX_QUOTED_TOKENS = 50
_MAX_RANGES = 5
_MAX_ENTRY_ITEMS = 12
_NOUNS = frozenset({Role.NAME, Role.KIND, Role.WORD})
_BEFORE_RANGES = frozenset({None, Role.OPEN, Role.COMMA, Role.COLON, Role.AND, Role.LATER, Role.CALLED})
_DOCUMENT_NUMBER = re.compile(r"№\s?(\d+)(?:[-/]\w+)+")


class Item(NamedTuple):
    role: Role
    start: int
    end: int
    text: str
    date: DatePhrase | None = None
    occurrence: Occurrence | None = None
    kind: str | None = None
    """The noun of `lexicon.KINDS` that the word is a form of, or the first such noun in a name."""
    is_direct_case: bool = False
    is_quoted: bool = False


class Sentence(NamedTuple):
    items: list[Item]
    continues: bool
    """It follows a semicolon or a line break, so it may go on with the list before it."""


def read_sentences(text: str, finder: NameFinder) -> Iterator[Sentence]:
    tokens, lowered = tokenize(text), lower_case(text)
    dates = find_dates(text)
    sentence = Sentence([], False)
    index = 0
    while index < len(tokens):
        token = tokens[index]
        if token.text in ";\n" or (token.text in ".!?" and _ends_sentence(tokens, index, sentence.items, dates)):
            if sentence.items:
                yield sentence
                sentence = Sentence([], token.text in ";\n")
            index += 1
            continue
        item = _item_at(text, lowered, tokens, index, dates, finder)
        if item.date and _repeats_range(sentence.items, item, text):
            sentence.items[-2:] = [_with_range(sentence.items[-2], item)]
        elif item.role != Role.IGNORED:
            sentence.items.append(item)
        index += 1
        while index < len(tokens) and tokens[index].start < item.end:
            index += 1
    if sentence.items:
        yield sentence


def _repeats_range(items: list[Item], item: Item, text: str) -> bool:
    """Tell whether a date and the range before it are two periods of one thing: `X (1935-1958, 1961-1990)`."""
    first = items[-2].date if len(items) > 1 else None
    if not (first and first.last and item.date) or len(first.earlier) >= _MAX_RANGES:
        return False
    has_gap = int(item.date.first[:4]) - int(first.last[:4]) > 1
    if not has_gap or first.form != "range" or item.date.form not in ("range", "since"):
        return False
    before = items[-3].role if len(items) > 2 else None
    if before == Role.OPEN and not first.preposition and not text.startswith((")", ".)"), item.end):
        return False  # `W (1927-1941, з 1944 - X)`
    if items[-1].role == Role.COMMA:
        return before in (None, Role.OPEN)
    return items[-1].role == Role.AND and before in _BEFORE_RANGES


def _with_range(first: Item, item: Item) -> Item:
    assert first.date and first.date.last and item.date
    earlier = (*first.date.earlier, (first.date.first, first.date.last))
    return item._replace(start=first.start, date=item.date._replace(earlier=earlier))


def _ends_sentence(tokens: list[Token], index: int, items: list[Item], dates: dict[int, DatePhrase]) -> bool:
    if not items or index + 1 == len(tokens):
        return True
    previous, following = tokens[index - 1], tokens[index + 1]
    if not (following.text[0].isupper() or following.text in QUOTES or following.start in dates):
        return False
    if following.start in dates and not following.text.islower():
        return previous.text != "№" and previous.key not in ("no", "ca", "c")
    if items[-1].role == Role.DATE and previous.key in ("р", "рр", "г", "гг"):
        # The full stop of `р.` may close the sentence too. It does not if the sentence has said nothing yet.
        if _opens_entry(items):
            return False
        return not following.text.islower() and any(item.role not in _NO_STATEMENT for item in items[-6:-1])
    return not (following.text.islower() or previous.is_initial or previous.key in ABBREVIATIONS)


def _opens_entry(items: list[Item]) -> bool:
    """Tell whether the last item, a date, belongs to the words after it: `з 1921 р. W, з 1956 р. X`."""
    roles = [item.role for item in items[-_MAX_ENTRY_ITEMS:-1]]
    if roles[-1:] == [Role.OPEN] or roles[-2:] == [Role.NAME_NOUN, Role.COLON]:
        return True
    has_preposition = items[-1].text[0].isalpha()
    dates_lead = any(role == Role.DATE and following in _NOUNS for role, following in pairwise(roles))
    return roles[-1:] in ([Role.COMMA], [Role.AND]) and (has_preposition or dates_lead)


_NO_STATEMENT = frozenset(
    {Role.WORD, Role.KIND, Role.DOCUMENT, Role.PREPOSITION, Role.AND, Role.DATE, Role.DASH, Role.OPEN}
)


def _item_at(
    text: str, lowered: str, tokens: list[Token], index: int, dates: dict[int, DatePhrase], finder: NameFinder
) -> Item:
    token = tokens[index]
    if token.start in dates:
        date = dates[token.start]
        return Item(Role.DATE, token.start, date.end, text[token.start : date.end], date)
    if token.text in QUOTES:
        return _quoted(text, tokens, index, finder)
    number = _DOCUMENT_NUMBER.match(text, token.start)
    if number:
        return Item(Role.WORD, token.start, number.end(), number[1])
    if not token.key:
        return Item(_MARKS.get(token.text, Role.IGNORED), token.start, token.end, token.text)
    phrase = None if token.is_initial else PHRASE.match(lowered, token.start)
    occurrence = finder.find(tokens, index)
    # A name of one word is a common noun unless it has a capital letter.
    if occurrence and (occurrence.end > index + 1 or not (token.text.islower() or phrase)):
        return _name(text, tokens, index, occurrence)
    if phrase and phrase.lastgroup and not token.is_acronym:
        return Item(Role[phrase.lastgroup], token.start, phrase.end(), text[token.start : phrase.end()])
    kind = _kinds().get(stem(token.key))
    if kind and token.key not in ABBREVIATIONS:
        is_direct = any(is_direct_case(token.key, noun) for noun in kind)
        return Item(Role.KIND, token.start, token.end, token.text, kind=kind[0], is_direct_case=is_direct)
    is_verb = token.text.islower() and VERB.fullmatch(token.key)
    return Item(Role.VERB if is_verb else Role.WORD, token.start, token.end, token.text)


def _name(text: str, tokens: list[Token], index: int, occurrence: Occurrence) -> Item:
    end = occurrence.end
    if sum(token.text in QUOTES for token in tokens[index:end]) % 2 and end < len(tokens):
        end += tokens[end].text in QUOTES
    start, stop = tokens[index].start, tokens[end - 1].end
    kind = first_kind(tokens[index:end])
    return Item(Role.NAME, start, stop, text[start:stop], None, occurrence, kind, occurrence.is_direct_case)


def _quoted(text: str, tokens: list[Token], index: int, finder: NameFinder) -> Item:
    """Read words in quotes as one item, so that a title's dates and verbs say nothing."""
    opening = tokens[index]
    ahead = range(index + 1, min(index + _MAX_QUOTED_TOKENS, len(tokens)))
    closing = next((other for other in ahead if tokens[other].text in QUOTES), None)
    if closing is None or opening.text in "»”" or text[opening.start - 1 : opening.start].isalnum():
        return Item(Role.IGNORED, opening.start, opening.end, opening.text)
    occurrence = finder.find(tokens, index + 1)
    end = tokens[closing].end
    if occurrence and occurrence.end >= closing:
        name = _name(text, tokens, index + 1, occurrence)
        return name._replace(start=opening.start, end=max(end, name.end), is_quoted=True, is_direct_case=True)
    return Item(Role.QUOTED, opening.start, end, text[opening.start : end], kind=first_kind(tokens[index:closing]))


def first_kind(tokens: list[Token]) -> str | None:
    kinds = _kinds()
    return next((kinds[stem(token.key)][0] for token in tokens if stem(token.key) in kinds), None)


@cache
def _kinds() -> dict[str, list[str]]:
    """Group the kinds by stem: a Ukrainian and a Russian noun may share one."""
    by_stem: dict[str, list[str]] = {}
    for noun in sorted(KINDS):
        by_stem.setdefault(stem(noun), []).append(noun)
    return by_stem
