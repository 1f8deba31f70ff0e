"""Forecasts of thickness, and the plans that follow from them. docs/forecasts.md gives the method."""
