"""Columns derived for the suites, so that each check is a stock expectation on one row's values."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from functools import reduce
from operator import xor

import polars as pl
from stdnum import imo as imo_numbers

from hullgauge.catalogue.frames import distinct, stated, with_all, worked_out
from hullgauge.catalogue.inputs import ENDS, FIELDS, ITEM_KEY, LIMIT_FIELDS, PLACES, REQUIRED, STRUCTURE_FIELDS
from hullgauge.identity.places import LABELS
from hullgauge.intake.layouts.table import Table
from hullgauge.intake.layouts.tidy import NOT_TAKEN, UNREADABLE
from hullgauge.rules.gauging import LOOSENING
from hullgauge.rules.rule_sets import Ship
from hullgauge.validation import decision_facts

FACTS = {
    "today": "The date of the check.",
    "imo_last_digit": "The IMO number's last digit.",
    "imo_check_digit": "What that digit should be.",
    "delivered": "In a report: the delivery date from the ship register.",
    "delivered_year": "The year of delivery.",
    "agrees_with_first_row": "In a register: whether the row equals the first row for its ship or item.",
    "item_length": "Characters in the item's name.",
    "item_as_built_mm": "The item's first as-built thickness in the file. Null if the register has the item.",
    "has_as_built": "Whether the file or the register gives the item's as-built thickness.",
    "has_reading": "Whether the row has a reading, or says that none was taken.",
    "not_taken": "Whether the row says that no reading was taken.",
    "has_whole_mid_line": "Whether the mid-line has two different ends, or is not given at all.",
    "one_member": "Whether the row names the same member as the item's first row.",
    "gauged_ratio": "The reading over the as-built thickness.",
    "general_ratio": "The same, for general readings only.",
    "renewed_ratio": "The new steel over the as-built thickness.",
    "proposed_ratio": "The same for new steel that may only be proposed.",
    "proposed_mm": "That new steel's thickness.",
    "renewal_mm_share": "The share of as-built thickness that this limit lets go.",
    "corrosion_addition_mm_share": "The same for the corrosion addition, with the voluntary addition.",
    "max_diminution_mm_share": "The same for the allowed diminution.",
    "net_mm_share": "The same for the net thickness.",
    "voluntary_addition_mm_share": "The voluntary addition over the as-built thickness.",
    "allowed_share": "The share that the strictest limit lets go.",
    "limit_spread_mm": "The gap between the strictest limit and the laxest.",
    "register_differs": "How the row differs from the structure register. Null if it does not.",
    "own_figure_gap_mm": "The gap between the file's own diminution, or remaining addition, and its reading's.",
    "own_figure_gap_pct": "The same for its percentage.",
    **decision_facts.FACTS,
}

# The item that a row would have, where its name alone may not tell.
KNOWN_AS = "known_as"

_KEY = ("imo", KNOWN_AS, "side")
_DESCRIBING = ("as_built_mm", "member")
_BUILT = pl.col("known_as_built_mm")


@dataclass
class Known:
    """What the warehouse, and the file's own registers, say of the ships in a file."""

    ships: Mapping[int, Ship]
    registers: Mapping[int, pl.DataFrame]


def facts_of(kind: str, table: Table, known: Known, today: date) -> pl.DataFrame:
    """The table's rows with the facts."""
    rows = table.rows
    if "retired" in rows.columns:
        rows = _excusing_retirements(kind, rows)
    imos = distinct(rows["imo"])
    digits = {imo: int(imo_numbers.calc_check_digit(str(imo)[:6])) for imo in imos if len(str(imo)) == 7}
    rows = rows.with_columns(
        today=pl.lit(today), imo_last_digit=pl.col("imo") % 10, imo_check_digit=_by_ship(digits, pl.Int64())
    )
    if kind == "matches":
        return rows.with_columns(item_length=pl.col("item").str.len_chars())
    if kind == "decisions":
        return decision_facts.with_facts(rows)
    if kind == "ships":
        return rows.with_columns(_agrees(rows, kind, ("imo",)), delivered_year=pl.col("delivered").dt.year())
    rows = _with_structure(with_all(rows, ("as_built_mm",)), known.registers if kind == "report" else {})
    if kind == "structure":
        return rows.with_columns(_agrees(rows, kind, _KEY))
    delivered = {imo: known.ships[imo]["delivered"] for imo in imos if imo in known.ships}
    return _with_readings(rows.with_columns(delivered=_by_ship(delivered, pl.Date())))


def _excusing_retirements(kind: str, rows: pl.DataFrame) -> pl.DataFrame:
    """A row that only retires a ship or an item need not describe it."""
    described = [name for name in REQUIRED[kind] if name not in ("imo", *ITEM_KEY)]
    if set(described) - {"name"} <= set(rows.columns):
        bare = pl.col("retired").is_not_null() & pl.all_horizontal(pl.col(described).is_null()) & (kind == "structure")
    else:
        bare = pl.lit(True)
    flags = (f"{UNREADABLE}:{name}" for name in described)
    return with_all(rows, described).with_columns(
        (bare | pl.coalesce(f"^{flag}$", False)).alias(flag) for flag in flags
    )


