"""Takes the outbox's messages to one address, in order and at the pace that its receiver allows."""

from __future__ import annotations

import threading
import time
import uuid
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import datetime, timedelta
from typing import Any

import sqlalchemy as sa
from filelock import FileLock, Timeout

from hullgauge.alerts.routes import Route
from hullgauge.alerts.sending import Attempt, Message, send
from hullgauge.warehouse.database import now
from hullgauge.warehouse.store import Warehouse
from hullgauge.warehouse.tables import marks, outbox

# How long a message is left to a sender that may have died.
_CLAIM = timedelta(minutes=4)
# No message is begun after this. What is left goes at the next run.
_RUN_SECONDS = 120
_FAILURES_A_RUN = 3
# A failure that took this long is of a receiver that hangs, and is the run's last.
_HANG_SECONDS = 10
_LONGEST_WAIT_SECONDS, _LONGEST_PAUSE_SECONDS = 30, 3600

Row = Mapping[str, Any]


class Courier:
    """`routes` share one address. A sender killed between sending and recording sends that one message again."""

    def __init__(self, warehouse: Warehouse, routes: Sequence[Route], stop: threading.Event) -> None:
        self.database, self.routes, self.stop = warehouse.database, {route.name: route for route in routes}, stop
        # Named for a route, since even a digest of an address could give its password away.
        self.name = min(self.routes)
        self.lock = FileLock(warehouse.home / ".locks" / f"send-{_uuid(self.name)}")
        self.mark = f"send_after {self.name}"
        self.deadline = time.monotonic() + _RUN_SECONDS
        self.sent, self.failed = 0, 0
        self.failures: list[str] = []

    def run(self) -> None:
        """Senders take turns at an address, so that together they keep its pace."""
        with suppress(Timeout), self.lock.acquire(_RUN_SECONDS, cancel_check=self.stop.is_set):
            held_back: set[tuple[int, str]] = set()
            for message in self._unsent():
                thread = message["alert_id"], message["destination"]
                if thread in held_back:
                    continue
                if not self._wait_for_turn():
                    break
                attempt = self._try(message)
                while attempt and attempt.told_to_wait and self._wait_for_turn():
                    attempt = self._try(message)
                if attempt and not attempt.error:
                    self.sent += 1
                    continue
                held_back.add(thread)
                if attempt:
                    self.failures.append(f"{message['destination']}: {attempt.error}")

    def _unsent(self) -> list[dict[str, Any]]:
        """An alert's messages keep their order. Alerts that have failed before go last, and cannot block the others."""
        unsent = outbox.select().where(outbox.c.sent_at.is_(None), outbox.c.destination.in_(self.routes))
        messages, tries = self.database.rows(unsent.order_by(outbox.c.message_id)), Counter[int]()
        for message in messages:
            tries[message["alert_id"]] += message["attempts"]
        return sorted(messages, key=lambda message: tries[message["alert_id"]])

    def _wait_for_turn(self) -> bool:
        """False if this run is to send no more."""
        if self.failed >= _FAILURES_A_RUN:
            return False
        with self.database.read() as connection:
            after = connection.scalar(sa.select(marks.c.value).filter_by(name=self.mark))
        wait = max((datetime.fromisoformat(after) - now()).total_seconds(), 0) if after else 0
        if wait > _LONGEST_WAIT_SECONDS:
            self.failed = _FAILURES_A_RUN
            self.failures.append(f"{self.name}: The receiver asked for no message before {after[:19]} UTC.")
            return False
        return time.monotonic() + wait < self.deadline and not self.stop.wait(wait)

    def _try(self, message: Row) -> Attempt | None:
        """None if another sender has it in hand."""
        this = outbox.update().filter_by(message_id=message["message_id"], sent_at=None)
        unclaimed = this.where(outbox.c.claimed_until.is_(None) | (outbox.c.claimed_until < now()))
        with self.database.write() as connection:
            claim = unclaimed.values(claimed_until=now() + _CLAIM, attempts=outbox.c.attempts + 1)
            if not connection.execute(claim).rowcount:
                return None
        began = time.monotonic()
        attempt = send(self.routes[message["destination"]], _outgoing(message))
        if attempt.error:
            self.failed += _FAILURES_A_RUN if time.monotonic() - began > _HANG_SECONDS else 1
        else:
            self.failed = len(self.failures)  # A wait that was asked for and kept is no failure.
        with self.database.write() as connection:
            sent_at = None if attempt.error else now()
            connection.execute(this.values(claimed_until=None, last_error=attempt.error, sent_at=sent_at))
            connection.execute(marks.delete().filter_by(name=self.mark))
            if attempt.pause:
                after = now() + timedelta(seconds=min(attempt.pause, _LONGEST_PAUSE_SECONDS))
                connection.execute(marks.insert().values(name=self.mark, value=str(after)))
        return attempt


def _outgoing(message: Row) -> Message:
    severity = "closed" if message["event"] == "closed" else message["severity"]
    # With the words, so that two warehouses that tell one receiver do not share keys.
    key = _uuid(*(message[name] for name in ("message_id", "alert_id", "destination", "title", "body")))
    return Message(message["title"], message["body"], severity, key)


def _uuid(*values: object) -> str:
    return str(uuid.uuid5(uuid.NAMESPACE_OID, repr(values)))
