"""Splits notes and headings into words and marks, and reduces the words to stems."""

import re
from functools import lru_cache

from msgspec import Struct

from kald.mapping.periods.lexicon import CONTRACTIONS, RUSSIAN_SPELLINGS, SYNONYMS

QUOTES = frozenset('"«»„“”')

_LETTER = r"(?:[^\W\d_]|[\u0300-\u036f\u00ad])"
_TOKEN = re.compile(
    rf"""(?P<contraction>(?i:{"|".join(map(re.escape, CONTRACTIONS))}))(?P<ending>[аеиіоуюм]{{0,2}})\b
    |(?P<word>{_LETTER}+(?:['’ʼ`]{_LETTER}+)*)(?:-(?={_LETTER}))?
    |\d+(?:-[а-яіїє]{{1,7}}\b|(?:st|nd|rd|th|s)\b)?
    |\n|\S""",
    re.VERBOSE,
)
_COMPOUND_INITIAL = re.compile(r"[А-ЯІ]\.-[а-яі]")  # Н.-д. інститут: no person's initial
_SET_ASIDE = str.maketrans("ёґ", "ег", "\u0301\u0300\u00ad'’ʼ`")
_LOOK_ALIKES = str.maketrans("abcehikmoptxy", "авсенікмортху")
_RUSSIAN_SPELLING = re.compile("|".join(RUSSIAN_SPELLINGS))
_CYRILLIC = re.compile("[а-яіїє]")
# A word's own last letters may look like an ending (`архів`), so endings come off for as long as there are any.
_ENDING = re.compile("(?<=...)(?:[ое]го|[ое]му|[аеєиіїоыя]м|[аиіїыя]х|[еіїо]в|[аеєиіїйоуыьэюя])$")
_LONGEST_WORD = 40
_SOUND_CHANGES = (
    (re.compile("і(?=[^аеєиіїоуюя]+$)"), "о"),  # збір, збору
    (re.compile("(?<=..)[ео](?=[кц]$)"), ""),  # гурток, гуртка
    (re.compile("ц$"), "к"),  # бібліотека, бібліотеці
    (re.compile("з$"), "г"),  # допомога, допомозі
)


class Token(Struct, frozen=True, gc=False):
    text: str
    start: int
    end: int
    key: str
    """A word in lower case, without stress and apostrophes. It is empty for a mark."""
    dotted: bool
    """A full stop follows at once."""

    @property
    def is_initial(self) -> bool:
        return self.dotted and len(self.text) == 1 and self.text.isupper()

    @property
    def is_acronym(self) -> bool:
        return len(self.text) > 1 and self.text.isalpha() and self.text.isupper()


def lower_case(text: str) -> str:
    """Put a text in lower case, with every character at the place that it had."""
    # The small form of İ is two characters. The other two are forms of plain letters.
    return text.replace("İ", "i").replace("ı", "i").replace("ſ", "s").lower()


def tokenize(text: str) -> list[Token]:
    tokens = []
    for found in _TOKEN.finditer(text):
        whole, word, contraction = found.group(0, "word", "contraction")
        typed, start = word or whole, found.start()
        if _COMPOUND_INITIAL.match(text, start):
            typed = typed.lower()
        key = CONTRACTIONS[contraction.lower()] + found["ending"] if contraction else _key(typed)
        end = start + len(typed)
        tokens.append(Token(typed, start, end, key, text.startswith(".", end)))
    return tokens


@lru_cache(maxsize=1 << 14)
def _key(typed: str) -> str:
    if typed[0].isdecimal():
        return typed.partition("-")[0]
    if not (typed[0].isalpha() or typed == "&"):
        return ""
    key = typed.lower().translate(_SET_ASIDE)
    if _CYRILLIC.search(key):
        key = key.translate(_LOOK_ALIKES)
        key = _RUSSIAN_SPELLING.sub(lambda found: RUSSIAN_SPELLINGS[found[0]], key)
    return SYNONYMS.get(key, key)


@lru_cache(maxsize=1 << 14)
def stem(key: str) -> str:
    """Return what all the cases of a Ukrainian or Russian word share. Other words stay as they are."""
    if len(key) > _LONGEST_WORD:
        return key
    shortened = 1
    while shortened:
        key, shortened = _ENDING.subn("", key)
    for pattern, replacement in _SOUND_CHANGES:
        key = pattern.sub(replacement, key)
    return key


@lru_cache(maxsize=1 << 12)
def is_direct_case(key: str, nominative: str) -> bool:
    """Tell whether a word is the nominative or the accusative, as a subject or an object is."""
    accusative = re.sub("а$", "у", re.sub("я$", "ю", re.sub("ая$", "ую", nominative)))
    return key in (nominative, accusative)
