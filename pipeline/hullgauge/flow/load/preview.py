"""Which item each row of a file would be, for the checks that hold a row against its item's record.

This is the only place where validation looks ahead to a later stage. Nothing that it works out is kept. A report that
describes all its items, for a ship with no structure register, needs none of it.
"""

from __future__ import annotations

from dataclasses import replace

import polars as pl

from hullgauge.catalogue.frames import with_all
from hullgauge.catalogue.inputs import ITEM_KEY
from hullgauge.flow.load.decided import matches_among, standing
from hullgauge.flow.load.delivery import Received
from hullgauge.flow.load.job import Job, States
from hullgauge.flow.load.revise import revise
from hullgauge.flow.load.rows import Tables, changes_of, rows_to_keep
from hullgauge.identity.identify import identify
from hullgauge.identity.names import NO_NAMES, known_on
from hullgauge.identity.registers import describing, with_sides
from hullgauge.intake.layouts.table import Table
from hullgauge.validation.facts import KNOWN_AS, Known, one_description_a_name
from hullgauge.warehouse.ship_state import DECISIONS, STRUCTURE, ShipState


def preview_items(job: Job, file: Received, tables: Tables, kind: str, states: States) -> tuple[Table, Known]:
    """One table of the file, with each row's item where that matters, and what is on record of its ships."""
    table = tables[kind]
    if kind == "structure" and table.rows.n_unique(["imo", *ITEM_KEY]) < table.rows.height:
        unknown = {imo: ShipState(imo, job.warehouse.home) for imo in file.imos}
        return _identified(job, file, kind, table, unknown)[0], Known({}, {})
    if kind != "report":
        return table, Known({}, {})
    own, registers = _with_own_registers(job, file, tables, states), dict[int, pl.DataFrame]()
    has_register = any(STRUCTURE in state.parts for state in own.values())
    if file.lacks_as_built or has_register or not one_description_a_name(table.rows):
        table, registers = _identified(job, file, kind, table, own)
    return table, Known({imo: state.ship for imo, state in own.items() if state.ship}, registers)


def _with_own_registers(job: Job, file: Received, tables: Tables, states: States) -> States:
    """A workbook's own registers count for its report."""
    own = {imo: states[imo] for imo in file.imos}
    registers = {kind: tables[kind] for kind in ("ships", "structure") if kind in tables and not file.is_refused}
    for imo, change in changes_of(file, registers).items():
        parts = {key: part for key, part in own[imo].parts.items() if key in (STRUCTURE, DECISIONS)}
        bare = replace(own[imo], parts=parts, memo=None)
        if change.made(bare)[0].ship:
            change.touches.add(STRUCTURE)
            own[imo] = revise(bare, change, job.rule_book).after
    return own


def _identified(
    job: Job, file: Received, kind: str, table: Table, states: States
) -> tuple[Table, dict[int, pl.DataFrame]]:
    """The table with the items and sides that its rows would have, and what is on record of each ship's items."""
    rows = with_all(rows_to_keep(file, kind, table), ("survey_date", "as_built_mm")).with_row_index("at")
    # A date in the future is refused, and may lie at the very end of the calendar.
    rows = rows.with_columns(pl.col("survey_date").clip(upper_bound=job.today))
    items, sides, registers = table.rows["item"].clone(), table.rows["side"].clone(), {}
    for (imo,), of_ship in rows.drop_nulls(["imo", "source_item"]).partition_by("imo", as_dict=True).items():
        state = states[imo]
        matches, added, named = matches_among(standing(state.read(DECISIONS))), NO_NAMES, []
        surveys = of_ship.partition_by("survey_date", as_dict=True)
        for (day,), own in sorted(surveys.items(), key=lambda survey: str(survey[0])):
            names = pl.concat([known_on(state.names, day) if day else state.names, added])
            own = with_sides(own, names)
            sides.scatter(own["at"], own["side"])
            if (own := own.drop_nulls("side")).height:
                found = identify(own, names, day, job.rule_book.words, matches)
                items.scatter(own["at"], found.items)
                added = pl.concat([added, found.names.slice(names.height)])
                named.append(own.with_columns(found.items))
        if named:
            registers[imo] = _on_record(state, pl.concat([state.names, added]), pl.concat(named))
    return Table(table.rows.with_columns(sides, items.alias(KNOWN_AS)), table.layouts), registers


def _on_record(state: ShipState, names: pl.DataFrame, rows: pl.DataFrame) -> pl.DataFrame:
    """The register's rows, and the as-built thickness that earlier reports gave for items that lack one here."""
    register = describing(state.read(STRUCTURE), names)
    stating = rows.drop_nulls("as_built_mm")
    earlier = names.drop_nulls("as_built_mm").join(stating, on=ITEM_KEY, how="anti", maintain_order="left")
    earlier = earlier.select(*ITEM_KEY, "as_built_mm")
    every = earlier if register is None else pl.concat([register, earlier], how="diagonal")
    return every.unique(ITEM_KEY, keep="first", maintain_order=True)
