"""What a file does not say about itself: from the command line, a sidecar file or a firm's profile."""

from __future__ import annotations

import codecs
import re
from datetime import date
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, field_validator

from hullgauge.catalogue.inputs import FIELDS
from hullgauge.errors import UsageError
from hullgauge.settings import read_toml

SIDECAR = "hullgauge.toml"
# The same bytes given with another of these are another delivery.
OF_THE_DELIVERY = ("imo", "survey_date", "space", "section")

Units = Literal["mm", "inch", "mil"]
DateOrder = Literal["dmy", "mdy", "ymd"]
Mark = Literal["renewed", "new_plate", "to_renew", "substantial", "ignore"]

_PATTERN_GROUPS = {"item", "side", "point", "kind"}
_PROFILE_COLUMNS = {"ignore", "proposed_mm", *(name for fields in FIELDS.values() for name in fields)}


class _Reading(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    firm: str | None = None
    units: Units | None = None
    date_order: DateOrder | None = None
    encoding: str | None = None

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str | None) -> str | None:
        try:
            if name is not None:
                "".encode(name)
        except LookupError:
            raise ValueError("not a text encoding; try cp1252, cp1251, cp932, gb18030, big5 or cp949") from None
        return name and codecs.lookup(name).name


class Profile(_Reading):
    """One firm's habits."""

    columns: dict[str, str] = {}
    header: list[str] | None = None
    identifier_pattern: str | None = None
    grid_identifier: str | None = None
    marks: dict[Literal["R", "S"], Mark] = {}
    not_taken: list[str] = []
    blank_is_not_taken: bool | None = None
    skip_sheets: list[str] = []

    @field_validator("columns")
    @classmethod
    def _known_columns(cls, columns: dict[str, str]) -> dict[str, str]:
        if unknown := sorted(set(columns.values()) - _PROFILE_COLUMNS):
            raise ValueError(f'{unknown[0]} is not an input column; write "Their header" = "gauged_mm"')
        return columns

    @field_validator("identifier_pattern")
    @classmethod
    def _usable_pattern(cls, pattern: str | None) -> str | None:
        try:
            groups = {"item"} if pattern is None else set(re.compile(pattern).groupindex)
        except re.error as error:
            raise ValueError(f"not a regular expression: {error}") from None
        if "item" not in groups or groups - _PATTERN_GROUPS:
            raise ValueError("needs a group (?P<item>...), and may also have side, point and kind")
        return pattern

    @field_validator("grid_identifier")
    @classmethod
    def _names_the_row(cls, template: str | None) -> str | None:
        if template is not None and "{row}" not in template:
            raise ValueError('must hold {row}, as in "{row}" or "{row}-{column}"')
        return template


class _OfADelivery(_Reading):
    imo: int | None = None
    survey_date: date | None = None
    survey_type: Literal["annual", "intermediate", "renewal", "other"] | None = None
    space: str | None = None
    section: str | None = None


class Options(_OfADelivery, Profile):
    """A profile, with the ship, date and place of one delivery. Stored with each file, to read it the same again."""

    answers: dict[str, str] = {}
    """By the key of a `ReadingDoubt`, what a person chose."""

    def over(self, weaker: Profile) -> Options:
        """These options, and `weaker`'s where they say nothing. Tables such as [columns] merge key by key."""
        ours, theirs = _stated(self), _stated(weaker)
        for name in ours.keys() & theirs.keys() & {"columns", "marks", "answers"}:
            taken = {key.casefold() for key in ours[name]}
            ours[name] |= {key: value for key, value in theirs[name].items() if key.casefold() not in taken}
        return Options(**theirs | ours)

    def to_json(self) -> str:
        return self.model_dump_json(exclude_defaults=True)


def _stated(model: BaseModel) -> dict[str, Any]:
    return model.model_dump(exclude_unset=True, exclude_none=True, exclude={"profile"})


class _Sidecar(Options):
    profile: str | None = None


def load_profile(name: str, profiles: Path) -> Profile:
    """A profile by its name under `HULLGAUGE_HOME/profiles`."""
    known = {path.stem: path for path in profiles.glob("*.toml")}
    if name not in known:
        raise UsageError(f"No profile {name!r} in {profiles}. Known: {', '.join(sorted(known)) or 'none'}.")
    return read_toml(known[name], Profile)


def load_sidecar(path: Path, profiles: Path | None) -> Options:
    """With no `profiles` it is a firm's, which speaks of its delivery alone: its profile is ours to choose."""
    if profiles is None:
        return Options(**read_toml(path, _OfADelivery).model_dump(exclude_defaults=True))
    sidecar = read_toml(path, _Sidecar)
    options = Options(**_stated(sidecar))
    return options.over(load_profile(sidecar.profile, profiles)) if sidecar.profile else options
