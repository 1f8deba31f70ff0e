"""Which of two reports is the later issue."""

from datetime import date

import pytest

from hullgauge.review.issues import issue_of


@pytest.mark.parametrize(
    ("later", "earlier"),
    [
        ("117 Rev.1", "117"),
        ("117 rev 1", "117 Rev.0"),
        ("117 Rev. 10", "117 Revision 9"),
        ("UTM-26/117-R2", "utm 26-117 R1"),
        ("117 Rev.B", "117 Rev.A"),
        ("117 (revised)", "117"),
        ("117 FINAL", "117 interim"),
        ("117 final", "117 draft Rev.3"),
        ("117 Rev.1", "117 final"),
        ("FINAL", "Interim 5"),
        ("Interim report No. 2", "Interim 1"),
        ("Final report", "Final draft"),
    ],
)
def test_a_higher_revision_is_later_and_a_final_is_later_than_an_interim(later, earlier):
    assert issue_of(later).follows(issue_of(earlier)) and not issue_of(earlier).follows(issue_of(later))


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("117", "117"),
        ("117", "117 Rev.0"),
        ("117", "117 final"),
        ("117", "117 interim"),
        ("117 supplement", "117"),
        ("117 supplement", "117 Rev.2"),
        ("117 Rev.A", "117 Rev.1"),
        ("118 Rev.1", "117"),
        ("2026-R2", "2026-R1"),
        ("R2", "R1"),
        ("117 draft", "117 interim"),
    ],
)
def test_with_nothing_to_go_by_neither_is_later(first, second):
    assert not issue_of(first).follows(issue_of(second)) and not issue_of(second).follows(issue_of(first))


def test_a_revision_may_stand_apart_from_the_number():
    assert issue_of("117", "2").follows(issue_of("117 Rev.1"))
    assert issue_of("117", "Final").follows(issue_of("117", "Interim"))


@pytest.mark.parametrize(
    ("first", "second", "day", "same"),
    [
        ("117", "117 Rev.1", date(2026, 4, 1), True),
        ("117", "117 Rev.1", date(2026, 4, 2), False),
        ("Interim 1", "Final", date(2025, 4, 1), True),
        ("Interim 1", "Final", date(2025, 4, 2), False),
        (None, None, date(2025, 1, 1), False),
        ("N/A", "N/A", date(2025, 1, 1), False),
    ],
)
def test_issues_of_one_report_lie_within_15_months_or_3_with_no_number(first, second, day, same):
    assert issue_of(first).is_of_report(date(2025, 1, 1), issue_of(second), day) == same
