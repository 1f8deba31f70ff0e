"""The public views: what a row is, and the columns in order."""

from typing import NamedTuple

from hullgauge.catalogue.column import names
from hullgauge.catalogue.inputs import DECISION_FIELDS, SHIP_FIELDS, STRUCTURE_FIELDS
from hullgauge.catalogue.particulars import PARTICULARS


class View(NamedTuple):
    row: str
    columns: tuple[str, ...]


_FILE = """name sha256 outcome kind file_id size_bytes received_at rows errors warnings summary replaced_by
    withdrawn_at firm source sender sequence"""
_READING = """imo survey_date item side kind point as_built_mm gauged_mm source_file source_sheet source_cell
    file_id"""
_ITEM = """imo survey_date item side member zone space section strake position as_built_mm gauged_mm renewal_mm
    annual_gauging_mm diminution_mm diminution_pct allowance_used_pct found_status status annual_gauging_due
    reason clause rule_version limit_basis corrosion_addition_mm voluntary_addition_mm renewed_mm thickness_mm
    coating pitting_pct readings general_readings pit_readings not_taken least_pit_mm least_groove_mm
    least_edge_mm local_limit_mm tonnes rule_minimum_mm rule_minimum_clause rule_minimum_advice frame
    net_mm review held_on held_readings pit_found_on groove_found_on edge_found_on thin_found_on lifted_by retired
    item_id remarks"""
_RATES = "items mean_diminution_mm mean_diminution_pct short_term_mm_per_year long_term_mm_per_year"
_MODULI = "neutral_axis_m inertia_m4 z_deck_m3 z_bottom_m3"
_VERDICT = f"""imo survey_date section criterion {_MODULI} z_deck_limit_m3 z_bottom_limit_m3 basis status advisory
    members_gauged gauged_share_pct reason clause rule_version"""
_SHIP_VERDICT = """status verdict last_survey items renew_items annual_gauging_items not_assessed_items review_items
    failing_sections advisory_failing_sections not_assessed_sections evaluation_lacking uncovered_survey overdue_after
    annex_9_status annex_9_reason annex_9_date annex_9_advisory"""
# A view only ever gains columns at its end.
_ADDED = names("frame net_mm retired")
_REGISTERED = " ".join(name for name in STRUCTURE_FIELDS if name not in (*_ADDED, "t_coat_mm"))

