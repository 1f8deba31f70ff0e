"""Made-up scans: a printed page as a poor office scanner or a telephone would give it back."""

import io
from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np
import pypdfium2  # type: ignore[import-untyped]
from PIL import Image

_STAMP_COLOURS = ((0.25, 0.3, 0.85), (0.9, 0.25, 0.3), (0.55, 0.3, 0.8))


@dataclass(frozen=True)
class Wear:
    dpi: int = 200
    skew_degrees: float = 1.5
    noise: float = 10
    """The standard deviation of each pixel, of 255."""
    stamp: tuple[float, float] | None = None
    """Its centre, in shares of the page's width and height."""
    keystone: float = 0
    """By what share the top of the page is narrower than its foot."""
    quarters: int = 0
    seed: int = 0


def scanned(pdf: bytes, wear: Wear, page: int = 0) -> Image.Image:
    random = np.random.default_rng(wear.seed)
    pixels = np.array(pypdfium2.PdfDocument(pdf)[page].render(wear.dpi / 72).to_pil().convert("RGB"), np.float32)
    height, width = pixels.shape[:2]
    if wear.stamp:
        centre = round(wear.stamp[0] * width), round(wear.stamp[1] * height)
        absorbed = 1 - np.array(_STAMP_COLOURS[wear.seed % len(_STAMP_COLOURS)], np.float32)
        pixels *= 1 - _stamp((height, width), centre, wear.dpi)[:, :, None] * absorbed
    inset = wear.keystone * width / 2
    corners = np.array([(0, 0), (width, 0), (width, height), (0, height)], np.float32)
    leaning = corners + np.array([(inset, 0), (-inset, 0), (0, 0), (0, 0)], np.float32)
    turn = np.vstack([cv2.getRotationMatrix2D((width / 2, height / 2), wear.skew_degrees, 1), [0, 0, 1]])
    transform = turn @ cv2.getPerspectiveTransform(corners, leaning)
    moved = cv2.warpPerspective(pixels, transform, (width, height), borderValue=(255,) * 3)
    light = np.linspace(0.95, 0.85, width, dtype=np.float32)[None, :, None]
    grainy = cv2.GaussianBlur(moved, (0, 0), 0.6) * light + random.normal(0, wear.noise, (height, width, 1))
    grainy[random.random((height, width)) < 0.0002] = 60
    return Image.fromarray(np.rot90(grainy.clip(0, 255).astype(np.uint8), wear.quarters))


def as_file(pages: Sequence[Image.Image], kind: str, dpi: int) -> bytes:
    """A PDF, JPEG, PNG or TIFF file. The first two are compressed as JPEG, at quality 70."""
    file = io.BytesIO()
    more = {"save_all": True, "append_images": pages[1:]} if len(pages) > 1 else {}
    pages[0].save(file, kind, dpi=(dpi, dpi), **more, **({"quality": 70} if kind in ("PDF", "JPEG") else {}))
    return file.getvalue()


def _stamp(shape: tuple[int, int], centre: tuple[int, int], dpi: int) -> np.ndarray:
    """A round stamp of 40 mm, as how much ink there is at each pixel."""
    ink, radius, stroke = np.zeros(shape, np.uint8), round(0.8 * dpi), max(round(dpi / 70), 1)
    for ring in (radius, round(0.88 * radius)):
        cv2.circle(ink, centre, ring, (255,), stroke, cv2.LINE_AA)
    for line, words in enumerate(("MADE-UP", "GAUGING", "No. 12.5")):
        corner = centre[0] - round(0.6 * radius), centre[1] + round((line - 0.7) * 0.35 * radius)
        cv2.putText(ink, words, corner, cv2.FONT_HERSHEY_SIMPLEX, dpi / 170, (255,), stroke, cv2.LINE_AA)
    turn = cv2.getRotationMatrix2D(centre, 20, 1)
    return np.asarray(cv2.warpAffine(ink, turn, shape[::-1]), np.float32) * (0.85 / 255)
