"""Who is told of what: `HULLGAUGE_HOME/alerts.toml`, or `HULLGAUGE_NOTIFY_URL` for everything."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field, SecretStr, field_validator, model_validator

from hullgauge.catalogue.vocabulary import ALERT_KINDS, SEVERITIES
from hullgauge.settings import Settings, read_toml

ROUTES_FILE = "alerts.toml"


class Route(BaseModel):
    """With neither `ships` nor `fleets`, a route takes every ship, and files that name none."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    name: str = Field(min_length=1)
    url: SecretStr | None = None
    url_env: str | None = None
    ships: list[int] = []
    fleets: list[str] = []
    kinds: list[str] = list(ALERT_KINDS)
    min_severity: Literal["info", "warning", "critical"] = "info"

    @field_validator("kinds")
    @classmethod
    def _known_kinds(cls, kinds: list[str]) -> list[str]:
        if set(kinds) - set(ALERT_KINDS):
            raise ValueError(f"each must be one of {', '.join(ALERT_KINDS)}")
        return kinds

    @model_validator(mode="after")
    def _one_address(self) -> Route:
        if (self.url is None) == (self.url_env is None):
            raise ValueError("give either url or url_env")
        return self

    @property
    def address(self) -> str | None:
        return self.url.get_secret_value() if self.url else os.environ.get(self.url_env or "")

    def takes(self, alert: Mapping[str, Any], fleet: str | None) -> bool:
        in_fleet = fleet is not None and fleet.casefold() in map(str.casefold, self.fleets)
        wanted = not (self.ships or self.fleets) or alert["imo"] in self.ships or in_fleet
        grave = SEVERITIES.index(alert["severity"]) >= SEVERITIES.index(self.min_severity)
        return wanted and grave and alert["kind"] in self.kinds


class _RoutesFile(BaseModel):
    model_config = ConfigDict(extra="forbid")

    route: list[Route] = []

    @field_validator("route")
    @classmethod
    def _distinct_names(cls, routes: list[Route]) -> list[Route]:
        if len({route.name for route in routes}) < len(routes):
            raise ValueError("two routes have the same name")
        return routes


def load_routes(settings: Settings) -> dict[str, Route]:
    path = settings.home / ROUTES_FILE
    routes = [Route(name="default", url=settings.notify_url)] if settings.notify_url else []
    routes += read_toml(path, _RoutesFile).route if path.exists() else []
    return {route.name: route for route in routes}
