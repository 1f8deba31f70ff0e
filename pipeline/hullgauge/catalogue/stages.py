"""The fixed schemas of the frames that pass from identification to the verdict, and the columns that only they hold."""

from hullgauge.catalogue.column import Column, names
from hullgauge.catalogue.inputs import DECISION_FIELDS, STRUCTURE_FIELDS

COLUMNS = (
    Column("identity", "integer", "A hash of item and side, to join on. It is never stored."),
    Column("firm_flag", "text", "What a profile says that the row's mark R or S means."),
    Column("unsure", "boolean", "Whether the row may as well be of a namesake."),
    Column("origin_file", "text", "The first file to give this reading with these remarks."),
    Column("origin_on", "date", "The day on which it did."),
    Column("is_silent", "boolean", "Whether the row is there only for what it states beside its reading."),
    Column("is_carried", "boolean", "Whether the reading is an earlier day's, which this day's add to."),
    Column("silent_mm", "number", "The reading of a silent row."),
    Column("rival_mm", "number", "The reading of a version that is not taken, while its question is open."),
    Column("mean", "integer", "The mean of the general readings, in fine units."),
    Column("least", "integer", "The least of them, in fine units."),
    Column("rank", "integer", "A status, as its position from best to worst."),
    Column("limit_mm", "number", "The renewal thickness on record."),
    Column("left_mm", "number", "The thickness with which the last gauging or renewal left an item."),
    Column("steel_mm", "number", "The thickness of the last new steel."),
    Column("stated_as_built_mm", "number", "A report's own as-built thickness."),
    Column("looser_mm", "number", "A report's own renewal thickness, where that on record is stricter."),
    Column("as_recorded", "boolean", "Whether a report describes an item as it is on record."),
    Column("disputed", "boolean", "Whether it gives another member or zone."),
    Column("retitled", "boolean", "Whether its title has no word in common with the item's first."),
    Column("registered", "boolean", "Whether the structure register describes an item."),
    Column("standing_mean", "integer", "The mean that stands after a day, in fine units."),
    Column("standing_least", "integer", "The least of its readings."),
    Column("found_new", "boolean", "Whether a day's readings passed as those of steel renewed with no record."),
    Column("name_id", "integer", "Identifies one wording and place of an item."),
    Column("unknown", "text", "What a decision names that the ship does not have.", ("item", "section", "space")),
    Column("is_logged", "boolean", "Whether a clearing was noted when it happened, and is not derived again."),
    Column("doubt_key", "text", "Tells a reader's doubt from the file's others."),
    Column("places", "text", "JSON: the cells that a doubt is about."),
    Column("layout", "text", "A digest of a table's header."),
    Column("answer_sequence", "integer", "The place of an answer in the order of receipt."),
    Column("standing_mm", "number", "Where a day did not gauge an item: the thickness that stands."),
)

DESCRIPTION = (*STRUCTURE_FIELDS, *names("implied_zone implied_member named_zone titled claimed_as_built_mm"))
# What a row says beside its reading.
STATEMENTS = names(
    "renewed_mm proposed_mm proposed_as firm_flag coating pitting_pct remarks remark_meaning repair_phase"
)

# From identification: a row of a report, with its item.
IDENTIFIED = (
    *names("identity item side kind point gauged_mm unsure file_id sequence received_at"),
    *names("survey_type firm report_no report_issue"),
    *STATEMENTS,
    *DESCRIPTION,
)
# From the campaign: a row that counts on its day.
COUNTED = (*IDENTIFIED, *names("origin_file origin_on is_silent is_carried silent_mm rival_mm"))
# An item's rows of one day, gathered.
GATHERED = (
    *names("identity item side mean least readings general_readings pit_readings not_taken least_pit_mm"),
    *names("least_groove_mm least_edge_mm pitting_pct coating remarks firm_flag unsure origin_file origin_on"),
    *DESCRIPTION,
)
# What an item carries from one day to the next.
RECORD = (
    *names("identity item side"),
    *DESCRIPTION,
    *names("rank annual_gauging_due review coating pitting_pct mean least held_on held_readings limit_mm thickness_mm"),
    *names("gauged_on gauged_mm left_mm steel_mm history_from history_from_mm shown_on"),
)
# A decision that stands.
DECIDED = (
    "decision_id",
    *DECISION_FIELDS,
    *names("source_item source_file source_sheet source_cell file_id sequence received_at unknown"),
)
# A reader's doubt about a file.
DOUBTS = names("""
    file_id file_name sequence survey_date kind doubt_key text places choices suggested layout picture firm report_no
    report_issue answer answer_sequence
""")
FLAGS = names("item side section item_id flag status raised_on points readings_needed detail")