def one_description_a_name(rows: pl.DataFrame) -> bool:
    """Whether rows of one name agree in as-built thickness and member. Mostly they do, whichever steel they are."""
    name = pl.col("item").hash(1) ^ pl.col("side").hash(2) ^ pl.col("imo").hash(3)
    described = reduce(xor, (pl.col(one).hash(4) for one in _DESCRIBING if stated(rows, one)), name)
    return bool(rows.select(described.n_unique() == name.n_unique()).item())


def _by_ship(values: Mapping[int, object], dtype: pl.DataType) -> pl.Expr:
    if len(values) > 1:
        return pl.col("imo").replace_strict(values, default=None, return_dtype=dtype)
    imo, value = next(iter(values.items()), (0, None))
    return pl.when(pl.col("imo") == imo).then(pl.lit(value, dtype))


def _agrees(rows: pl.DataFrame, kind: str, key: tuple[str, ...]) -> pl.Expr:
    whole = pl.struct(
        *key, *(name for name in FIELDS[kind] if name in rows.columns and name not in (*key, "item", *PLACES))
    )
    unnamed = pl.any_horizontal(pl.col(key).is_null())
    return (pl.struct(key).is_first_distinct() | ~whole.is_first_distinct() | unnamed).alias("agrees_with_first_row")


def _with_structure(rows: pl.DataFrame, registers: Mapping[int, pl.DataFrame]) -> pl.DataFrame:
    """Without `KNOWN_AS`, rows of one name are known to agree."""
    firsts = [name for name in _DESCRIBING if stated(rows, name)]
    identified = KNOWN_AS in rows.columns
    first = pl.col(firsts).first(ignore_nulls=True).over(_KEY) if identified else pl.col(firsts)
    rows = rows.with_columns(
        first.name.suffix(":first"),
        pl.coalesce(f"^{KNOWN_AS}$", "item").alias(KNOWN_AS),
        item_length=pl.col("item").str.len_chars(),
    )
    rows = _with_register(rows, registers)

    def known(name: str) -> pl.Expr:
        sources = [one for one in (f"{name}:register", name, f"{name}:first") if one in rows.columns]
        return pl.coalesce(*sources, pl.lit(None, pl.Float64))

    unregistered = pl.col("as_built_mm:register").is_null() if "as_built_mm:register" in rows.columns else pl.lit(True)
    named = pl.col("item").is_not_null() & pl.col("side").is_not_null()
    facts: dict[str, pl.Expr] = {}
    if "as_built_mm" in firsts:
        facts["item_as_built_mm"] = pl.when(unregistered & named).then("as_built_mm:first")
    if "member" in firsts:
        at_one_place = [name for name in ("imo", *ITEM_KEY, *PLACES, *LABELS) if name in rows.columns]
        first = pl.col("member").first(ignore_nulls=True).over(at_one_place) if identified else pl.col("member")
        facts["one_member"] = (pl.col("member") == first) | ~named
    if any(stated(rows, name) for name in ENDS):
        given = pl.sum_horizontal(known(name).is_not_null() for name in ENDS)
        apart = (known("y1_m") != known("y2_m")) | (known("z1_m") != known("z2_m"))
        facts["has_whole_mid_line"] = (given == 0) | ((given == len(ENDS)) & apart)
    rows = rows.with_columns(known_as_built_mm=known("as_built_mm"), **facts)
    allowed = {
        "renewal_mm": _BUILT - known("renewal_mm"),
        "corrosion_addition_mm": known("corrosion_addition_mm") + known("voluntary_addition_mm").fill_null(0),
        "max_diminution_mm": known("max_diminution_mm"),
        "max_diminution_pct": _BUILT * known("max_diminution_pct") / 100,
        "net_mm": _BUILT - known("net_mm"),
    }
    return rows.with_columns(**_limit_facts(rows, allowed))


def _limit_facts(rows: pl.DataFrame, allowed: dict[str, pl.Expr]) -> dict[str, pl.Expr]:
    """Only limits that the file itself states are questioned. The register's were, when it was loaded."""
    own = [name for name in LIMIT_FIELDS if stated(rows, name)]
    # A net thickness is another rule's limit, and rightly differs from the rest.
    given = (name for name in LIMIT_FIELDS if name in own or f"{name}:register" in rows.columns)
    every = [allowed[name] for name in given if name != "net_mm"]
    judged = _BUILT >= 2  # A fault in the as-built figure is reported there, once.
    facts: dict[str, pl.Expr] = {
        f"{name}_share": pl.when(judged).then(_ratio(allowed[name])) for name in own if name.endswith("_mm")
    }
    if stated(rows, "voluntary_addition_mm"):
        facts["voluntary_addition_mm_share"] = pl.when(judged).then(_ratio(pl.col("voluntary_addition_mm")))
    if own and every:
        facts["allowed_share"] = _ratio(pl.min_horizontal(every))
    if own and len(every) > 1:
        facts["limit_spread_mm"] = (pl.max_horizontal(every) - pl.min_horizontal(every)).round(6)
    return facts


