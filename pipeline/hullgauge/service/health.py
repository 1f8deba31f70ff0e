"""What the API server says of Airflow's parts."""

from __future__ import annotations

import json
import ssl
from contextlib import closing
from datetime import datetime
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from typing import Any

from hullgauge.service.part import Part

API_SERVER = "api-server"
_TIMEOUT_SECONDS = 20


def healthy_parts(parts: dict[str, Part], host: str, port: int, tls: bool) -> set[str] | None:
    """None if our own API server does not answer, since then nothing is known of the others."""
    if not parts[API_SERVER].listens_on(port):
        return None
    try:
        report = _report(host, port, tls)
        return {name for name, part in parts.items() if name == API_SERVER or _beats(report, name, part.started)}
    except (OSError, HTTPException, ValueError, KeyError):
        return None


def _report(host: str, port: int, tls: bool) -> Any:
    connection = HTTPConnection(host, port, timeout=_TIMEOUT_SECONDS)
    if tls:
        # The listener is known to be our own child, and its certificate names the machine as others know it.
        context = ssl.create_default_context()
        context.check_hostname, context.verify_mode = False, ssl.CERT_NONE
        connection = HTTPSConnection(host, port, timeout=_TIMEOUT_SECONDS, context=context)
    with closing(connection):
        connection.request("GET", "/api/v2/monitor/health")
        return json.load(connection.getresponse())


def _beats(report: Any, name: str, since: datetime) -> bool:
    """A killed part passes for healthy a while longer, so the heartbeat must be that of the one we started."""
    key = name.replace("-", "_")
    return report[key]["status"] == "healthy" and datetime.fromisoformat(report[key][f"latest_{key}_heartbeat"]) > since
