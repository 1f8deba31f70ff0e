"""The closed lists of words."""

from hullgauge.catalogue.column import names

SHIP_TYPES = names("bulk_carrier oil_tanker ore_carrier dredger supply_vessel barge other")
RULE_SETS = names("csr_bc_2012 csr_h csr_ot allowance kr_class_1 kr_class_2")
SURVEY_TYPES = names("annual intermediate renewal other")
SIDES = names("P S C")
KINDS = names("general pit groove edge")
ZONES = names("deck neutral_axis bottom other")
MEMBERS = names("""
    deck_plate sheer_strake side_shell bilge_plate bottom_plate inner_bottom hopper_plate topside_plate
    longitudinal_bulkhead bottom_girder deck_longitudinal bottom_longitudinal other_longitudinal
    transverse_bulkhead web_frame floor side_frame frame_bracket hatch_cover hatch_coaming trunk other
""")
COATINGS = names("good fair poor")
PROFILES = names("flat_bar angle tee bulb")
DIRECTIONS = names("up down inboard outboard")
OPENINGS = names("hole scallop scallop_weld")
REINFORCEMENTS = names("strap doubler")
FRAMINGS = names("longitudinal transverse")
ROLES = names("""
    tank_bulkhead watertight_bulkhead wash_bulkhead keel side_above_freeboard hopper_well unprotected_deck
    forecastle_aft_end deckhouse_front deckhouse_side deckhouse_aft_end weather_deck_ends outside_cargo_tanks
    deep_tank tank_top under_hatchway lower_stool well_bottom_strake
    other_deck primary_member secondary_stiffener cover_internal container_cover wind_and_water
""")

# Best first. An item takes the worst of its statuses, and a zone the worst of its items'.
STATUSES = names("ok not_assessed annual_gauging renew")
OUTCOMES = names("loaded quarantined waiting withdrawn")
ALERT_KINDS = names("""
    renewal_required annual_gauging gauging_overdue approaching_renewal hull_girder file_rejected
    needs_review survey_overdue source_down file_stuck ship_stuck receipt_unsent condition_of_class question
""")
SEVERITIES = names("info warning critical")

DECISIONS = names("""
    renewed insert doubler accepted reading_wrong coated condition_of_class condition_lifted survey_completed
    girder_accepted same_steel answer withdrawn
""")
QUESTION_KINDS = names("""
    correction left_out renewal before_repair remark acceptance repeated_report survey_done same_steel
    columns unread_figures scan
""")
FLAG_KINDS = names("""
    wastage thin_spot pit groove edge remark condemned doubler thinner_renewal no_limit disputed section survey
""")
CLEARING_CAUSES = names("decision withdrawal later_issue stated_renewal confirmation probable_renewal register")
REMARK_MEANINGS = names("agrees insert renew defect other")
