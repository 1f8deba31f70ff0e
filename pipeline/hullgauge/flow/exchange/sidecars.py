"""Which sidecars a delivery is read by. Another delivery's would put its readings on the wrong ship or date."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from hullgauge.errors import UsageError
from hullgauge.intake.options import OF_THE_DELIVERY, SIDECAR, Options, load_sidecar

CHANGED = f"Its {SIDECAR} was changed or removed while it waited, so its ship, date or place is in doubt."


def of_a_firm(path: Path) -> Options | str:
    """What it says, or why it cannot be used."""
    try:
        return load_sidecar(path, None)
    except UsageError as error:
        return f"The sidecar cannot be used. {error}".replace(str(path), SIDECAR).replace("\0", "")


def columns(nearest_first: Iterable[Options | str]) -> dict[str, str | None]:
    """Of an arrival."""
    options = Options()
    for said in nearest_first:
        if isinstance(said, str):
            return {"options": None, "objection": said}
        options = options.over(said)
    return {"options": options.to_json(), "objection": None}


def without_its_delivery(options: Options) -> Options:
    return options.model_copy(update=dict.fromkeys((*OF_THE_DELIVERY, "survey_type")))


def have_changed(at_first: str | None, now: Options) -> bool:
    """`at_first` is what they said, as JSON, when the file was first seen. To say more since is no change."""
    then = Options.model_validate_json(at_first or "{}")
    return any(getattr(then, name) not in (None, getattr(now, name)) for name in OF_THE_DELIVERY)
