"""The pages in headless Chromium, with no network."""

import re
import shutil

import openpyxl
import pytest
from playwright.sync_api import expect, sync_playwright

from hullgauge.flow import tasks
from tests.rules.sections import box
from tests.support import CASES, IMO, OTHER_IMO, SHIP, plates
from tests.test_cases import REAL_FORMS

MARKUP = "</script><img src=x onerror=alert(1)> & {{7*7}}"


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("No chromium on PATH.")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def page(browser):
    """Fails the test on a console error, a dialog, or a request for anything but a file."""
    context, faults = browser.new_context(offline=True), []
    page = context.new_page()
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", faults.append)
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda request: request.url.startswith(("file:", "data:")) or faults.append(request.url))
    yield page
    context.close()
    assert faults == []


def published(home):
    ran = home.run("report", "--out", "site")
    assert ran.status == 0, ran.err
    return (home.folder / ran.out.strip()).as_uri()


def assert_fits(page):
    """At each width at which the layout changes, with everything opened."""
    page.evaluate("document.querySelectorAll('details').forEach((one) => one.open = true)")
    expect(page.locator("#spaces .bars")).to_have_count(page.locator("#spaces details").count())
    for width in (320, 721, 961):
        page.set_viewport_size({"width": width, "height": 700})
        assert page.evaluate("document.documentElement.scrollWidth") == width, page.url


def test_the_demo_site_sorts_filters_switches_and_opens_an_item(home, page):
    ran = home.run("demo")
    assert ran.status == 0 and "made-up-petrel-bad-report.csv" in ran.out and "Hull girder fails" in ran.out
    page.goto((home.folder / ran.out.split("The report: ")[1].strip()).as_uri())
    ships = page.locator("#ships tbody tr:visible td:first-child a")
    expect(ships.first).to_have_text("Made-up Albatross")
    page.get_by_role("button", name="Ship", exact=True).dblclick()
    expect(ships.first).to_have_text("Made-up Walrus")
    page.fill("#search", "bulk")
    page.select_option("#status", "renew")
    expect(ships).to_have_text(["Made-up Albatross"])

    ships.click()
    expect(page.locator("svg.drawing")).to_have_count(3)
    [(renew,)] = home.sql("SELECT renew_items FROM ship_status JOIN ships USING (imo) WHERE name = 'Made-up Albatross'")
    worst = page.locator("#spaces article").first
    expect(worst.locator(".what")).to_contain_text(
        re.compile(rf"Topside tank\s+132 of 132 .*Renew: {renew}\b", re.DOTALL)
    )
    worst.locator("summary").click()
    worst.get_by_role("button", name="Show more").click()
    expect(worst.locator(".bars .badge.renew")).to_have_count(renew)
    expect(worst.locator(".bars > button")).to_have_count(132)
    expect(page.locator(".record")).to_contain_text("forecast")
    page.select_option("#survey", "2014-05-20")
    expect(page.locator("#counts .renew")).to_have_count(0)
    page.fill("#search", "fr130 sheer")
    expect(page.locator("#items tbody tr")).to_have_count(2)
    page.locator("#items tbody tr").first.click()
    expect(page.locator("#detail h3")).to_have_count(3)
    expect(page.locator("#detail")).to_contain_text(
        re.compile(r"albatross-2024-05-21.csv I\d+.*21 as-built − 3.5 corrosion addition.*17.5 mm.*Ch 13 Sec 2")
    )

    # Narwhal's last survey came from another firm, on TM forms.
    page.goto(page.url.replace("8000006", "8000044"))
    page.fill("#search", "fr90 dk longl.-03 face")
    expect(page.locator("#count")).to_contain_text("2 of 600 items")
    page.locator("#items tbody tr").first.click()
    expect(page.locator("#detail h2")).to_contain_text("FR90 Deck longitudinal-3 flange")
    expect(page.locator("#detail h3")).to_have_count(3)
    expect(page.locator("#detail")).to_contain_text(
        re.compile(r"Also called: .*tm3.xlsx Longitudinals!.*2020-08-18.csv")
    )

    for path in (home.path / "site").glob("*.html"):
        page.goto(path.as_uri())
        assert_fits(page)


