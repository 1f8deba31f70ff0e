"""The columns of the kinds of input file."""

from hullgauge.catalogue import vocabulary as words
from hullgauge.catalogue.column import Column, names

_SHIP = (
    Column("imo", "integer", "The ship's IMO number."),
    Column("name", "text", "The name of the ship, or of the file."),
    Column("ship_type", "text", "The kind of ship.", words.SHIP_TYPES),
    Column("rule_set", "text", "The acceptance rules, or the name of a user's rule file.", words.RULE_SETS),
    Column("delivered", "date", "Date of delivery. Age counts from it."),
    Column("keel_laid", "date", "Date of keel laying. It selects the Annex 12 modulus limit."),
    Column("length_m", "number", "Rule length L."),
    Column("load_line_length_m", "number", "Length under the Load Line Convention."),
    Column("breadth_m", "number", "Greatest moulded breadth B."),
    Column("depth_m", "number", "Moulded depth D, to the deck line at side."),
    Column("block_coefficient", "number", "Moulded block coefficient Cb."),
    Column("material_factor", "number", "Material factor k of the hull girder steel."),
    Column("z_required_deck_m3", "number", "Required newbuilding section modulus at deck."),
    Column("z_required_bottom_m3", "number", "Required newbuilding section modulus at bottom."),
    Column("z_administration_m3", "number", "The Administration's least modulus in service, if above Z_mc."),
    Column("fleet", "text", "The fleet or manager. Alerts can be routed by it."),
    Column("sister_group", "text", "A name shared by sister ships."),
    Column("renewal_survey_due", "date", "Expiry of the class certificate, if not a multiple of five years."),
    Column("draught_m", "number", "Scantling draught d (ore carrier minimums)."),
    Column("min_draught_m", "number", "Least draught amidships in service (ore carrier minimums)."),
    Column("double_bottom_height_m", "number", "Height of the double bottom (ore carrier minimums)."),
    Column("hold_length_m", "number", "Length of a hold (ore carrier minimums)."),
    Column("cargo_density_t_m3", "number", "Cargo mass over hold volume (ore carrier minimums)."),
    Column("design_neutral_axis_m", "number", "As-built neutral axis above the keel (ore carrier minimums)."),
    Column("modulus_ratio_deck", "number", "f_D: mild steel rule modulus over actual, at deck (ore carriers)."),
    Column("modulus_ratio_bottom", "number", "f_B: the same ratio at bottom (ore carriers)."),
    Column("grab_discharge", "boolean", "Whether cargo is regularly handled by grabs (ore carriers)."),
    Column("retired", "date", "When the ship was sold or scrapped, or the item's steel was removed."),
    Column("double_skin", "boolean", "Whether a tanker has a double hull, or a bulk carrier a double side (scope)."),
)

_ITEM = (
    Column("item", "text", "The plate or stiffener part. In a view, the name that its steel was first known by."),
    Column("side", "text", "Port, starboard or centre.", words.SIDES),
)

_STRUCTURE = (
    Column("member", "text", "The kind of structural member.", words.MEMBERS),
    Column("as_built_mm", "number", "As-built thickness, with any voluntary addition."),
    Column("corrosion_addition_mm", "number", "Corrosion addition t_C."),
    Column("voluntary_addition_mm", "number", "The owner's voluntary addition."),
    Column("renewal_mm", "number", "Renewal thickness: the least thickness that may stay in service."),
    Column("max_diminution_mm", "number", "Allowed diminution."),
    Column("max_diminution_pct", "number", "Allowed diminution; in `zone_results`, the greatest found."),
    Column("net_mm", "number", "Net thickness t_net of UR S18, S19 and S21."),
    Column("t_coat_mm", "number", "t_COAT of UR S31. It puts a frame under that rule, with its limit as t_REN."),
    Column("space", "text", "The tank, hold or other space."),
    Column("section", "text", "The transverse section."),
    Column("frame", "text", "The frame at which the item lies."),
    Column("zone", "text", "The hull girder zone; in `section_zones`, also an Annex 12 flange.", words.ZONES),
    Column("strake", "text", "The strake."),
    Column("position", "text", "The place along the strake or frame."),
    Column("breadth_mm", "number", "Width of the member in its section."),
    Column("length_mm", "number", "Length of the member along the ship, for tonnes."),
    Column("y1_m", "number", "First end of the mid-line: out from the centreline."),
    Column("z1_m", "number", "First end of the mid-line: up from the baseline."),
    Column("y2_m", "number", "Second end of the mid-line: out from the centreline."),
    Column("z2_m", "number", "Second end of the mid-line: up from the baseline."),
    Column("continuous", "boolean", "`no` leaves a member out of the hull girder. Default `yes`."),
    Column("reinforcement", "text", "Marks steel added since building.", words.REINFORCEMENTS),
    Column("fitted", "date", "When a reinforcement in the register was fitted."),
    Column("opening", "text", "The kind of opening in the member. Default `hole`.", words.OPENINGS),
    Column("opening_breadth_mm", "number", "One opening's breadth across the section, or its height in a web."),
    Column("opening_length_mm", "number", "One opening's length along the ship."),
    Column("opening_distance_mm", "number", "From the section to an opening that it does not cut."),
    Column("opening_count", "integer", "How many such openings lie abreast. Default 1."),
    Column("role", "text", "The row of a rule's table, where `member` does not tell.", words.ROLES),
    Column("framing", "text", "The framing system (rule minimums).", words.FRAMINGS),
    Column("spacing_mm", "number", "Stiffener spacing s (rule minimums)."),
    Column("span_mm", "number", "Long side of the plate panel (ore carrier minimums)."),
    Column("steel_factor", "number", "The item's material factor, if not the ship's (rule minimums)."),
    Column("tank_top_m", "number", "Top of the deep tank above the baseline (ore carrier minimums)."),
    Column("overflow_top_m", "number", "Top of its overflow pipe above the baseline (ore carrier minimums)."),
    Column("tank_length_m", "number", "Length of the deep tank (ore carrier minimums)."),
    Column("tank_breadth_m", "number", "Breadth of the deep tank (ore carrier minimums)."),
)

