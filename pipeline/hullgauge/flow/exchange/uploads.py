"""Whether an upload has finished. Half a report can show a failing ship as sound, so doubt means waiting."""

from __future__ import annotations

import os
import signal
import zipfile
from pathlib import Path

from hullgauge.intake.files.zips import is_cut

# The formats that end with a mark of their own, so that a cut one is never mistaken for a shorter report.
SELF_ENDING = (".xlsx", ".xlsm", ".xlsb", ".ods", ".docx", ".zip", ".pdf")


def is_open_for_writing(path: Path) -> bool | None:
    """Linux refuses a read lease on a file that is open for writing, however long the writer has stalled.

    It answers only the file's owner, or a process with CAP_LEASE, and only for local disks. Otherwise this is None.
    """
    try:
        import fcntl

        with path.open("rb") as stream:
            # The default signal for a broken lease would end this process. This one is ignored.
            fcntl.fcntl(stream, fcntl.F_SETSIG, signal.SIGURG)
            fcntl.fcntl(stream, fcntl.F_SETLEASE, fcntl.F_RDLCK)
    except BlockingIOError:
        return None if _is_on_a_network(path) else True
    except (ImportError, AttributeError, OSError):
        return None
    return None if _is_on_a_network(path) else False


def _is_on_a_network(path: Path) -> bool:
    """There a lease says nothing of writers on other machines, and may be refused for no writer at all."""
    try:
        device, mounts = path.stat().st_dev, Path("/proc/self/mountinfo").read_text(errors="replace")
    except OSError:
        return True
    own = (line for line in mounts.splitlines() if line.split()[2] == f"{os.major(device)}:{os.minor(device)}")
    return any(line.partition(" - ")[2].startswith(("nfs", "cifs", "smb", "fuse", "9p", "ceph")) for line in own)


def shows_its_end(path: Path) -> bool:
    try:
        with path.open("rb") as stream:
            start = stream.read(5)
            if start == b"%PDF-":
                stream.seek(max(0, stream.seek(0, os.SEEK_END) - 32))
                return stream.read().rstrip().endswith(b"%%EOF")
            with zipfile.ZipFile(stream) as bundle:
                return start.startswith(b"PK") and not is_cut(bundle)
    except Exception:  # A damaged zip fails in many ways.
        return False
