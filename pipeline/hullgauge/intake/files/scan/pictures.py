"""Decode one page of a PDF or a picture file, at the size at which pages are recognised."""

from __future__ import annotations

import io
import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import cv2
import numpy as np
import numpy.typing as npt
import pypdfium2  # type: ignore[import-untyped]
from PIL import Image, ImageOps

from hullgauge.intake.files.scan.result import PIXELS

Pixels = npt.NDArray[Any]

POINTS_A_PIXEL = 0.3
# Of a page's longer side, in pixels: A4 and A3 at 240 dpi.
_SHORTEST, _LONGEST = 2800, 4000


class DamagedPicture(Exception):
    """A decoder could not read the file."""


@contextmanager
def _decoding() -> Iterator[None]:
    """Decoders fail on a damaged file in ways that they do not list."""
    try:
        yield
    except (MemoryError, Image.DecompressionBombError):
        raise
    except Exception as error:
        raise DamagedPicture from error


class Pictures:
    def __init__(self, data: bytes, is_pdf: bool) -> None:
        self._data, self._is_pdf = data, is_pdf

    def count(self) -> int:
        """The pages of a picture file. A JPEG's further frames are previews."""
        with _decoding(), self._opened() as image:
            return getattr(image, "n_frames", 1) if image.format == "TIFF" else 1

    def page(self, number: int) -> Pixels:
        """Its red, green and blue."""
        with _decoding():
            return self._rendered(number) if self._is_pdf else self._decoded(number)

    def _opened(self) -> Image.Image:
        return Image.open(io.BytesIO(self._data), formats=("PNG", "JPEG", "TIFF"))

    def _rendered(self, number: int) -> Pixels:
        # PDFium keeps every picture that it has decoded until the document is closed.
        document = pypdfium2.PdfDocument(self._data)
        try:
            document.init_forms()
            page = document[number - 1]
            side = max(page.get_size())
            scale = min(max(side / POINTS_A_PIXEL, _SHORTEST), _LONGEST) / side
            return np.array(page.render(scale, rev_byteorder=True).to_numpy()[:, :, :3])
        finally:
            document.close()

    def _decoded(self, number: int) -> Pixels:
        with self._opened() as image:
            image.seek(number - 1)
            if math.prod(image.size) > PIXELS:
                raise MemoryError
            across, down = (float(one) for one in image.info.get("dpi", (1, 1)))
            pixels = np.asarray(_on_white(ImageOps.exif_transpose(image)))
        # A fax has twice as many dots across as down.
        stretch = across / down if down > 0 and 0.4 < across / down < 2.5 else 1
        side = max(pixels.shape[0] * stretch, pixels.shape[1])
        scale = min(max(side, _SHORTEST), _LONGEST) / side
        size = max(round(pixels.shape[1] * scale), 1), max(round(pixels.shape[0] * scale * stretch), 1)
        return cv2.resize(pixels, size, interpolation=cv2.INTER_CUBIC if scale > 1 else cv2.INTER_AREA)


def _on_white(image: Image.Image) -> Image.Image:
    if image.mode.startswith("I;16"):
        image = Image.fromarray((np.asarray(image) >> 8).astype(np.uint8))
    if image.has_transparency_data:
        image = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))
    return image.convert("RGB")
