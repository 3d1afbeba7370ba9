"""What the index stores of a record, to describe a hit and to compare names without asking the database."""

from collections.abc import Sequence
from typing import NamedTuple

import msgspec

from kald.model.authority import AUTHORITY_RECORD
from kald.model.folding import folded_name
from kald.model.summary import Status
from kald.names.results import Hit, RecordTraits, Role

ROLE_ORDER: dict[Role, int] = {
    "id": 0,
    "identifier": 0,
    "heading": 0,
    "variant": 1,
    "abbreviation": 1,
    "parallel": 2,
    "outside": 2,
    "related": 3,
    "note": 4,
}
"""Of records with one name, the one that has it in the lowest role comes first."""


class IndexedName(NamedTuple):
    text: str
    role: Role
    hidden: bool = False
    source: str | None = None


class Entry(NamedTuple):
    """A record as the index stores it."""

    id: str
    status: Status
    traits: RecordTraits
    names: list[IndexedName]
    """The heading, if there is one, is first."""
    heading_length: int
    """In words."""
    superiors: Sequence[str]
    classes: Sequence[str]
    kinds: Sequence[str]
    countries: Sequence[str]
    cities: Sequence[str]
    notes: str = ""
    """A line a note."""

    @property
    def heading(self) -> IndexedName | None:
        return self.names[0] if self.names and self.names[0].role == "heading" else None

    @property
    def label(self) -> str:
        heading = self.heading
        return heading.text if heading else self.id

    @property
    def is_authorised(self) -> bool:
        """Tell whether the heading is the name of a body, as that of a reference or explanatory record is not."""
        return self.traits.record_type == AUTHORITY_RECORD

    def facet_values(self) -> dict[str, Sequence[str]]:
        return {
            "class": self.classes,
            "kind": self.kinds,
            "country": self.countries,
            "city": self.cities,
            "status": (self.status,),
        }

    def exact_name(self, text: str) -> IndexedName | None:
        """Return the record's name that is exactly this text: in its best role, and a shown one before a hidden one."""
        key = folded_name(text)
        equal = [name for name in self.names if folded_name(name.text) == key]
        return min(equal, key=lambda name: (ROLE_ORDER[name.role], name.hidden), default=None)

    def hit(self, score: float, name: IndexedName | None) -> Hit:
        """Make a hit. With no `name`, it was the id that matched."""
        text, role, hidden, source = name or IndexedName(self.id, "id")
        return Hit(self.id, self.label, round(score, 1), text, role, hidden, self.status, self.traits, source)

    def encode(self) -> str:
        return msgspec.json.encode(self).decode()

    @staticmethod
    def decode(stored: str) -> "Entry":
        return _ENTRY_DECODER.decode(stored)


_ENTRY_DECODER = msgspec.json.Decoder(Entry)
