"""Run a command, and kill all that it started once it ends or our standard input closes.

The launcher holds the other end of that input, so it closes even when the launcher is killed outright.
"""

import ctypes
import os
import signal
import subprocess
import sys
import threading
from contextlib import suppress

import psutil

_PR_SET_PDEATHSIG, _PR_SET_CHILD_SUBREAPER = 1, 36


def _prctl(option: int, value: int) -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(option, value, 0, 0, 0)


def _kill_descendants() -> None:
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            process.kill()


def _kill_when_abandoned() -> None:
    os.read(sys.stdin.fileno(), 1)
    _kill_descendants()


def keep(command: list[str]) -> int:
    # Orphans become our children, so none can slip away.
    _prctl(_PR_SET_CHILD_SUBREAPER, 1)
    child = subprocess.Popen(
        command, stdin=subprocess.DEVNULL, preexec_fn=lambda: _prctl(_PR_SET_PDEATHSIG, signal.SIGTERM)
    )
    threading.Thread(target=_kill_when_abandoned, daemon=True).start()
    while (ended := os.wait())[0] != child.pid:
        pass
    with suppress(ChildProcessError):
        while True:
            _kill_descendants()
            os.wait()
    status = os.waitstatus_to_exitcode(ended[1])
    return status if status >= 0 else 128 - status


if __name__ == "__main__":
    sys.exit(keep(sys.argv[1:]))
