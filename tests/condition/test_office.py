"""What an office really receives: cumulative interim reports, and a form with remarks."""

import pytest

from tests.support import CASES, SHARED_CASES

OFFICE = CASES / "office"
INTERIM, FINAL = sorted((OFFICE / "interim").glob("interim-*")), OFFICE / "interim" / "final.xlsx"
READINGS = "SELECT survey_date, item, side, kind, point, gauged_mm, source_file FROM readings ORDER BY ALL"
ITEMS = "SELECT survey_date, item, side, gauged_mm, readings, status FROM item_results ORDER BY ALL"


def test_interim_reports_and_their_final_give_the_final_alone_in_any_order(home):
    def results():
        return home.sql(READINGS), home.sql(ITEMS), home.sql("FROM surveys"), home.sql("FROM questions")

    home.table("ingest", OFFICE / "ships.csv", FINAL)
    alone = results()
    assert len(alone[0]) > 100 and alone[3] == []
    home.table("ingest", *INTERIM)
    assert results() == alone
    assert home.run("withdraw", FINAL.name).status == 0
    assert {row[-1] for row in home.sql(READINGS)} == {INTERIM[-1].name}
    assert home.run("retry", FINAL.name).status == 0
    assert results() == alone and home.run("verify").status == 0


def test_three_remarked_plates_are_under_review(home):
    home.table("ingest", OFFICE / "ships.csv", OFFICE / "tm4-remarks.xlsx")
    remarked = home.sql("SELECT item, side, remarks FROM current_items WHERE review LIKE '%remarks%'")
    assert len({item for item, _, _ in remarked}) == 3 and all(remarks for _, _, remarks in remarked)
    assert home.sql("SELECT kind FROM questions") == [("remark",)]


@pytest.mark.skipif(
    not SHARED_CASES.is_dir(), reason="The real workbooks belong to others, and are not in the project."
)
def test_ordinary_surveys_ask_nothing(home):
    forms = SHARED_CASES / "tm-forms"
    home.table("ingest", CASES / "hull-girder" / "input", CASES / "item-flags" / "input", forms / "ships.csv")
    home.table("ingest", *forms.glob("*.xls"), "--imo", 9001306, "--survey-date", "2023-05-16")
    assert home.sql("FROM questions") == []
