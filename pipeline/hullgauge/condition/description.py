"""An item's description and limit, which stay as they were put on record until the structure register changes them.

Each function takes a day's `GATHERED` items and `earlier`, their `RECORD` rows in the same order, null for new items.
"""

from __future__ import annotations

import polars as pl

from hullgauge.catalogue.frames import stated, with_all
from hullgauge.catalogue.inputs import LIMIT_FIELDS
from hullgauge.catalogue.stages import DESCRIPTION
from hullgauge.rules import exact, general, status, zones
from hullgauge.rules.gauging import LOOSENING, SAME_AS_BUILT_MM, STRICTEST_GREATEST, STRICTEST_LEAST
from hullgauge.rules.rule_sets import RuleSet

_COMPARED = ("stated_as_built_mm", "looser_mm", "disputed", "retitled")


def as_on_record(items: pl.DataFrame, earlier: pl.DataFrame, rules: RuleSet) -> pl.DataFrame:
    """The record's description stands, and the day's fills its blanks. Of two limits the stricter stands.

    Adds `as_recorded`, false where the day's as-built thickness, member or title is another, and the day's own figures
    where they differ, for the receipt.
    """
    differing = (
        [name for name in DESCRIPTION if _differs(items[name], earlier[name])] if stated(earlier, "rank") else []
    )
    is_sure = ~pl.col("unsure").fill_null(False)
    if not differing:
        return with_all(items, _COMPARED).with_columns(as_recorded=is_sure)
    own, earlier = _with_members_known(items, earlier)
    own = own.with_columns(**_disagreements(earlier))
    is_same = is_sure & ~pl.any_horizontal("other_as_built", "disputed", "retitled")
    greater = pl.when(pl.col("other_as_built") & (pl.col("as_built_mm") > earlier["as_built_mm"])).then("as_built_mm")
    items = own.with_columns(
        *(_standing(name, earlier).alias(name) for name in differing if name != "claimed_as_built_mm"),
        claimed_as_built_mm=pl.max_horizontal(greater, earlier["claimed_as_built_mm"]),
        stated_as_built_mm=pl.when("other_as_built").then("as_built_mm"),
        as_recorded=is_same,
    )
    items = with_all(items.drop("other_as_built"), _COMPARED)
    return _with_own_limit(items, own, rules) if any(stated(own, name) for name in LIMIT_FIELDS) else items


def _differs(own: pl.Series, recorded: pl.Series) -> bool:
    is_blank = own.null_count() == recorded.null_count() == len(own)
    return not (is_blank or own.equals(recorded))


