"""Corrects a mistyped word from the words that the records have."""

from collections.abc import Callable, Iterable
from functools import lru_cache

from rapidfuzz import process
from rapidfuzz.distance import OSA

from kald.names.folding import sounds
from kald.names.words import known_stem

_MIN_LENGTH_FOR_TWO_EDITS = 5


class Speller:
    """The index's own fuzzy query is slower, and does not know that `Житомирський` is filed under `Житомир`."""

    def __init__(self, forms_beginning: Callable[[str], Iterable[str]], frequency: Callable[[str], int]) -> None:
        self._forms_beginning = forms_beginning
        self._frequency = frequency
        self._spellings = lru_cache(maxsize=1 << 7)(self._list_spellings)
        self.corrections = lru_cache(maxsize=1 << 7)(self._corrections)  # each plan of one search asks again

    def _corrections(self, form: str) -> list[str]:
        """Return the stems of the records' words that have the same first letter and are one typo from a form."""
        typed = sounds(form)
        stems = self._stems_near(form[0], typed, edits=1, lengths=range(len(typed) - 1, len(typed) + 2))
        if len(typed) < _MIN_LENGTH_FOR_TWO_EDITS:
            return stems
        # A letter that is left out may have been two Latin ones (ю), or have parted two that now count as one.
        return stems + self._stems_near(form[0], typed, edits=2, lengths=[len(typed) + 2])

    def _stems_near(self, letter: str, typed: str, edits: int, lengths: Iterable[int]) -> list[str]:
        by_length = self._spellings(letter)
        stems = set()
        for length in lengths:
            spellings, forms = by_length.get(length, ((), ()))
            near = process.extract(typed, spellings, scorer=OSA.distance, score_cutoff=edits, limit=None)
            stems.update([known_stem(forms[index]) for _, _, index in near])
        return sorted(filter(self._frequency, stems))

    def _list_spellings(self, letter: str) -> dict[int, tuple[list[str], list[str]]]:
        """List the words with one first letter by their length: each as `sounds` spells it, and as its form."""
        by_length: dict[int, tuple[list[str], list[str]]] = {}
        for form in self._forms_beginning(letter):
            spelling = sounds(form)
            spellings, forms = by_length.setdefault(len(spelling), ([], []))
            spellings.append(spelling)
            forms.append(form)
        return by_length