_STIFFENER_ROW = (
    Column("profile", "text", "Makes the row stand for like stiffeners of this shape.", words.PROFILES),
    Column("count", "integer", "How many stiffeners, evenly spaced from the first end to the second."),
    Column("web_height_mm", "number", "Height of the web; of a bulb, its overall height."),
    Column("flange_breadth_mm", "number", "Breadth of an angle's or tee's flange."),
    Column("flange_mm", "number", "As-built thickness of that flange."),
    Column("web_direction", "text", "Which way the webs stand from their plate.", words.DIRECTIONS),
)

_READING = (
    Column("survey_date", "date", "Date of the survey. With `imo` it identifies a survey."),
    Column("gauged_mm", "number", "Thickness measured. For an item, the mean of its general readings."),
    Column("survey_type", "text", "The kind of survey.", words.SURVEY_TYPES),
    Column("firm", "text", "The measuring firm. Of a file, the firm that it was collected from."),
    Column("report_no", "text", "The firm's report number."),
    Column("point", "text", "Where on the item the reading was taken."),
    Column("kind", "text", "Of a reading: `general` (default), `pit`, `groove` or `edge`. Else the row's kind."),
    Column("renewed_mm", "number", "Thickness of the new steel, where the item was replaced at this survey."),
    Column("coating", "text", "Condition of a coating applied instead of annual gauging.", words.COATINGS),
    Column("pitting_pct", "number", "Pitting intensity."),
    Column("remarks", "text", "The firm's remarks. One that names a defect puts the item under review."),
    Column("report_issue", "text", "The report's revision or stage, where `report_no` does not hold it."),
)

_MATCH = (Column("same_as", "text", "The earlier item that is the same steel, or `new`."),)

_DECISION = (
    Column("date", "date", "The day from which a decision holds: that of the repair, the acceptance or the answer."),
    Column("decision", "text", "What was done or decided.", words.DECISIONS),
    Column("by", "text", "Who decided."),
    Column("due", "date", "When the matter falls due."),
    Column("reference", "text", "The paper that bears a decision out. To withdraw a decision, its `decision_id`."),
    Column("note", "text", "A remark on the row."),
    Column("item_id", "integer", "Identifies an item within its ship. It stays when the item is renamed."),
    Column("question_id", "text", "Identifies a question. It stays when the ship is assessed again."),
    Column("answer", "text", "The choice that answers a question."),
)

COLUMNS = (*_SHIP, *_ITEM, *_STRUCTURE, *_STIFFENER_ROW, *_READING, *_MATCH, *_DECISION)

SHIP_FIELDS = tuple(column.name for column in _SHIP)
STRUCTURE_FIELDS = tuple(column.name for column in _STRUCTURE)
STIFFENER_FIELDS = tuple(column.name for column in _STIFFENER_ROW)
READING_FIELDS = tuple(column.name for column in _READING)
SURVEY_FIELDS = names("survey_type firm report_no")
LIMIT_FIELDS = names("renewal_mm corrosion_addition_mm max_diminution_mm max_diminution_pct net_mm")
ENDS = names("y1_m z1_m y2_m z2_m")
ITEM_KEY = ["item", "side"]
PLACES = names("space section frame strake position")

DECISION_FIELDS = names("""
    imo date decision by item side point kind section space renewed_mm length_mm breadth_mm coating due reference note
    item_id question_id answer same_as
""")

# By kind of file, in the order in which they load.
FIELDS = {
    "ships": SHIP_FIELDS,
    "structure": ("imo", *ITEM_KEY, *STRUCTURE_FIELDS, *STIFFENER_FIELDS, "retired"),
    "report": ("imo", *ITEM_KEY, *READING_FIELDS, *STRUCTURE_FIELDS),
    "matches": ("imo", *ITEM_KEY, "same_as"),
    "decisions": DECISION_FIELDS,
}
REQUIRED = {
    "ships": names("imo name ship_type rule_set delivered"),
    "structure": names("imo item side member as_built_mm"),
    "report": names("imo survey_date item side gauged_mm"),
    "matches": names("imo item side same_as"),
    "decisions": names("imo date decision by"),
}
TITLES = {
    "ships": "ship register",
    "structure": "structure register",
    "report": "gauging report",
    "matches": "match file",
    "decisions": "decision file",
}
