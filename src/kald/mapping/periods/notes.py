"""Reads the periods of a record's names from its history notes."""

from bisect import bisect_left

from kald.mapping.periods.chronology import Chronology
from kald.mapping.periods.events import Span
from kald.mapping.periods.grammar import read_events
from kald.mapping.periods.name_finder import NameFinder
from kald.mapping.periods.ownership import Ownership
from kald.mapping.periods.period import record_names
from kald.mapping.periods.sentences import read_sentences
from kald.mapping.periods.usages import Usage
from kald.model.authority import Authority
from kald.model.name_period import NamePeriod, NoteReading, RecordName

_MAX_EVIDENCE = 700
"""Characters. Two sentences of a chronicle fit."""
_MAX_GAP = 40
"""Passages that stand closer than this are quoted as one."""


def read_note(authority: Authority, note: str) -> NoteReading:
    sentences = list(read_sentences(note, NameFinder(authority)))
    events = read_events(sentences, note)
    if not events:
        return NoteReading()
    headings = {name: heading for name, heading in record_names(authority) if not _is_another_body(authority, name)}
    labels = {name: heading.label for name, heading in headings.items()}
    usages = Chronology(labels, Ownership(headings).own_events(events)).usages()

    items = (item for sentence in sentences for item in sentence.items)
    quoter = _Quoter(note, [(item.start, item.end) for item in items if item.occurrence and item.occurrence.is_hidden])
    periods = [_period(usage, usage.name, quoter) for usage in usages if usage.name and not usage.name.hidden]
    missing = [usage.mention.text for usage in usages if usage.mention and _is_missing_name(usage, quoter)]
    return NoteReading(tuple(periods), tuple(dict.fromkeys(missing)))


def _period(usage: Usage, name: RecordName, quoter: "_Quoter") -> NamePeriod:
    evidence = quoter.quote(usage.spans)
    return NamePeriod(name, usage.start, usage.end, "note", evidence, usage.origin, usage.side, usage.was_absorbed)


def _is_another_body(authority: Authority, name: RecordName) -> bool:
    """Tell whether the record says that a linked name is a superior, a unit or the like."""
    return name.role == "link" and not name.side and authority.links[name.position].relation != "related"


def _is_missing_name(usage: Usage, quoter: "_Quoter") -> bool:
    assert usage.mention
    text = usage.mention.text
    is_proper = not text.islower() and " " in text and usage.mention.kind is not None
    return not usage.name and is_proper and text in quoter.quote(usage.spans)


class _Quoter:
    """Quotes passages of a note, with `…` in place of hidden names."""

    def __init__(self, note: str, hidden: list[Span]) -> None:
        self._note = note
        self._hidden = hidden

    def quote(self, spans: list[Span]) -> str:
        merged: list[Span] = []
        for start, end in sorted(spans):
            if merged and start - merged[-1][1] < _MAX_GAP:
                start, end = merged[-1][0], max(end, merged.pop()[1])
            merged.append((start, end))
        text = " … ".join(self._passage(start, end) for start, end in merged)
        return text if len(text) <= _MAX_EVIDENCE else text[: _MAX_EVIDENCE - 1] + "…"

    def _passage(self, start: int, end: int) -> str:
        if self._note[end - 2 : end + 1].lower() in (" р.", "рр.", " г.", "гг."):
            end += 1
        pieces = []
        for index in range(bisect_left(self._hidden, (start, 0)), bisect_left(self._hidden, (end, 0))):
            hidden_start, hidden_end = self._hidden[index]
            pieces += [self._note[start:hidden_start], "…"]
            start = hidden_end
        return "".join([*pieces, self._note[start:end]])
