"""One message to one address. Addresses hold secrets, and are never logged or stored."""

from __future__ import annotations

import logging
import re
import threading
from typing import Any, NamedTuple
from urllib.parse import parse_qs, unquote, unquote_to_bytes, urlsplit

import apprise
import requests
from requests.auth import HTTPBasicAuth

from hullgauge import __version__
from hullgauge.alerts.routes import Route
from hullgauge.alerts.web import Watch, watching

_TYPES = {"info": "info", "warning": "warning", "critical": "failure", "closed": "success"}
# A receiver that we give up on may have the message all the same, and then gets it twice. So the wait is long.
_CONNECT_SECONDS, _ANSWER_SECONDS, _WHOLE_SECONDS = 15, 60, 90
_WEB = ("http", "https")
_WEBHOOKS = (*_WEB, "json", "jsons", "form", "forms", "xml", "xmls")
_UNLISTED_OPTIONS = ("user", "pass", "password", "port")

# Apprise imports its services when it first reads an address.
_loading = threading.Lock()


class Message(NamedTuple):
    title: str
    body: str
    severity: str
    key: str
    """The same at every attempt."""


class Attempt(NamedTuple):
    error: str | None = None
    pause: float = 0
    """How many seconds the receiver is to be left alone."""
    told_to_wait: bool = False


def send(route: Route, message: Message) -> Attempt:
    """In a thread that can be left behind, since no socket's timeout ends an answer that trickles."""
    if not (address := (route.address or "").strip()):
        return Attempt(f"The environment variable {route.url_env} is not set.")
    attempts = [Attempt(f"The receiver did not finish answering in {_WHOLE_SECONDS} s.")]

    def attempt() -> None:
        try:
            attempts.append(_attempt(address, message))
        except Exception as error:  # Its text may hold the address.
            attempts.append(Attempt(f"The address could not be sent to ({type(error).__name__})."))

    thread = threading.Thread(target=attempt, daemon=True)
    thread.start()
    thread.join(_WHOLE_SECONDS)
    return attempts[-1]


def _attempt(address: str, message: Message) -> Attempt:
    scheme = address.partition("://")[0].lower()
    with _loading, watching(Watch()):
        # Apprise knows Slack's, Teams' and other services' own webhook addresses.
        service: Any = apprise.Apprise.instantiate(address, asset=apprise.AppriseAsset(async_mode=False))
    if service is None and scheme not in _WEB:
        return Attempt("The address is not one that Apprise can send to.")
    options = None if service is None else [*service.template_args, *_UNLISTED_OPTIONS]
    with watching(watch := Watch(address if scheme in _WEBHOOKS else "", options)):
        error = _post(address, message) if service is None else _notify(service, address, message)
    # In spite of its name, this is the seconds between two requests: for Slack, a little over one.
    pace = service.request_rate_per_sec if service is not None and watch.requests else 0
    if error and watch.retry_after is not None:
        return Attempt(error, max(pace, watch.retry_after), told_to_wait=True)
    return Attempt(watch.redirected or error, pace)


def _post(address: str, message: Message) -> str | None:
    """The body is that of Apprise's json://."""
    parts = urlsplit(address)
    login = unquote_to_bytes(parts.username or ""), unquote_to_bytes(parts.password or "")
    body = {"title": message.title, "message": message.body, "attachments": [], "type": _TYPES[message.severity]}
    try:
        with requests.post(
            parts._replace(netloc=parts.netloc.rpartition("@")[2]).geturl(),
            json={"version": "1.0", **body},
            headers={"User-Agent": f"Hullgauge/{__version__}", "Idempotency-Key": message.key},
            auth=HTTPBasicAuth(*login) if any(login) else None,
            timeout=(_CONNECT_SECONDS, _ANSWER_SECONDS),
            stream=True,  # The status is all that counts.
        ) as response:
            return None if response.ok else f"The receiver answered with status {response.status_code}."
    except requests.exceptions.SSLError:
        return "No secure connection could be made. Check the receiver's certificate, and that it speaks https."
    except requests.ReadTimeout:
        return f"The receiver did not answer in {_ANSWER_SECONDS} s."
    except requests.ConnectionError:
        return "The receiver could not be reached, or hung up."
    except requests.RequestException as error:
        return f"The address could not be sent to ({type(error).__name__})."


def _notify(service: Any, address: str, message: Message) -> str | None:
    given = parse_qs(address.partition("?")[2])
    # Mail has only the first of these timeouts, and uses it for every answer.
    if "cto" not in given:
        service.socket_connect_timeout = _ANSWER_SECONDS
    if "rto" not in given:
        service.socket_read_timeout = _ANSWER_SECONDS
    notifier = apprise.Apprise(service, asset=service.asset)
    with notifier.notify(
        message.body, message.title, _TYPES[message.severity], body_format="text", log_level=logging.WARNING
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
