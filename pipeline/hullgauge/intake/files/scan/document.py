"""A file's pages, with each one that is a picture of text replaced by the words and rules recognised on it."""

from __future__ import annotations

import base64
import hashlib
import json
import os
import re
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from hullgauge.findings import Refusal
from hullgauge.intake.files import limits
from hullgauge.intake.files.pdf import scans
from hullgauge.intake.files.pdf.document import SEND_SOURCE, is_pdf, pages_of, whole_page
from hullgauge.intake.files.pdf.page import PAGES, Page, Stroke, Word
from hullgauge.intake.files.pdf.phrases import is_decimal
from hullgauge.intake.files.scan.cache import PageCache, engine_version
from hullgauge.intake.files.scan.result import Box, Recognised
from hullgauge.progress import Progress, silent

_PICTURE = re.compile(rb"\x89PNG|\xff\xd8\xff|II\*\0|MM\0\*")
# A picture in a PDF that is at least 1,000 pixels wide or high.
_LARGE_IMAGE = re.compile(rb"/(?:Width|Height)\s+\d{4}")
# A scanner may print its name or a page number on the picture.
_STRAY_WORDS = 12


def is_picture(data: bytes) -> bool:
    return bool(_PICTURE.match(data))


def may_be_scan(data: bytes) -> bool:
    """Told from the bytes alone, without opening the file."""
    return is_picture(data) or (is_pdf(data) and bool(_LARGE_IMAGE.search(data)))


def not_installed(*pages: int) -> Refusal:
    cause = "The file has a page that is a picture, such as a scan, and the extra that reads pictures is not installed."
    advice = f"{SEND_SOURCE} Or the office can install it, with pip install 'hullgauge[ocr]', and retry the file."
    return Refusal("scanned_page", cause, advice, *map(whole_page, pages))


def no_table() -> Refusal:
    if not engine_version():
        return not_installed()
    cause = "The file is a picture, such as a scan, in which no table of readings could be made out."
    return Refusal("scanned_page", cause, f"Scan it flat, at 200 dpi or more. {SEND_SOURCE}")


class Scanner(ExitStack):
    """Reads one PDF or picture file. Its child process starts when first needed, and ends with the `with` block."""

    def __init__(self, data: bytes, cache: Path | None) -> None:
        super().__init__()
        self._data, self._cache = data, PageCache(cache)
        self.recognised: dict[int, Recognised] = {}
        """By number, the pages that were given as recognised."""
        self.seconds = 0.0
        """How long it has waited for pages that were not in the cache."""

    def pages(self, progress: Progress, edited: Callable[[Iterable[Page]], Iterator[Page]] = iter) -> Iterator[Page]:
        """`edited` has a PDF's own pages first."""
        if not is_picture(self._data):
            yield from map(self._legible, edited(pages_of(self._data, progress)))
            return
        if not engine_version():
            raise not_installed()
        limits.hold("pages", count := self._ask("count"), PAGES)
        advance = progress("Reading pages", count)
        for number in range(1, count + 1):
            yield self._as_page(number, self._recognise(number, only_if_ruled=False))
            advance()

    def crop(self, number: int, box: Box, marked: list[Box]) -> bytes:
        return base64.b64decode(self._ask("crop", number, self.recognised[number].transform, box, marked)[0])

    def _legible(self, page: Page) -> Page:
        """A picture that holds no figure, and is no cover, is left for the receipt to name."""
        kind = scans.kind_of_page(page)
        if kind == "table" and not engine_version():
            raise not_installed(page.number)
        is_bare = kind in ("document", "photograph") and page.backed and len(page.words) <= _STRAY_WORDS
        if not (kind == "table" or (is_bare and engine_version())):
            return page
        found = self._recognise(page.number, only_if_ruled=kind == "photograph")
        is_needed = kind == "table" or page.number == 1 or any(is_decimal(line.text) for line in found.lines)
        return self._as_page(page.number, found) if is_needed and found.lines else page

    def _recognise(self, number: int, only_if_ruled: bool) -> Recognised:
        """The child finds a page in the cache by its picture. Found by its file, it need not even be decoded."""
        key = f"{self._digest}-{number}"
        if number in self.recognised:
            return self.recognised[number]
        if (page := self._cache.get(key)) is None:
            start = time.monotonic()
            self._cache.put(key, page := json.dumps(self._ask("page", number, only_if_ruled)).encode())
            self.seconds += time.monotonic() - start
        return Recognised.from_json(json.loads(page))

    def _as_page(self, number: int, found: Recognised) -> Page:
        self.recognised[number] = found
        words = [
            Word(text, left, right, top, bottom, size, run, spaced=True, turn=turn)
            for run, (text, (left, top, right, bottom), size, _, turn) in enumerate(found.lines)
        ]
        strokes, curves = [Stroke(*rule) for rule in found.rules], len(found.blots)
        return Page(number, found.width, found.height, words, [], strokes, curves, 0, None, [], False, scanned=True)

    @cached_property
    def _digest(self) -> str:
        return hashlib.sha256(self._data).hexdigest()

    @cached_property
    def _errors(self) -> Any:
        return self.enter_context(tempfile.TemporaryFile())

    @cached_property
    def _child(self) -> subprocess.Popen[bytes]:
        arguments = ["picture" if is_picture(self._data) else "pdf", str(self._cache.folder or "")]
        command = [sys.executable, "-P", "-m", str(__package__), *arguments]
        paths = os.pathsep.join(filter(None, sys.path))
        environment = os.environ | {"PYTHONPATH": paths, "OPENBLAS_NUM_THREADS": "1", "ORT_DISABLE_TELEMETRY": "1"}
        pipe = subprocess.PIPE
        child = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=self._errors, env=environment)
        self.callback(_stop, child)
        _send(child, b"%d\n" % len(self._data), self._data)
        return child

    def _ask(self, *request: Any) -> Any:
        child = self._child
        assert child.stdout
        _send(child, json.dumps(request).encode(), b"\n")
        if (line := child.stdout.readline()).endswith(b"\n"):
            answer = json.loads(line)
        elif child.wait() > 0 or child.wait() == -signal.SIGKILL:
            self._errors.seek(0)
            said = self._errors.read().decode(errors="replace").strip().rpartition("\n")[2]
            raise RuntimeError(f"The reader of scans failed: {said or 'it was killed, perhaps for want of memory'}")
        else:
            answer = "overfull" if child.wait() == -signal.SIGPROF else "damaged"
        if not isinstance(answer, str):
            return answer
        places = [whole_page(number) for number in request[1:2]]
        if answer == "overfull":
            advice = "Scan it again at 200 or 300 dpi, one sheet to a picture."
            raise Refusal("too_large", "A picture holds more than can be read within the limits.", advice, *places)
        raise Refusal("damaged", "A picture is damaged or cut off.", "Scan it again and send it again.", *places)


def recognise_ahead(data: bytes, cache: Path, seconds: float) -> bool:
    """Fill the cache with a file's pages for about so long. Returns whether the file can now be read without a wait."""
    with Scanner(data, cache) as scanner, suppress(Refusal):
        waited = 0.0
        for _ in scanner.pages(silent):
            if waited > seconds:
                return False
            waited = scanner.seconds
            scanner.recognised.clear()
    return True


def _send(child: subprocess.Popen[bytes], *parts: bytes) -> None:
    assert child.stdin
    with suppress(BrokenPipeError):  # Its silence tells of that.
        child.stdin.writelines(parts)
        child.stdin.flush()


def _stop(child: subprocess.Popen[bytes]) -> None:
    with suppress(BrokenPipeError), child:
        child.kill()
