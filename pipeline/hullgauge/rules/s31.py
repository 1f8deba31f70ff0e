"""The webs of side frames and brackets in older single-side bulk carriers: IACS UR S31 Rev.4, S31.2.1.2 and S31.2.2.

An item is under S31 if it has a `t_coat_mm`. Its stated limit is then t_REN. Both limits include equality, unlike all
our others, so each is held one fine unit higher: "under the limit" then means the same for every item and every caller.
"""

from __future__ import annotations

import polars as pl

from hullgauge.catalogue.frames import stated
from hullgauge.rules import exact

BASIS = "s31"
CLAUSE = "Side frames: IACS UR S31.2.1.2"

# No reading, and no mean of readings, lies between a limit and this much above it.
OR_EQUAL = 1

LEAST_T_REN_PCT = 75  # S31.2.1.2 (b), of t_AB
NEW_WEB_PCT = 120  # S31.2.1.2.3, of t_COAT and of t_REN

# S31.2.2: the other zones of the frame that work on one zone must take in.
RENEWAL_COVERS = {"C": "B"}
COATING_COVERS = {"C": "BD", "D": "C"}
# For both kinds of work, where the lower bracket is integral with the frame.
INTEGRAL_COVERS = {"A": "B", "B": "A"}

_ZONE = r"(?i)\bzone ([A-D])\b"
_APPLIES = pl.col("t_coat_mm").is_not_null() & pl.col("renewal").is_not_null()


def with_limits(items: pl.DataFrame) -> pl.DataFrame:
    """Tighten `renewal` to t_REN, and `annual` to t_COAT where that is the stricter.

    t_REN also rests on t_C, the web's depth and the shear check, so the floor of 0.75 t_AB never stands in for it.
    """
    if not stated(items, "t_coat_mm"):
        return items
    t_ren = pl.max_horizontal("renewal", exact.share(exact.fine("as_built_mm"), LEAST_T_REN_PCT))
    t_coat = exact.fine("t_coat_mm")
    limits = {
        "renewal": t_ren + OR_EQUAL,
        "annual": pl.max_horizontal("annual", t_ren + OR_EQUAL, t_coat + OR_EQUAL),
        "limit_basis": pl.lit(BASIS),
    }
    return items.with_columns(
        pl.when(_APPLIES).then(value).otherwise(name).alias(name) for name, value in limits.items()
    )


def least_new_web(items: pl.DataFrame) -> pl.Expr:
    """S31.2.1.2.3, in fine units: the greatest of t_AB, 1.2 t_COAT and 1.2 t_REN. Null for other items."""
    if not stated(items, "t_coat_mm"):
        return pl.lit(None, pl.Int64)
    limits = (exact.fine("t_coat_mm"), pl.col("renewal") - OR_EQUAL)
    least = pl.max_horizontal(exact.fine("as_built_mm"), *(exact.share(limit, NEW_WEB_PCT) for limit in limits))
    return pl.when(_APPLIES).then(least)


def measures(items: pl.DataFrame, t_m: pl.Expr) -> pl.Expr:
    """In words, the work that S31 requires of each item, for its own sake or that of another zone of its frame."""
    must_renew = _APPLIES & (t_m < pl.col("renewal"))
    must_coat = _APPLIES & ~must_renew & (t_m <= exact.fine("t_coat_mm"))
    new_web, t_coat = _in_words(least_new_web(items)), _in_words(exact.fine("t_coat_mm"))
    own = (
        pl.when(must_renew)
        .then(pl.format("UR S31: renew the web, at least {} thick.", new_web))
        .when(must_coat)
        .then(pl.format("UR S31: at or under t_COAT of {}, so blast, coat and fit tripping brackets.", t_coat))
    )
    zone = pl.col("item").str.extract(_ZONE).str.to_uppercase()
    frame = [pl.col("item").str.replace(_ZONE, ""), pl.col("side")]
    sentences: list[pl.Expr] = [own]
    for work, is_due, covers in (("renewal", must_renew, RENEWAL_COVERS), ("coating", must_coat, COATING_COVERS)):
        for table, proviso in ((covers, ""), (INTEGRAL_COVERS, ", if the lower bracket is integral")):
            for cause, others in table.items():
                is_cause = is_due & (zone == cause)
                is_covered = _APPLIES & zone.is_in(list(others)) & is_cause.any().over(frame) & ~(must_renew | is_due)
                named = " and ".join(f"zone {other}" for other in others)
                sentences += [
                    pl.when(is_cause).then(pl.lit(f"The {work} takes in {named} too{proviso}.")),
                    pl.when(is_covered).then(
                        pl.lit(f"UR S31: the {work} of zone {cause} takes in this zone{proviso}.")
                    ),
                ]
    return pl.concat_str(sentences, separator=" ", ignore_nulls=True).replace("", None)


def _in_words(thickness: pl.Expr) -> pl.Expr:
    return exact.to_mm(thickness).round(3).cast(pl.String).str.strip_suffix(".0") + " mm"
