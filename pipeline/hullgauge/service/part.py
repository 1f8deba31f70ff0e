"""One of Airflow's processes, under its keeper, with its output in a rotated file."""

from __future__ import annotations

import logging
import os
import signal
import subprocess
import threading
from collections import deque
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from logging.handlers import RotatingFileHandler
from pathlib import Path
from typing import IO

import psutil

from hullgauge.service.configuration import PYTHON

# Of a part's output, which has the file being written and the one before.
FILE_BYTES, FILES = 500_000, 2
_LINE_BYTES, _LAST_LINES = 10_000, 20


class Part:
    def __init__(self, command: Sequence[str], environment: Mapping[str, str], log: Path) -> None:
        self.log = log
        self.started = datetime.now(UTC)
        self._last_lines: deque[str] = deque(maxlen=_LAST_LINES)
        # In a session of its own, so that Ctrl-C reaches the launcher alone, which stops the parts in order.
        self._keeper = subprocess.Popen(
            [*PYTHON, "-m", "hullgauge.service.keeper", *command],
            env=environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            start_new_session=True,
        )
        self._stopped = False
        self._copier = threading.Thread(target=self._copy, args=[self._keeper.stdout], daemon=True)
        self._copier.start()

    def _copy(self, output: IO[bytes]) -> None:
        file = RotatingFileHandler(self.log, maxBytes=FILE_BYTES, backupCount=FILES - 1, encoding="utf-8", delay=True)
        with output:
            while data := output.readline(_LINE_BYTES):
                line = data.decode(errors="replace").rstrip()
                self._last_lines.append(line)
                file.emit(logging.makeLogRecord({"msg": line}))
        file.close()

    @property
    def status(self) -> int | None:
        return self._keeper.poll()

    @property
    def last_lines(self) -> str:
        return "\n".join(f"  {line}" for line in self._last_lines.copy())

    def listens_on(self, port: int) -> bool:
        with suppress(psutil.Error):
            return any(
                connection.status == psutil.CONN_LISTEN and connection.laddr.port == port
                for process in psutil.Process(self._keeper.pid).children(recursive=True)
                for connection in process.net_connections("tcp")
            )
        return False

    def stop(self, grace_seconds: float) -> None:
        """Ask it to end, and then kill whatever is left of it."""
        if self._stopped:
            return
        if self.status is None:
            with suppress(psutil.Error, subprocess.TimeoutExpired):
                for process in psutil.Process(self._keeper.pid).children():
                    process.terminate()
                self._keeper.wait(grace_seconds)
        if self._keeper.stdin:
            self._keeper.stdin.close()
        self._keeper.wait()
        # In case it was the keeper that was killed.
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self._keeper.pid, signal.SIGKILL)
        self._stopped = True
        self._copier.join(5)
