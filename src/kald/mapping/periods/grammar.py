"""Runs the rules over the sentences of a note."""

from collections.abc import Callable

from kald.mapping.periods import life_rules, list_rules, naming_rules
from kald.mapping.periods.events import NAMINGS, NATIONAL, Event
from kald.mapping.periods.lexicon import BREAK, PAUSE, PRONOUN, UNTOLD_CHANGES, Role
from kald.mapping.periods.sentence_reader import Context, SentenceReader
from kald.mapping.periods.sentences import Sentence
from kald.mapping.periods.tokens import lower_case

_RULES: dict[Role, Callable[[SentenceReader, int], int | None]] = {
    Role.DATE: list_rules.date_and_name,
    Role.NAME: list_rules.name_and_date,
    Role.RENAMED: naming_rules.renamed,
    Role.INTO: naming_rules.repeated,
    Role.AS: naming_rules.repeated,
    Role.BECAME: naming_rules.became,
    Role.GOT: naming_rules.got_name,
    Role.HONOURED: naming_rules.named_after,
    Role.CALLED: naming_rules.called,
    Role.NAME_NOUN: naming_rules.called,
    Role.PRESENT_NAME: naming_rules.called,
    Role.FORMERLY: naming_rules.called,
    Role.AT_FIRST: naming_rules.called,
    Role.FOUNDED: life_rules.founded,
    Role.RESUMED: life_rules.resumed,
    Role.MERGED: life_rules.merged,
    Role.SPLIT: life_rules.split,
    Role.JOINED: life_rules.joined,
    Role.EXISTED: life_rules.existed,
    Role.WORKED: life_rules.existed,
    Role.CLOSED: life_rules.closed,
}


def read_events(sentences: list[Sentence], note: str) -> list[Event]:
    events: list[Event] = []
    context: Context = "open"
    last_noun = None
    has_label = False
    lowered = lower_case(note)
    for sentence in sentences:
        roles = [item.role for item in sentence.items]
        continues_list = sentence.continues or (has_label and roles[:2] == [Role.DATE, Role.DASH])
        reader = SentenceReader(sentence.items, note, context if continues_list else "open")
        _apply_rules(reader)
        context = reader.context
        has_label = context == "label" and not reader.is_about_person
        if last_noun and reader.events and _may_refer_to(last_noun, reader.events[0], note):
            events.append(last_noun)
        events += _untold_changes(reader, lowered)
        last_noun = None if reader.events else _last_noun(reader)
        if Role.DOUBT not in roles:
            events += reader.events
        elif reader.events:
            # What was planned, denied or unofficial dates nothing, and leaves the names around it in doubt too.
            events.append(Event("renamed", reader.events[0].span))
    closing = next((event for event in events if event.kind == "closed"), None)
    if closing and PAUSE.search(note, closing.span[0]):
        events.append(Event("resumed", closing.span))
    return events


def _may_refer_to(noun: Event, event: Event, note: str) -> bool:
    return event.kind == "closed" or bool(PRONOUN.search(note, noun.span[1], event.span[1]))


def _untold_changes(reader: SentenceReader, lowered: str) -> list[Event]:
    """Return an undated change if the sentence makes it unsafe to carry the name in use across it."""
    span = reader.span(0, len(reader.items))
    is_named = any((event.kind in NAMINGS and event.names) or NATIONAL in event.names for event in reader.events)
    if UNTOLD_CHANGES.search(lowered, *span) or (not is_named and BREAK.search(lowered, *span)):
        return [Event("renamed", span)]
    return []


def _last_noun(reader: SentenceReader) -> Event | None:
    """Return the last body that a sentence speaks of, which a pronoun in the next one may stand for."""
    for index in reversed(range(1, len(reader.items))):
        if reader.role(index) in (Role.KIND, Role.NAME) and reader.items[index].is_direct_case:
            return Event("mentioned", reader.span(index, len(reader.items)), names=[reader.mention(index)])
    return None


def _apply_rules(reader: SentenceReader) -> None:
    index = 0
    while index < len(reader.items):
        rule = _RULES.get(reader.items[index].role)
        end = rule(reader, index) if rule else None
        if end is None:
            reader.pass_over(index)
            index += 1
        else:
            index = reader.read_up_to = max(end, index + 1)
