"""Runs the great-expectations suites, and turns their failures into findings."""
