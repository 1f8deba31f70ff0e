"""Forecasts of thickness, and the plans that follow from them. docs/forecasts.md gives the method."""

# The views that `planning.calendars` reads. Named here so that opening a connection need not import polars.
CALENDAR_VIEWS = "ships fleet_status ship_verdicts surveys flagged_items decisions conditions_of_class"
