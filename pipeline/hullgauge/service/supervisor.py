"""Start Airflow's parts in order, keep them running, and stop them."""

from __future__ import annotations

import time
from collections import defaultdict
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import NoReturn

from hullgauge.errors import HullgaugeError
from hullgauge.service.configuration import PYTHON, api_address, has_other_dags
from hullgauge.service.health import API_SERVER, healthy_parts
from hullgauge.service.part import Part

_ARGUMENTS = {
    "migration": ("db", "migrate"),
    API_SERVER: ("api-server",),
    "dag-processor": ("dag-processor",),
    # Their log servers would listen on every interface. The API server reads the logs from the disk.
    "scheduler": ("scheduler", "--skip-serve-logs"),
    "triggerer": ("triggerer", "--skip-serve-logs"),
}
_GRACE_SECONDS = 10
# A part that is unhealthy for this long has hung, and one that fails this often within it will not mend.
_PATIENCE_SECONDS, _MOST_FAILURES = 600, 3
_SECONDS_BETWEEN_CHECKS = 60


class Supervisor:
    def __init__(self, environment: Mapping[str, str], output: Path, tls: bool, say: Callable[[str], None]) -> None:
        self._environment, self._output, self._tls, self._say = environment, output, tls, say
        self._parts: dict[str, Part] = {}
        self._last_healthy: dict[str, float] = {}
        self._failures: dict[str, list[float]] = defaultdict(list)

    def start(self) -> None:
        """Return once every part is healthy."""
        migration = self._start("migration")
        while migration.status is None:
            time.sleep(0.2)
        if migration.status:
            raise HullgaugeError(self._put_down("migration"))
        self._parts.pop("migration").stop(0)
        # A task that is queued before the API server answers would fail.
        self._start_together(API_SERVER, "dag-processor")
        self._start_together("scheduler", *["triggerer"] * has_other_dags(self._environment))

    def watch(self) -> NoReturn:
        while True:
            for _ in range(_SECONDS_BETWEEN_CHECKS):
                time.sleep(1)
                for name in self._failed():
                    self._restart(name)
            self._check_health()

    def stop(self) -> None:
        """The scheduler before the API server, which its last tasks report to."""
        for part in reversed(self._parts.values()):
            part.stop(_GRACE_SECONDS)

    def _start(self, name: str) -> Part:
        command = [*PYTHON, "-m", "airflow", *_ARGUMENTS[name]]
        self._parts[name] = Part(command, self._environment, self._output / f"{name}.log")
        self._last_healthy[name] = time.monotonic()
        return self._parts[name]

    def _start_together(self, *names: str) -> None:
        for name in names:
            self._start(name)
        while not self._check_health():
            if failed := self._failed():
                raise HullgaugeError(self._put_down(failed[0]))
            time.sleep(0.5)

    def _check_health(self) -> bool:
        healthy = healthy_parts(self._parts, *api_address(self._environment), self._tls)
        blameless = self._parts.keys() - {API_SERVER} if healthy is None else healthy
        self._last_healthy |= dict.fromkeys(blameless, time.monotonic())
        return healthy == set(self._parts)

    def _failed(self) -> list[str]:
        long_ago = time.monotonic() - _PATIENCE_SECONDS
        return [
            name for name, part in self._parts.items() if part.status is not None or self._last_healthy[name] < long_ago
        ]

    def _restart(self, name: str) -> None:
        account, now = self._put_down(name), time.monotonic()
        self._failures[name] = [*(then for then in self._failures[name] if now - then < _PATIENCE_SECONDS), now]
        if len(self._failures[name]) >= _MOST_FAILURES:
            raise HullgaugeError(f"{account}\nIt keeps failing, so Airflow has been stopped.")
        self._say(f"{account}\nStarting it again.")
        self._start(name)

    def _put_down(self, name: str) -> str:
        """Stop what is left of a failed part, and tell what became of it."""
        part = self._parts[name]
        fate = "has hung" if part.status is None else f"ended with status {part.status}"
        part.stop(_GRACE_SECONDS)
        return f"Airflow's {name} {fate}. The last lines of {part.log}:\n{part.last_lines}"