def test_users_text_stays_text_and_what_was_not_assessed_is_in_view(home, page):
    home.load("ships.csv", [SHIP | {"name": MARKUP, "depth_m": 10}, SHIP | {"imo": OTHER_IMO}])
    rows = [
        row
        | {"imo": IMO, "survey_date": "2024-05-17", "item": row["item"] + MARKUP, "section": MARKUP, "space": MARKUP}
        for row in box(deck=15)
    ]
    home.load("<img src=x>.csv", rows + plates({"NO LIMIT": 9}, corrosion_addition_mm=None))
    home.send("<i>.csv", plates({"A": MARKUP}))
    page.goto(published(home))
    page.get_by_role("link", name=MARKUP).click()
    expect(page.locator("h1")).to_contain_text(MARKUP)
    expect(page.locator(".unknown")).to_contain_text("1 item not assessed. No limit is known")
    page.locator("#spaces .cell.renew").first.click()
    expect(page.locator("#detail h2")).to_contain_text(f"deck{MARKUP}")
    assert_fits(page)
    expect(page.locator("#spaces h3").first).to_have_text(MARKUP)
    assert page.locator("img").count() == 0
    assert page.evaluate("getComputedStyle(document.querySelector('#spaces .cell.renew'), '::before').content") == '"✕"'
    page.goto((home.folder / "site" / f"{OTHER_IMO}.html").as_uri())
    expect(page.locator(".lead")).to_have_text(
        "No survey is loaded. Nothing on record covers the renewal survey due on 2019-06-01."
    )


@pytest.mark.skipif(
    not REAL_FORMS.is_dir(), reason="The four real workbooks belong to others, and are not in the project."
)
def test_one_survey_with_no_geometry_gives_no_empty_frames(home, page):
    home.table(
        "ingest", REAL_FORMS / "ships.csv", *REAL_FORMS.glob("*.xls"), "--imo", 9001306, "--survey-date", "2023-05-16"
    )
    page.goto(published(home).replace("index", "9001306"))
    expect(page.locator("svg.drawing")).to_have_count(0)
    assert_fits(page)
    expect(page.locator(".strake small")).to_have_text(
        ["2nd aft", "1st aft", "1st forward", "2nd forward", "3rd forward", "4th forward"]
    )
    assert all(len(text.split()) > 8 for text in page.locator("section:visible, figure:visible").all_inner_texts())


def test_an_earlier_finding_and_an_item_for_review_are_in_view_and_in_the_workbook(home, page):
    for step in ("1-*", "2-*"):
        cases = ("noise-lifts-renew", "one-end-wasted")
        home.table("ingest", *(path for case in cases for path in sorted((CASES / "over-time" / case).glob(step))))
    index = published(home)
    page.goto(index.replace("index", "8101549"))
    expect(page.locator("#items tbody tr").first).to_contain_text("Renewfinding of 10 May 2026 stands")
    [renewal] = openpyxl.load_workbook("site/8101549.xlsx")["Renewal list"].iter_rows(min_row=5, values_only=True)
    assert (renewal[5].day, renewal[7]) == (10, 12.5)

    page.goto(index.replace("index", "8101757"))
    expect(page.locator(".unknown")).to_contain_text("1 item for the surveyor to review.")
    page.locator("#spaces .cell.review").click()
    expect(page.locator("#detail")).to_contain_text("For review")
    sheet = openpyxl.load_workbook("site/8101757.xlsx")["For review"]
    assert sheet["A3"].value == f"The ship's status: Not assessed. {page.inner_text('.lead')}"
    assert sheet.max_row == 5 and "under the renewal thickness" in sheet["E5"].value


def test_the_annex_9_tables_carry_the_figures_of_the_case(home, page):
    home.table("ingest", CASES / "hull-girder" / "input")
    page.goto(published(home).replace("index", "9002087-annex-9"))
    text = " ".join(page.inner_text("body").split())
    assert "FR60 Deck flange 6,352.0 7,424.0 1,072.0 14.44" in text
    assert re.search(r"Table 3\..*FR60 Upper deck 13,76\d,\d{3} 14,965,\d{3}", text) and "Table 2" not in text
    assert "FR60 Does not comply." in text and text.count("Calculation sheet") == 3
    assert not (home.folder / "site" / "9002075-annex-9.html").exists()


def test_only_the_pages_of_ships_that_changed_are_written_again(home):
    assert tasks.refresh_pages() == []
    home.register()
    home.load("other.csv", [SHIP | {"imo": OTHER_IMO}])
    assert sorted(tasks.refresh_pages()) == [OTHER_IMO, IMO] and tasks.refresh_pages() == []
    home.load("report.csv", plates({"A": 12}))
    assert tasks.refresh_pages() == [IMO]
    home.table("withdraw", "other.csv")
    tasks.refresh_pages()
    assert not (home.path / "site" / f"{OTHER_IMO}.html").exists()
