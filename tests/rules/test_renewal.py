"""Proposals against trying every set of members, one assessment at a time."""

import random
from itertools import combinations

import pytest
from pytest import approx

from tests.rules.sections import box, member
from tests.support import IMO, as_csv

SURVEY = {"imo": IMO, "survey_date": "2024-05-17"}


def deck_of(plates):
    """The box, with a deck of these (breadth in m, gauged) plates on each side."""
    rows, y = [row for row in box() if row["item"] != "deck"], 0
    for at, (breadth, gauged) in enumerate(plates):
        rows += member(f"D{at}", "deck_plate", (y, 10, y + breadth, 10), gauged_mm=gauged)
        y += breadth
    return [row | SURVEY | {"length_mm": 8000} for row in rows]


def passes(plates, renewed):
    """CSR-BC Ch 13 Sec 2 [1.4.2] for this box, written out apart from the product."""

    def moduli(deck_m2):
        area = deck_m2 + 0.8
        axis = (deck_m2 * 10 + 0.4 * 5) / area
        inertia = deck_m2 * 100 + 0.4 * 25 + 0.4 * 100 / 12 - area * axis**2
        return inertia / (10 - axis), inertia / axis

    deck = sum(
        breadth * (20 if (at, side) in renewed else gauged) / 1000
        for at, (breadth, gauged) in enumerate(plates)
        for side in "PS"
    )
    return (deck + 0.04) / 0.44 >= 0.9 or all(
        now >= 0.9 * new for now, new in zip(moduli(deck), moduli(0.4), strict=True)
    )


@pytest.mark.parametrize(
    ("breadths", "proven"), [([1, 2, 3, 4], True), ([0.5, 0.7, 0.9, 1.1, 1.3, 1.5, 1.9, 2.1], False)]
)
def test_the_proposal_is_the_lightest_that_passes(home, breadths, proven):
    draw = random.Random(len(breadths))
    plates = [(breadth, draw.randint(150, 175) / 10) for breadth in breadths]
    home.register(depth_m=10)
    home.load("report.csv", deck_of(plates))
    every = [(at, side) for at in range(len(plates)) for side in "PS"]
    lightest = min(
        sum(breadths[at] for at, _ in some)
        for size in range(len(every) + 1)
        for some in combinations(every, size)
        if passes(plates, some)
    )

    proposed = home.table("renewals", IMO)
    assert sum(row["tonnes"] for row in proposed) == approx(lightest * 8 * 0.02 * 7.85)
    assert {row["proven_least"] for row in proposed} == {proven}

    chosen = {(row["item"], row["side"]) for row in proposed}
    repaired = [row | {"renewed_mm": 20 if (row["item"], row["side"]) in chosen else None} for row in deck_of(plates)]
    changes = home.load("repaired.csv", as_csv(repaired))["changes"]
    assert [(one["before"], one["after"]) for one in changes if one["subject"] == "section MID (csr)"] == [
        ("renew", "ok")
    ]


def test_a_plate_in_two_zones_is_renewed_whole_and_weighed_by_the_metre_without_lengths(home):
    home.register(depth_m=10)
    home.load("report.csv", [row | SURVEY for row in box(side=16)])
    [row] = home.table("renewals", IMO, "mid")
    assert (row["item"], row["tonnes"], row["per_metre"]) == ("SIDE", approx(10 * 0.02 * 7.85), True)
