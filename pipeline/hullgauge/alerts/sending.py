"""One message to one address, through Apprise. Addresses hold secrets, and are never logged or stored."""

from __future__ import annotations

import logging
import re
from urllib.parse import unquote

from hullgauge.alerts.routes import Route

_TYPES = {"info": "info", "warning": "warning", "critical": "failure", "closed": "success"}
_TIMEOUT_SECONDS = 120


def send(route: Route, title: str, body: str, severity: str) -> str | None:
    """Returns why it failed, or None."""
    import apprise

    for name in ("apprise", "urllib3"):
        logger = logging.getLogger(name)
        logger.propagate, logger.handlers = False, [logging.NullHandler()]
    if not (address := route.address):
        return f"The environment variable {route.url_env} is not set."
    notifier = apprise.Apprise()
    # Apprise knows Slack's and Teams' own webhook addresses. Any other web address gets JSON.
    if not (notifier.add(address) or (address.startswith("http") and notifier.add(address.replace("http", "json", 1)))):
        return "The address is not one that Apprise can send to."
    with notifier.notify(
        body, title, _TYPES[severity], body_format="text", timeout=_TIMEOUT_SECONDS, log_level=logging.WARNING
    ) as result:
        if result:
            return None
        said = " ".join(dict.fromkeys(entry.message for entry in result.logs()))
    return _without(address, said)[:300] or "The message was not accepted."


def _without(address: str, text: str) -> str:
    """Any part of an address may be the secret: the password, the path, the query, even the host."""
    parts = {form for part in re.split(r"[/:@?&=,#]+", address.partition("://")[2]) for form in (part, unquote(part))}
    for part in sorted((part for part in parts if part), key=len, reverse=True):
        text = re.sub(re.escape(part) if len(part) > 3 else rf"\b{re.escape(part)}\b", "…", text, flags=re.IGNORECASE)
    return text
