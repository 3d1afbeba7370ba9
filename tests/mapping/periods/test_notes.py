from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.periods import NOTES, case_of, read_cases, years_found
from kald.mapping.periods import read_notes

FILES = sorted(NOTES.glob("*.txt"))
CASES = [case for path in FILES for case in read_cases(path)]


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_no_year_is_wrong_and_four_in_five_are_found(path):
    found = total = 0
    for case in read_cases(path):
        years = years_found(case.authority)
        assert years <= case.expected | case.allowed, case.note
        found += len(years & case.expected)
        total += len(case.expected)
    assert found >= 0.8 * total


def test_evidence_is_made_of_the_words_of_the_note_and_holds_the_years():
    for case in CASES:
        note = "\n".join(note.text for note in case.authority.notes)
        for period in read_notes(case.authority).periods:
            assert all(passage.strip() in note for passage in period.evidence.split("…"))
            assert (period.start or period.end)[:4] in period.evidence or len(period.evidence) == 700


@pytest.mark.parametrize(
    ("typed", "edtf"),
    [
        ("5 квітня 1996 р.", "1996-04-05"),
        ("05.04. 1996 р.", "1996-04-05"),
        ("2(15) серпня 1918 року", "1918-08-15"),
        ("28(10) лютого 1918 року", "1918"),
        ("25 жовтня (7 листопада) 1917 року", "1917-11-07"),
        ("31.02.1996", "1996"),
        ("03/04/1996", "1996"),
        ("У грудні 1982 року", "1982-12"),
        ("On March 3, 1901,", "1901-03-03"),
    ],
)
def test_a_date_is_as_exact_as_it_is_sure(typed, edtf):
    periods = read_notes(case_of(f"heading: Музей меду\nnote: {typed} перейменовано на Музей меду.").authority).periods
    assert [period.start for period in periods] == [edtf]


@pytest.mark.parametrize("opening", ["Філія є в місті İzmir, İİİİİİİİ.", "ФІЛІЯ Є В МІСТІ ІЗМІР."])
@pytest.mark.parametrize("verb", ["перейменовано на", "Перейменовано На"])
def test_capital_letters_change_no_reading(opening, verb):
    case = case_of(f"heading: Музей меду\nnote: {opening} У 1996 р. {verb} Музей меду.")
    assert [(period.start, period.evidence) for period in read_notes(case.authority).periods] == [
        ("1996", f"У 1996 р. {verb} Музей меду")
    ]


WORDS = sorted({word for case in CASES for word in case.note.split()} | set('"«»(),;:.-'))


@given(st.sampled_from(CASES), st.lists(st.tuples(st.integers(0, 60), st.sampled_from(["", *WORDS])), max_size=8))
def test_a_damaged_note_gives_only_years_that_it_holds_and_never_fails(case, changes):
    words = case.note.split()
    for place, word in changes:
        words[place % len(words)] = word
    note = " ".join(words)
    damaged = case.authority.notes[0]._replace(text=note)
    for period in read_notes(replace(case.authority, notes=[damaged])).periods:
        years = [date[:4] for date in (period.start, period.end) if date]
        assert years == sorted(years)
        assert all(year[2:] in note for year in years)
