"""UR S31: each limit from below, on it and above it. Webs are 12 mm, with t_REN 9.0 mm and t_COAT 10.2 mm."""

import pytest

from tests import pdf_forms
from tests.pdf_writer import Style, write_pdf
from tests.support import IMO, assess

WEB = {"member": "side_frame", "as_built_mm": 12.0, "renewal_mm": 9.0, "t_coat_mm": 10.2}


def results(gauged, **more):
    rows = [WEB | {"item": item, "gauged_mm": mm} | more for item, readings in gauged.items() for mm in readings]
    return {row["item"]: row for row in assess(rows, "allowance").items.iter_rows(named=True)}


def statuses(gauged, **more):
    return [row["status"] for row in results({str(mm): [mm] for mm in gauged}, **more).values()]


# A remark takes an item off the columnar path, to be judged on its own.
@pytest.mark.parametrize("more", [{}, {"remarks": "ok", "remark_meaning": "agrees"}])
def test_both_limits_include_equality(more):
    assert statuses([8.99999, 9.0, 9.00001, 10.2, 10.20001], **more) == [
        *["renew"] * 2,
        *["annual_gauging"] * 2,
        "ok",
    ]


def test_a_mean_is_compared_exactly():
    found = results({"on": [8.9, 9.0, 9.1], "over": [8.9, 9.0, 9.10001]})
    assert (found["on"]["status"], found["over"]["status"]) == ("renew", "annual_gauging")
    assert (found["on"]["renewal_mm"], found["on"]["clause"]) == (9.0, "Side frames: IACS UR S31.2.1.2")


def test_substantial_corrosion_above_t_coat_is_still_gauged_yearly():
    # 75% of the allowance of 3 mm leaves 9.75 mm.
    assert statuses([9.74, 9.75], t_coat_mm=9.3) == ["annual_gauging", "ok"]
    assert results({"A": [9.74]}, t_coat_mm=9.3)["A"]["reason"] is None


def test_t_ren_is_at_least_three_quarters_of_as_built_but_is_not_guessed():
    assert statuses([9.0, 9.1], renewal_mm=8.0) == ["renew", "annual_gauging"]
    assert statuses([11.0], renewal_mm=None) == ["not_assessed"]


@pytest.mark.parametrize(
    ("zone", "mm", "covered"),
    [("A", 9, "B"), ("B", 9, "A"), ("C", 9, "B"), ("D", 9, ""), ("A", 10, "B"), ("C", 10, "BD"), ("D", 10, "C")],
)
def test_work_on_one_zone_covers_others_of_its_frame(zone, mm, covered):
    gauged = {f"FR{frame} / zone {other}": [11.5] for frame in (1, 2) for other in "ABCD"}
    found = results(gauged | {f"FR1 / zone {zone}": [mm]})
    told = {item: row["reason"] for item, row in found.items() if row["reason"] and row["status"] == "ok"}
    assert list(told) == [f"FR1 / zone {other}" for other in covered]
    work = "renewal" if mm == 9 else "coating"
    assert all(f"the {work} of zone {zone}" in why and ("integral" in why) == (zone in "AB") for why in told.values())


@pytest.mark.parametrize(
    ("limits", "least"), [({}, "12.24"), ({"t_coat_mm": 9.5}, "12"), ({"renewal_mm": 10.5}, "12.6")]
)
def test_a_new_web_is_the_greatest_of_as_built_and_a_fifth_over_either_limit(limits, least):
    assert f"at least {least} mm thick" in results({"A": [8.0]}, **limits)["A"]["reason"]
    reviews = [results({"A": [8.0]}, renewed_mm=float(least) - less, **limits)["A"]["review"] for less in (0, 0.5)]
    assert reviews[0] is None and "thinner" in reviews[1]


def test_the_form_is_explained_and_its_limits_hold_at_the_next_survey(home):
    home.register(rule_set="allowance")
    home.load("s31.pdf", write_pdf([pdf_forms.tm7_s31([(11.5, 9.0, 11.7, 10.2)])[0]], Style(size=6)))
    assert list(home.statuses().values()).count("ok") == 2
    assert "9 mm <= 9 mm: renew" in home.run("explain", IMO, "Hold 3 / FR101 / zone B").out
    said = home.run("explain", IMO, "Hold 3 / FR101 / zone D").out
    assert "9 mm < 10.2 mm <= 10.2 mm" in said and "tripping" in said
    assert "none at or under 9 mm, a mean over 10.2 mm" in said
    assert any("9.00 mm is at the renewal thickness" in detail for (detail,) in home.sql("SELECT detail FROM flags"))
    later = {"imo": IMO, "survey_date": "2026-05-17", "item": "Hold 3 / FR101 / zone A", "side": "S", "gauged_mm": 9.0}
    receipt = home.load("later.csv", [later | {"as_built_mm": 12, "renewal_mm": 9}])
    assert home.statuses("current_items")[later["item"]] == "renew"
    assert not any("looser" in code for code in receipt["codes"])