VIEWS = {
    "ships": View("a ship", SHIP_FIELDS),
    "surveys": View(
        "a survey", names("imo survey_date survey_type firm report_no readings not_taken items rule_version")
    ),
    "files": View("a file received", names(_FILE)),
    "held_files": View("a file that is quarantined or waiting, and that no correction has replaced", names(_FILE)),
    "file_ships": View("a ship that a file names", names("file_id imo")),
    "reports": View(
        "a report that has loaded, for each of its ships",
        (*names("file_id imo from_date to_date firm report_no report_issue"), *PARTICULARS),
    ),
    "structure": View(
        "an item in the structure register",
        (*names(f"imo item side {_REGISTERED} source_file source_sheet source_cell file_id source_item"), *_ADDED),
    ),
    "item_names": View(
        "a way in which a file has named and placed an item; `same_as` is a match that is proposed",
        names("""imo item side source_item own_name space section frame strake position as_built_mm first_date
            linked_by same_as likeness reason item_id"""),
    ),
    "decisions": View(
        "a decision that stands, for one item if it names any",
        ("decision_id", *DECISION_FIELDS, *names("source_file source_cell file_id")),
    ),
    "conditions_of_class": View(
        "a condition of class, open or lifted", names("imo reference date due by items subjects note lifted_on")
    ),
    "questions": View(
        "a question, open or answered", names("question_id imo kind state text choices suggested items holds asked_on")
    ),
    "question_items": View(
        "an item that a question is about", names("question_id item side same_as imo item_id state")
    ),
    "question_places": View(
        "a place in a file that an open question is about", names("question_id imo file_name place seen detail picture")
    ),
    "flags": View(
        "a flag that stands, on an item or a section; one for review alone is `not_assessed`",
        names("imo item side section item_id flag status raised_on points readings_needed detail"),
    ),
    "clearings": View(
        "a flag that was cleared, with the cause",
        names("imo item side section flag raised_on cleared_on cause detail file_id"),
    ),
    "ship_verdicts": View(
        "a ship's verdict from a day on which she was gauged or repaired, or her structure changed",
        names(f"imo as_of {_SHIP_VERDICT}"),
    ),
    "fleet_status": View(
        "a ship, with the verdict that stands today",
        names(f"imo name ship_type rule_set retired in_service survey_overdue as_of {_SHIP_VERDICT} open_questions"),
    ),
    "readings": View("a reading", names(f"{_READING} source_item remarks")),
    "reading_history": View(
        "a reading on record, with those superseded and, with no `gauged_mm`, those not taken",
        names(f"{_READING} superseded source_item remarks superseded_as"),
    ),
    "item_results": View("an item at a survey, or on a day when something was decided of it", names(_ITEM)),
    "current_items": View("an item that is not retired, as last gauged, with the status that stands", names(_ITEM)),
    "flagged_items": View(
        "an item of `current_items` that needs renewal or is in the annual gauging range, on a ship in service",
        names("imo item side survey_date status annual_gauging_due gauged_mm renewal_mm"),
    ),
    "ship_status": View(
        "a surveyed ship, with the counts of its `current_items`",
        names("imo last_survey items renew_items annual_gauging_items not_assessed_items"),
    ),
    "zone_results": View(
        "a zone at a survey",
        names("""imo survey_date zone items mean_diminution_mm mean_diminution_pct max_diminution_pct status
            renew_items annual_gauging_items not_assessed_items"""),
    ),
    "extent_warnings": View(
        "a way in which a survey gauged less than is usual", names("imo survey_date code items message")
    ),
    "section_members": View(
        "a member of a section, or its part in one zone",
        names("""imo survey_date section item side member zone as_built_mm reference_mm corrosion_addition_mm
            gauged_mm thickness_mm estimated reinforcement breadth_mm deducted_mm length_mm y1_m z1_m y2_m z2_m
            status allowance_used_pct gauged_on"""),
    ),
    "section_properties": View(
        "a section with full geometry, at a survey",
        names(f"imo survey_date section area_cm2 as_built_area_cm2 {_MODULI}"),
    ),
    "section_zones": View(
        "a zone or flange of a section",
        names("""imo survey_date section zone reference_area_cm2 gauged_area_cm2 diminution_pct limit_pct status
            advisory members members_gauged gauged_share_pct worst_item_pct reason clause rule_version"""),
    ),
    "section_results": View("a section under a criterion", names(_VERDICT)),
    "section_verdicts": View(
        "a section under a criterion, as it stood in a row of `ship_verdicts`",
        names(f"{_VERDICT} past_limit in_annex_9 as_of"),
    ),
    "current_sections": View(
        "a section's verdict that stands; for a ship built before the CSR, also advice where it is past their limits",
        names(f"{_VERDICT} past_limit in_annex_9"),
    ),
    "failing_sections": View("one of `current_sections` that is `past_limit`, on a ship in service", names(_VERDICT)),
    "item_trends": View(
        "an item at a survey",
        names("""imo survey_date item side member zone space gauged_mm short_term_mm_per_year
            long_term_mm_per_year remaining_life_years probable_renewal note previous_date previous_mm
            history_from history_from_mm"""),
    ),
    "zone_trends": View("a zone over a survey interval", names("imo zone from_date to_date items rate_mm_per_year")),
    "space_trends": View("a space at a survey", names(f"imo survey_date space {_RATES}")),
    "member_trends": View("a kind of member at a survey", names(f"imo survey_date member {_RATES}")),
    "age_trends": View(
        "a kind of member at one age, across ships of a type", names(f"ship_type age_years member ships {_RATES}")
    ),
    "sister_trends": View(
        "a ship's kind of member at its latest gauging, beside its sisters'",
        names("sister_group imo survey_date age_years member items long_term_mm_per_year sisters_mm_per_year"),
    ),
    "section_trends": View(
        "a section with full geometry, at a survey, beside its previous one",
        names("""imo survey_date section area_cm2 area_loss_pct z_deck_m3 z_bottom_m3 from_date area_cm2_per_year
            z_deck_m3_per_year z_bottom_m3_per_year"""),
    ),
    "forecasts": View(
        "an item's outlook from its last gauging",
        names("""imo item side member zone space survey_date status thickness_mm renewal_mm tonnes
            annual_gauging_p10 annual_gauging_p50 annual_gauging_p90 renewal_p10 renewal_p50 renewal_p90 surveys
            basis note"""),
    ),
    "space_condition": View(
        "a space as it stands, and as forecast for the next docking; the ship's page shows the same",
        names("""imo space grouped_by known_items items from_date to_date renew_items annual_gauging_items
            not_assessed_items review_items measured_items mean_used_pct worst_used_pct worst_item worst_side
            worn_from_pct badly_worn_from_pct worn_share_pct badly_worn_share_pct docking_on worn_at_docking_pct
            badly_worn_at_docking_pct"""),
    ),
    "space_wear": View(
        "a space of `space_condition` as a survey found it; days within 60 of a survey's first count as one survey",
        names("imo space grouped_by survey_date items mean_used_pct worst_used_pct"),
    ),
    "alerts": View(
        "an alert, open or past",
        names("""alert_id imo kind severity state due summary items opened_at acknowledged_at acknowledged_by
            closed_at closed_because acknowledged_note"""),
    ),
    "outbox": View(
        "a message about an alert", names("message_id alert_id event destination attempts sent_at last_error")
    ),
}
