"""Every column, declared once. Frames, SQL tables, views and the data dictionary derive from it."""

from hullgauge.catalogue import inputs, internal, outlook, particulars, results, review, stages
from hullgauge.catalogue.column import Column

PUBLIC: dict[str, Column] = {
    column.name: column for part in (inputs, particulars, results, review, outlook) for column in part.COLUMNS
}
COLUMNS: dict[str, Column] = PUBLIC | {column.name: column for column in (*internal.COLUMNS, *stages.COLUMNS)}
