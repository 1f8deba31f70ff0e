"""Reports that pass every check on their cells, and still cannot be believed."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from datetime import date

import polars as pl

from hullgauge.catalogue.frames import stated
from hullgauge.condition.copies import FEWEST_ITEMS, REPEATED_SHARE
from hullgauge.findings import Findings, Place

_THICKER_SHARE, _THICKER_MM = 0.75, 0.05
_MANY_ITEMS, _THICKER_SHARE_OF_MANY = 50, 0.6
_RUN, _RUNS = 16, 8


def compare_with_history(items: pl.DataFrame, survey: str, findings: Findings) -> None:
    """`items` are those that the file gauged."""
    if not stated(items, "previous_mm"):
        return
    pairs = items[["previous_mm", "gauged_mm", "as_built_mm"]].drop_nulls()
    gain = (pairs["gauged_mm"] - pairs["previous_mm"]).round(6)
    # Uncorroded plates read as built every time, which proves nothing.
    worn = gain.filter(pairs["previous_mm"] != pairs["as_built_mm"])
    same, thicker, rise = int((worn == 0).sum()), int((gain > 0).sum()), float(gain.sum()) / max(len(gain), 1)
    if len(worn) >= FEWEST_ITEMS and same >= REPEATED_SHARE * len(worn):
        cause = f"The readings repeat the previous survey's: {same:,} of {len(worn):,} items are the same ({survey})."
        findings.add("warning", "repeats_previous", cause, "Check that the plates were gauged again, and the date.")
    elif _reads_thick(gain):
        how = f"{thicker:,} of {len(gain):,} items, by {rise:.2f} mm on average"
        cause = f"The survey reads thicker than the last: {how} ({survey})."
        findings.add("warning", "thicker_than_last", cause, "Check the gauge's calibration, paint, and the date.")
    grown = items[["item", "side", "previous_mm", "gauged_mm"]].filter(items["probable_renewal"])
    cause = "The item has grown back to under half its allowance: a probable unrecorded renewal."
    _list(findings, grown, "probable_renewal", cause, "Record the renewal with renewed_mm, or check the reading.")


def _reads_thick(gain: pl.Series) -> bool:
    """Among many items a bare majority is telling, since steel that has only corroded reads thinner."""
    share = _THICKER_SHARE if len(gain) < _MANY_ITEMS else _THICKER_SHARE_OF_MANY
    return len(gain) >= FEWEST_ITEMS and (gain > 0).sum() >= share * len(gain) and gain.sum() > _THICKER_MM * len(gain)


def compare_with_record(items: pl.DataFrame, findings: Findings) -> None:
    """Where the file's word did not stand, and where it overturned a flag with no repair."""

    def where(name: str, which: pl.Expr, *figures: str) -> pl.DataFrame:
        return items.filter(which).select("item", "side", *figures) if stated(items, name) else items.clear()

    changed = where(
        "stated_as_built_mm", pl.col("stated_as_built_mm") != pl.col("as_built_mm"), "as_built_mm", "stated_as_built_mm"
    )
    cause = "The as-built thickness is not the one on record, which stands. These readings can lift no flag."
    _list(
        findings, changed, "as_built_changed", cause, "If the record is wrong, load a structure register to settle it."
    )
    maybe_other = pl.any_horizontal("retitled", "unsure").fill_null(False)
    thicker = pl.col("gauged_mm") > pl.col("thickness_mm")
    unsure = where("previous_mm", maybe_other & thicker)
    cause = "By its title, or since its name stands at several places, the row may be other steel. The flag stands."
    _list(findings, unsure, "maybe_other_steel", cause, "Give each plate its place, or record the renewal.", "")
    looser = where("looser_mm", pl.col("looser_mm").is_not_null(), "renewal_mm", "looser_mm")
    cause = "The limit is looser than the one on record, and was not applied."
    advice = "If the record is wrong, correct or withdraw the file that gave it, or load a structure register."
    _list(findings, looser, "looser_limit", cause, advice, "renewal under {:g} mm on record, {:g} mm here")
    lifted = where("lifted_by", pl.col("lifted_by") == "readings", "previous_mm", "gauged_mm")
    cause = "With no repair recorded, the item reads better than when it was flagged, on enough readings to stand."
    _list(findings, lifted, "flag_lifted", cause, "Check that the same place was gauged.")
    held = where("held_on", thicker & ~maybe_other, "thickness_mm", "gauged_mm", "renewed_mm")
    held = held.filter(pl.col("renewed_mm").is_null()).drop("renewed_mm") if held.height else held
    cause = "The item reads thicker than when it was flagged, but these readings do not overturn that. The flag stands."
    _list(findings, held, "flag_stands", cause, "Record the repair. `hullgauge explain` says what else would clear it.")


def compare_with_later(items: pl.DataFrame, later: Sequence[pl.DataFrame], findings: Findings) -> None:
    """An older report that comes last puts its as-built thicknesses on record, for the surveys after it too."""
    if later:
        others = pl.concat(later).filter(pl.col("as_built_mm") != pl.col("stated_as_built_mm"))
        others = others.join(items, on=["item", "side"], how="semi").unique(["item", "side"], maintain_order=True)
        cause = "A later survey gives another as-built thickness than the one on record, which stands."
        advice = "If the record is wrong, load a structure register to settle it."
        _list(findings, others, "as_built_changed", cause, advice, "{:g} mm on record, {:g} mm later")


def compare_with_marks(items: pl.DataFrame, findings: Findings) -> None:
    if stated(items, "firm_flag"):
        flag, status = pl.col("firm_flag"), pl.col("found_status")
        milder = ((flag == "to_renew") & (status != "renew")) | ((flag == "substantial") & (status == "ok"))
        rows = items.filter(milder).select("item", "side", "firm_flag", "found_status")
        cause = "The firm marked the item as worse than its readings and limit make it."
        _list(
            findings,
            rows,
            "firm_disagrees",
            cause,
            "Ask the firm why: it may have seen damage, or use another limit.",
            "marked {}, computed {}",
        )


def fingerprints(items: pl.DataFrame) -> list[str]:
    """Digests of runs of thicknesses, whatever the items are called. A run that hardly varies gives none."""
    gauged = items["gauged_mm"].head(_RUN * _RUNS).drop_nulls().to_list()
    runs = (gauged[at : at + _RUN] for at in range(0, len(gauged), _RUN))
    return sorted(
        {hashlib.sha256(repr(run).encode()).hexdigest()[:16] for run in runs if len(set(run)) >= FEWEST_ITEMS - 1}
    )


def compare_with_other_ship(
    items: pl.DataFrame, other: pl.DataFrame, imo: int, surveyed: date, findings: Findings
) -> bool:
    """A shared fingerprint is only a lead. Say so, and return True, if most readings are the same."""
    count = min(items.height, other.height)
    in_order = (items["gauged_mm"].head(count) == other["gauged_mm"].head(count)).sum()
    if count < FEWEST_ITEMS or in_order < REPEATED_SHARE * count:
        return False
    cause = f"The readings repeat another ship's: {in_order:,} of {count:,} items equal IMO {imo} on {surveyed}."
    findings.add("warning", "repeats_other_ship", cause, "Check that this is the right ship's report.")
    return True


def _list(
    findings: Findings,
    rows: pl.DataFrame,
    code: str,
    cause: str,
    advice: str,
    detail: str = "{:g} mm before, {:g} mm now",
) -> None:
    if rows.height:
        places = (
            Place(None, f"item {item} {side}", None, detail.format(*rest)) for item, side, *rest in rows.iter_rows()
        )
        findings.add("warning", code, cause, advice, places, rows.height)