def _with_members_known(items: pl.DataFrame, earlier: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The member "other" says only that it is not known, so it yields to any other, on record or in the report."""
    member, zone = pl.col("member"), pl.col("zone")
    items = items.with_columns(pl.when((member != "other") | earlier["member"].is_null()).then(member))
    is_now_known = ((member == "other") & (items["member"] != "other")).fill_null(False)
    earlier = earlier.with_columns(pl.when(~is_now_known | (name != "other")).then(name) for name in (member, zone))
    return items, earlier


def _disagreements(earlier: pl.DataFrame) -> dict[str, pl.Expr]:
    def is_near(recorded: pl.Series) -> pl.Expr:
        return (pl.col("as_built_mm") - recorded).abs().round(6) <= SAME_AS_BUILT_MM

    shared_words = pl.col("titled").str.split("|").list.set_intersection(earlier["titled"].str.split("|")).list.len()
    found = {
        "other_as_built": ~is_near(earlier["as_built_mm"]) & ~is_near(earlier["steel_mm"]).fill_null(False),
        "disputed": (pl.col("member") != earlier["member"]) | (pl.col("zone") != earlier["zone"]),
        "retitled": shared_words == 0 if stated(earlier, "titled") else pl.lit(False),
    }
    return {name: differs.fill_null(False) for name, differs in found.items()}


def _standing(name: str, earlier: pl.DataFrame) -> pl.Expr:
    """A blank on record is not filled where that would loosen a limit, or take a member out of its section."""
    recorded, own = pl.lit(earlier[name]), pl.col(name)
    closed = earlier[LOOSENING[name]].is_not_null() if name in LOOSENING else None
    if name in ("continuous", "reinforcement"):
        closed = earlier["section"].is_not_null()
    elif name == "zone":
        closed = earlier["section"].is_not_null() & ~earlier["member"].is_in(("other", *zones.BY_HEIGHT)).fill_null(
            True
        )
    own = own if closed is None else pl.when(recorded.is_not_null() | ~closed).then(own)
    if name in STRICTEST_LEAST:
        return pl.min_horizontal(recorded, own)
    return pl.max_horizontal(recorded, own) if name in STRICTEST_GREATEST else pl.coalesce(recorded, own)


def _with_own_limit(items: pl.DataFrame, own: pl.DataFrame, rules: RuleSet) -> pl.DataFrame:
    """A report that gives a thicker plate is held to its own figures too, or it could fail them and pass."""
    own = with_member(own.with_columns(own["as_built_mm"].fill_null(items["as_built_mm"]), items["t_coat_mm"]))
    states_one = pl.any_horizontal(pl.col(LIMIT_FIELDS).is_not_null())
    theirs = general.with_limits(own, rules).select(pl.when(states_one).then("renewal")).to_series()
    ours = general.with_limits(with_member(items), rules)["renewal"]
    theirs_mm, margin = (
        exact.to_mm(pl.lit(theirs)),
        exact.constant(SAME_AS_BUILT_MM) * (own["as_built_mm"] != items["as_built_mm"]).cast(pl.Int64),
    )
    return items.with_columns(
        looser_mm=pl.when(theirs < ours - margin, "as_recorded").then(theirs_mm),
        renewal_mm=pl.when(theirs > ours).then(theirs_mm).otherwise("renewal_mm"),
    )


def with_limits(items: pl.DataFrame, earlier: pl.DataFrame, rules: RuleSet) -> pl.DataFrame:
    """Add the limits, in fine units. None is under the one on record, which a table may have given."""
    limited = general.with_limits(items, rules)
    floor = pl.lit(earlier["limit_mm"])
    is_looser = pl.col("renewal") < exact.steps(floor) * exact.FINE_PER_STEP - exact.FINE_PER_STEP
    formers = [general.with_limits(items, former) for former in rules.former if limited["renewal"].has_nulls()]
    floor = pl.coalesce(floor, *map(_limit_that_flagged, formers))
    is_held = floor.is_not_null() & (is_looser | pl.col("renewal").is_null())
    if not (stated(earlier, "limit_mm") or rules.former) or not limited.select(is_held.any()).item():
        return limited
    held = limited.with_columns(
        looser_mm=pl.coalesce(pl.when(is_looser).then(exact.to_mm(pl.col("renewal"))), "looser_mm"),
        renewal_mm=pl.when(is_held).then(floor).otherwise("renewal_mm"),
    )
    held = general.with_limits(held, rules)
    if not formers:
        return held
    # The annual gauging range goes with the limit, or the new rule set's narrower one would pass the item.
    is_former = limited["renewal"].is_null() & held["renewal"].is_not_null()
    annual = pl.when(is_former).then(pl.coalesce(former["annual"] for former in formers))
    return held.with_columns(annual=pl.max_horizontal("annual", annual))


def _limit_that_flagged(limited: pl.DataFrame) -> pl.Series:
    """Losing the means to judge clears nothing, so a flagged item keeps the limit of her former rule set."""
    has_finding = pl.any_horizontal(pl.col("least_pit_mm", "least_groove_mm", "least_edge_mm").is_not_null())
    is_flagged = (general.rank(pl.col("mean")) >= status.ANNUAL_GAUGING) | (pl.col("least") < pl.col("renewal"))
    return limited.select(pl.when(is_flagged | has_finding).then(exact.to_mm(pl.col("renewal")))).to_series()


def with_member(items: pl.DataFrame) -> pl.DataFrame:
    """A member that is stated outranks the one that the name implies, and so does its zone."""
    if not items["member"].has_nulls():
        return items
    named_zone = pl.when(pl.col("member").is_null()).then("named_zone")
    return items.with_columns(
        member=pl.coalesce("member", "implied_member", pl.lit("other")),
        implied_zone=pl.coalesce("implied_zone", named_zone),
    )
