"""Columns that the steps hand to one another, and that no view shows."""

from hullgauge.catalogue.column import Column, names
from hullgauge.catalogue.vocabulary import REMARK_MEANINGS

COLUMNS = (
    Column("name_key", "text", "A name without its case and spacing."),
    Column("source_title", "text", "The titles and headings above a row that are not in its name."),
    Column("source_other", "text", "A row's values in columns that were not understood."),
    Column("remark_meaning", "text", "What a row's remarks come to.", REMARK_MEANINGS),
    Column("repair_phase", "text", "Where a remark or a title places a reading.", ("before", "after")),
    Column("proposed_mm", "number", "New steel under a header that may mean the plate to order."),
    Column("proposed_as", "text", "What the titles say of that new steel, if anything.", ("planned", "fitted")),
    Column("setting", "text", "The labels around a row that name a place."),
    Column("told_by", "text", "The label that alone told a row from a namesake."),
    Column("qualifier", "text", "The place that sets an item apart from its namesakes."),
    Column("renamed_from", "text", "The registered item on whose mid-line a row lies."),
    Column("stiffener_row", "text", "The name of the register's row that stood for a stiffener."),
    Column("described_as", "text", "The registered item whose as-built thickness and limit a namesake takes."),
    Column("implied_member", "text", "The member that an item's wording implies."),
    Column("implied_zone", "text", "The zone that it implies, or `unknown`."),
    Column("named_zone", "text", "The implied zone, which counts only while the member is implied too."),
    Column("titled", "text", "The telling words of the title and sheet that an item stood under."),
    Column("claimed_as_built_mm", "number", "The greatest as-built thickness that a report gave, if not the record's."),
    Column("implied_space", "text", "The space that it names."),
    Column("shown_on", "date", "Where a day did not gauge an item: the day whose figures `current_items` shows."),
    Column("standing_status", "text", "Where a day did not read an item at all: the status that stands."),
    Column("standing_reason", "text", "The reason that goes with it."),
    Column("standing_due", "boolean", "Whether annual gauging is owed then."),
    Column("open_pit_mm", "number", "The pit reading that is still open, of whichever day."),
    Column("open_groove_mm", "number", "The groove reading that is."),
    Column("open_edge_mm", "number", "The edge reading that is."),
)

# A row for each way in which a file has named and placed an item.
NAME_COLUMNS = names("""
    item side source_item name_key own_name space section frame strake position setting told_by source_title
    as_built_mm first_date sequence linked_by same_as likeness reason described_as implied_member implied_zone
    implied_space name_id item_id
""")