def _with_register(rows: pl.DataFrame, registers: Mapping[int, pl.DataFrame]) -> pl.DataFrame:
    named = {imo: registers[imo] for imo in distinct(rows["imo"]) if imo in registers}
    if not named:
        return rows
    register = pl.concat(
        [one.with_columns(imo=pl.lit(imo, pl.Int64), known_as="item") for imo, one in named.items()], how="diagonal"
    )
    own = [name for name in STRUCTURE_FIELDS if stated(rows, name) and name not in PLACES]
    wanted = dict.fromkeys(("as_built_mm", *own, *((*LIMIT_FIELDS, "voluntary_addition_mm", *ENDS) if own else ())))
    columns = {f"{name}:register": name for name in wanted if stated(register, name)}
    rows = rows.join(register.select(*_KEY, **columns), on=_KEY, how="left", maintain_order="left")
    differences = [
        pl.when(_differs(name, theirs)).then(
            pl.format("{} is {} here and {} in the register", pl.lit(name), name, theirs)
        )
        for theirs, name in columns.items()
        if name in own and (rows[name] != rows[theirs]).any()
    ]
    differences += [
        pl.when(
            pl.col(name).is_not_null()
            & pl.coalesce(f"^{name}:register$", None).is_null()
            & pl.col(theirs).is_not_null()
        ).then(pl.format("{} is {} here and blank in the register", pl.lit(name), name))
        for name, limit in LOOSENING.items()
        if name in own and (theirs := f"{limit}:register") in columns
    ]
    return rows.with_columns(register_differs=pl.coalesce(differences)) if differences else rows


def _differs(name: str, theirs: str) -> pl.Expr:
    """The member "other" says only that it is not known."""
    differs = pl.col(name) != pl.col(theirs)
    return differs & (pl.col(name) != "other") if name == "member" else differs


def _with_readings(rows: pl.DataFrame) -> pl.DataFrame:
    gauged = pl.col("gauged_mm")
    unknowable = pl.any_horizontal(pl.col("item", "side", "delivered").is_null(), pl.col(f"^{UNREADABLE}:as_built_mm$"))
    ratio = worked_out(rows, pl.when(_BUILT >= 2).then(_ratio(gauged)))
    general = pl.col("kind").fill_null("general") == "general" if "kind" in rows.columns else pl.lit(True)
    facts = {
        "has_reading": gauged.is_not_null() | pl.col(NOT_TAKEN),
        "has_as_built": _BUILT.is_not_null() | unknowable,
        "gauged_ratio": ratio,
        "general_ratio": pl.when(general).then(ratio),
    }
    if stated(rows, "renewed_mm"):
        facts["renewed_ratio"] = _ratio(pl.col("renewed_mm"))
        facts[NOT_TAKEN] = pl.col(NOT_TAKEN) & pl.col("renewed_mm").is_null()
    if stated(rows, "proposed_mm"):
        facts["proposed_ratio"] = _ratio(pl.col("proposed_mm"))
    return rows.with_columns(**facts, **_own_figures(rows))


def _own_figures(rows: pl.DataFrame) -> dict[str, pl.Expr]:
    """Sheets show a gain as no loss, write losses as negatives, and hold 3% as 0.03. None of these is a fault."""
    built = pl.coalesce("as_built_mm", _BUILT)
    loss = built - pl.col("gauged_mm")

    def gap(figure: pl.Expr, true: pl.Expr) -> pl.Expr:
        return pl.min_horizontal((figure.abs() - true.abs()).abs(), (figure - true.clip(lower_bound=0)).abs())

    gaps, facts = [], {}
    if stated(rows, "stated_diminution_mm"):
        gaps.append(gap(pl.col("stated_diminution_mm"), loss))
    if stated(rows, "stated_remaining_mm") and stated(rows, "renewal_mm"):
        gaps.append((pl.col("stated_remaining_mm") - pl.col("gauged_mm") + pl.col("renewal_mm")).abs())
    if gaps:
        facts["own_figure_gap_mm"] = pl.max_horizontal(gaps).round(4)
    if stated(rows, "stated_diminution_pct"):
        figure, true = pl.col("stated_diminution_pct"), 100 * loss / built
        facts["own_figure_gap_pct"] = pl.min_horizontal(gap(figure, true), gap(100 * figure, true)).round(3)
    return facts


def _ratio(thickness: pl.Expr) -> pl.Expr:
    return pl.when(_BUILT > 0).then((thickness / _BUILT).round(7))
