"""The columns of trends, forecasts and alerts."""

from hullgauge.catalogue import vocabulary as words
from hullgauge.catalogue.column import Column

_TRENDS = (
    Column("history_from", "date", "Start of the item's corrosion history: delivery or its last renewal."),
    Column("history_from_mm", "number", "Its thickness then."),
    Column("previous_date", "date", "When the item was last gauged before."),
    Column("previous_mm", "number", "Its thickness on leaving that survey."),
    Column("probable_renewal", "boolean", "Whether it grew back to under half its allowance with no renewal recorded."),
    Column("short_term_mm_per_year", "number", "Loss since the previous gauging, over the years between."),
    Column("long_term_mm_per_year", "number", "Loss since the history started, over the years since."),
    Column(
        "remaining_life_years", "number", "Margin above renewal thickness, over the greater rate. Empty past 50 years."
    ),
    Column(
        "from_date",
        "date",
        "The earlier survey. For a space, the oldest of its items' last gaugings. For a report, its first day.",
    ),
    Column("to_date", "date", "The later survey. For a space, its latest gauging. For a report, its last day."),
    Column("rate_mm_per_year", "number", "Mean loss a year of items gauged at both and not renewed between."),
    Column("age_years", "number", "Age of the ship at the survey; in `age_trends`, to the nearest year."),
    Column("ships", "integer", "Ships counted."),
    Column("sisters_mm_per_year", "number", "The sister ships' mean long-term rate for the same member."),
    Column("area_loss_pct", "number", "Loss of the section's area since building."),
    Column("area_cm2_per_year", "number", "Loss of area a year since the section's previous survey."),
    Column("z_deck_m3_per_year", "number", "Loss of deck modulus a year over the same interval."),
    Column("z_bottom_m3_per_year", "number", "Loss of bottom modulus a year over the same interval."),
)

_FORECASTS = (
    Column("annual_gauging_p10", "date", "Early date of reaching annual gauging: one chance in ten by then."),
    Column("annual_gauging_p50", "date", "Likeliest such date. Empty when over 30 years after the survey."),
    Column("annual_gauging_p90", "date", "Late such date: nine chances in ten by then."),
    Column("renewal_p10", "date", "Early date of reaching renewal thickness: one chance in ten by then."),
    Column("renewal_p50", "date", "Likeliest such date. Empty when over 30 years after the survey."),
    Column("renewal_p90", "date", "Late such date: nine chances in ten by then."),
    Column("surveys", "integer", "Gaugings of the item's present steel."),
)

_SPACES = (
    Column(
        "grouped_by",
        "text",
        "What `space` names here. Items with no space go by their section, else by what they are.",
        ("space", "section", "member"),
    ),
    Column("known_items", "integer", "Items registered or reported, and not retired. `items` of them were gauged."),
    Column("measured_items", "integer", "Items with a mean thickness and a limit. The shares are of these."),
    Column("mean_used_pct", "number", "Mean of the items' allowance used. One thicker than as built has used none."),
    Column("worst_used_pct", "number", "The most of its allowance that any of them has used."),
    Column("worst_item", "text", "The worst item: by status, then one for review, then by allowance used."),
    Column("worst_side", "text", "Its side."),
    Column("worn_from_pct", "number", "The allowance used past which an item is worn: `HULLGAUGE_WORN_PCT`."),
    Column("badly_worn_from_pct", "number", "And badly worn: `HULLGAUGE_BADLY_WORN_PCT`."),
    Column("worn_share_pct", "number", "The share of items that are worn, the badly worn among them."),
    Column("badly_worn_share_pct", "number", "The share that are badly worn."),
    Column("docking_on", "date", "When the next renewal survey is due."),
    Column("worn_at_docking_pct", "number", "The share expected to gauge worn then, if nothing is renewed."),
    Column("badly_worn_at_docking_pct", "number", "The share expected to gauge badly worn then."),
)

_ALERTS = (
    Column("alert_id", "integer", "Identifies an alert."),
    Column("severity", "text", "How urgent the alert is.", words.SEVERITIES),
    Column(
        "state",
        "text",
        "Where an alert or a question stands. Only a question is `answered`.",
        ("open", "acknowledged", "closed", "answered"),
    ),
    Column("opened_at", "timestamp", "When the alert opened, in UTC."),
    Column("acknowledged_at", "timestamp", "When it was acknowledged, in UTC."),
    Column("acknowledged_by", "text", "Who acknowledged it."),
    Column("acknowledged_note", "text", "What they noted."),
    Column("closed_at", "timestamp", "When its cause was found gone, in UTC."),
    Column("closed_because", "text", "What became of its cause."),
    Column("message_id", "integer", "Identifies a message in the outbox."),
    Column("event", "text", "What the message tells.", ("opened", "escalated", "closed", "summary")),
    Column("destination", "text", "The name of the route. Its address is never stored."),
    Column("attempts", "integer", "Sends tried."),
    Column("sent_at", "timestamp", "When the message was accepted, in UTC."),
    Column("last_error", "text", "Why the last send failed."),
)

COLUMNS = (*_TRENDS, *_FORECASTS, *_SPACES, *_ALERTS)
