"""Take a file's length and bytes on standard input. Then answer each request, a line of JSON, with another.

Picture decoders are native code that inflates whatever it is given. Here a crash, a loop or a bomb ends only this
process. A fault is answered with one word.
"""

from __future__ import annotations

import base64
import hashlib
import json
import resource
import signal
import sys
from contextlib import suppress
from functools import cached_property, lru_cache
from pathlib import Path

import cv2
from PIL import Image

from hullgauge.intake.files.scan.cache import PageCache
from hullgauge.intake.files.scan.engine import Engine
from hullgauge.intake.files.scan.pictures import DamagedPicture, Pictures
from hullgauge.intake.files.scan.recognition import cropped, recognise
from hullgauge.intake.files.scan.result import CPU_SECONDS, MEMORY_BYTES, Box


class Worker:
    """Each public method is a request."""

    def __init__(self, pictures: Pictures, cache: PageCache) -> None:
        self._pictures, self._cache = pictures, cache
        self._picture = lru_cache(maxsize=1)(pictures.page)

    @cached_property
    def _engine(self) -> Engine:
        return Engine()

    def count(self) -> int:
        return self._pictures.count()

    def page(self, number: int, only_if_ruled: bool) -> object:
        picture = self._picture(number)
        digest = hashlib.sha256(f"{picture.shape} {only_if_ruled}".encode())
        digest.update(picture.data)
        if (page := self._cache.get(digest.hexdigest())) is None:
            page = json.dumps(recognise(picture, self._engine, only_if_ruled)).encode()
            self._cache.put(digest.hexdigest(), page)
        return json.loads(page)

    def crop(self, number: int, transform: list[list[float]], box: Box, marked: list[Box]) -> list[str]:
        return [base64.b64encode(cropped(self._picture(number), transform, box, marked)).decode()]


def main(kind: str, folder: str = "") -> None:
    data = sys.stdin.buffer.read(int(sys.stdin.buffer.readline()))
    for limit, most in ((resource.RLIMIT_DATA, MEMORY_BYTES + 2 * len(data)), (resource.RLIMIT_CORE, 0)):
        with suppress(ValueError, OSError):  # A lower limit is already set, or the system has no such limit.
            resource.setrlimit(limit, (most, most))
    cv2.setNumThreads(1)
    worker = Worker(Pictures(data, kind == "pdf"), PageCache(Path(folder) if folder else None))
    for line in sys.stdin.buffer:
        signal.setitimer(signal.ITIMER_PROF, CPU_SECONDS)
        name, *arguments = json.loads(line)
        try:
            answer = getattr(worker, name)(*arguments)
        except (MemoryError, Image.DecompressionBombError):
            answer = "overfull"
        except DamagedPicture:
            answer = "damaged"
        print(json.dumps(answer), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
