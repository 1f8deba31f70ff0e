"""Sheets of sectional areas or moduli, such as the hull girder tables of a tanker's report. They hold no readings."""

from __future__ import annotations

import re

import polars as pl

from hullgauge.findings import Findings, Place
from hullgauge.intake.files.sheet import Sheet
from hullgauge.intake.layouts.headers import item_header

_AREA_OR_MODULUS = re.compile(r"(?i)\b(?:[cm]?m ?\^?[23²³]|sq\.? ?[cm]?m)(?!\w)")
_MAY_BE_AREA = r"(?i)m ?\^?[23²³]|sq"
_THICKNESSES = ("gauged_mm", "thickness", "as_built_mm")
# Such a sheet has a few rows for each transverse section.
_MOST_ROWS = 200
# How far under its header a column's unit may stand.
_UNIT_WITHIN = 2


def area_columns(sheet: Sheet) -> set[int]:
    """The columns in units of area or modulus, if every column that is headed like a thickness is one of them."""
    if sheet.cells.height > _MOST_ROWS:
        return set()
    texts = pl.concat([pl.Series(dtype=pl.String), *sheet.cells.get_columns()])
    if not texts.str.contains(_MAY_BE_AREA).any():
        return set()
    rows = [row for _, row in sheet.rows() if sum(map(bool, row)) > 1]
    columns: set[int] = set()
    for at, row in enumerate(rows):
        for column, text in enumerate(row):
            units = (_AREA_OR_MODULUS.search(one[column]) for one in rows[at : at + 1 + _UNIT_WITHIN])
            if _AREA_OR_MODULUS.search(text):
                columns.add(column)
            elif text[:1].isalpha() and item_header(text).field in _THICKNESSES and not any(units):
                return set()
    headers = (_AREA_OR_MODULUS.sub("", row[column]) for row in rows for column in columns)
    return columns if any(item_header(text).field in _THICKNESSES for text in headers) else set()


def pass_over_areas(sheet: Sheet, findings: Findings) -> bool:
    """Whether the sheet is one of areas. Figures in its other columns remain to be accounted for."""
    if not (columns := area_columns(sheet)):
        return False
    findings.account_for(
        sheet.place(index, column) for index, row in sheet.rows() for column in sorted(columns) if row[column]
    )
    cause = "A table of areas or section moduli holds no thicknesses, and was not read."
    findings.add("note", "area_table", cause, "", [Place(sheet.locate(0)[0], "")])
    return True
