"""What every HTTP request of a message goes through, whether we make it or Apprise does.

Apprise rebuilds a service's own URL without the parameters that it does not know, follows a redirect without the
body, and hides the answer's headers. It takes no session, so `requests`' adapter is wrapped instead, for only as
long as a message is being sent.
"""

from __future__ import annotations

import logging
import threading
from collections.abc import Callable, Collection, Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any
from urllib.parse import unquote_plus, urljoin, urlsplit

from requests import PreparedRequest, RequestException, Response
from requests.adapters import HTTPAdapter
from urllib3 import Retry
from urllib3.exceptions import InvalidHeader

_MOST_REDIRECTS = 5
_KEEP_THE_BODY = (307, 308)
_TOO_MANY = 429
_UNSTATED_WAIT_SECONDS = 10
_LOG_ADDRESSES = ("apprise", "urllib3")


@dataclass
class Watch:
    """`typed` is a webhook's URL. `options` are the parameters in it that speak to Apprise, or None if we post it."""

    typed: str = ""
    options: Collection[str] | None = None
    requests: int = 0
    redirected: str | None = None
    retry_after: float | None = None

    def send(self, send: Callable[[PreparedRequest], Response], request: PreparedRequest) -> Response:
        self.requests += 1
        request.url = self._as_typed(request.url or "")
        for _ in range(_MOST_REDIRECTS + 1):
            response = send(request)
            self.retry_after = _retry_after(response)
            if not 300 <= response.status_code < 400:
                return response
            response.close()
            target = urljoin(request.url, response.headers.get("Location", ""))
            if response.status_code not in _KEEP_THE_BODY or _origin(target) != _origin(request.url):
                break
            request.url = target
        to_https = (urlsplit(request.url).scheme, urlsplit(target).scheme) == ("http", "https")
        self.redirected = (
            f"The receiver answered with a redirect ({response.status_code}), so the message was not delivered. "
            f"Give the route the address that it redirects to{', which is on https' if to_https else ''}."
        )
        raise RequestException(self.redirected)

    def _as_typed(self, url: str) -> str:
        made, typed = urlsplit(url), urlsplit(self.typed)
        if self.options is None:
            return made._replace(path=typed.path or "/", query=typed.query).geturl()
        if not typed.query or made.path.rstrip("/") != typed.path.rstrip("/"):
            return url
        theirs = _parameters(made.query)
        unsent = set(self.options) - {name for name, _ in theirs}
        # Apprise marks headers, fields and parameters of its own with these signs.
        kept = [(name, text) for name, text in _parameters(typed.query) if name[:1] not in " +-:"]
        kept = [(name, text) for name, text in kept if name not in unsent]
        kept += [(name, text) for name, text in theirs if name not in dict(kept)]
        return made._replace(query="&".join(text for _, text in kept)).geturl()


_watch: ContextVar[Watch | None] = ContextVar("watch", default=None)


class _Hooks:
    """Our hooks in `requests` and `logging`. The first sender puts them in, and the last takes them out."""

    def __init__(self) -> None:
        self._lock, self._senders, self._undo = threading.Lock(), 0, ExitStack()

    def __enter__(self) -> None:
        with self._lock:
            if not self._senders:
                self._install()
            self._senders += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._senders -= 1
            if not self._senders:
                self._undo.close()

    def _install(self) -> None:
        send = HTTPAdapter.send

        def watched_send(adapter: HTTPAdapter, request: PreparedRequest, *more: Any, **named: Any) -> Response:
            if (watch := _watch.get()) is None:
                return send(adapter, request, *more, **named)
            return watch.send(lambda sent: send(adapter, sent, *more, **named), request)

        HTTPAdapter.send = watched_send  # type: ignore[method-assign, assignment]
        self._undo.callback(setattr, HTTPAdapter, "send", send)
        # A logger's filters do not apply to its children's records, so each child gets its own.
        names = [name for name in list(logging.root.manager.loggerDict) if name.partition(".")[0] in _LOG_ADDRESSES]
        for logger in map(logging.getLogger, names):
            logger.addFilter(_is_not_of_a_message)
            self._undo.callback(logger.removeFilter, _is_not_of_a_message)


_hooks = _Hooks()


def _is_not_of_a_message(record: logging.LogRecord) -> bool:
    """A message's records may hold its address. They reach only Apprise's own handlers, which gather its errors."""
    if _watch.get() is None:
        return True
    for handler in list(logging.getLogger("apprise").handlers) if record.name.startswith("apprise") else ():
        if type(handler).__module__.startswith("apprise") and record.levelno >= handler.level:
            handler.handle(record)
    return False


@contextmanager
def watching(watch: Watch) -> Iterator[None]:
    """Route this thread's requests through `watch`, and keep them out of the logs. Other threads are not affected."""
    token = _watch.set(watch)
    try:
        with _hooks:
            yield
    finally:
        _watch.reset(token)


def _parameters(query: str) -> list[tuple[str, str]]:
    """Each one's name, and its whole text as it was written."""
    return [(unquote_plus(text.partition("=")[0]).lower(), text) for text in query.split("&") if text]


def _origin(url: str) -> tuple[str, str | None, int]:
    parts = urlsplit(url)
    return parts.scheme, parts.hostname, parts.port or (443 if parts.scheme == "https" else 80)


def _retry_after(response: Response) -> float | None:
    if response.status_code >= 400:
        with suppress(InvalidHeader):
            return Retry().parse_retry_after(response.headers.get("Retry-After", ""))
    return _UNSTATED_WAIT_SECONDS if response.status_code == _TOO_MANY else None
