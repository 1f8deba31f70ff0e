"""A page's picture to black ink on white paper, without its shadows, tints and coloured stamps."""

from __future__ import annotations

import cv2
import numpy as np

from hullgauge.intake.files.scan.pictures import Pixels

# In pixels: wider than any stroke of a letter, and narrower than a shaded cell.
_PAPER_WINDOW = 24
# How far the channels of coloured ink differ, of 255.
_COLOURED = 45
# A stamp's outline is at least this many pixels each way, and at most this share of the page's longer side.
_SMALLEST_STAMP, _LARGEST_STAMP = 90, 0.45
_DARKEST_SHARE = 0.003


def cleaned(colour: Pixels) -> tuple[Pixels, Pixels]:
    """The page in grey, and a mask of the ink removed. Colour outside a stamp stays: wasted plates are typed in red."""
    even = cv2.divide(cv2.GaussianBlur(colour, (0, 0), 0.7), _paper(colour), scale=255)
    red, green, blue = cv2.split(even)
    lightest, darkest = cv2.max(cv2.max(red, green), blue), cv2.min(cv2.min(red, green), blue)
    tint = cv2.blur(lightest - darkest, (3, 3))
    coloured = (tint > _COLOURED).astype(np.uint8)
    stamps = _stamps(coloured)
    # Coloured ink is nearly white in its own channel, and black print under it is still black.
    # JPEG dulls the colour of thin strokes, so that channel is brightened further by the colour that is left.
    unstamped = cv2.add(lightest, cv2.multiply(lightest, tint, scale=1 / 255))
    grey = np.where(stamps > 0, unstamped, cv2.cvtColor(even, cv2.COLOR_RGB2GRAY))
    black = min(float(np.quantile(grey[::3, ::3], _DARKEST_SHARE)), 150)
    shades = np.clip((np.arange(256) - black) * 255 / (240 - black), 0, 255).astype(np.uint8)
    return cv2.LUT(grey, shades), coloured & stamps


def _paper(colour: Pixels) -> Pixels:
    height, width = colour.shape[:2]
    small = cv2.resize(colour, (max(width // 4, 1), max(height // 4, 1)), interpolation=cv2.INTER_AREA)
    window = np.ones((_PAPER_WINDOW // 4 + 1,) * 2, np.uint8)
    return cv2.resize(cv2.morphologyEx(small, cv2.MORPH_CLOSE, window), (width, height))


def _stamps(coloured: Pixels) -> Pixels:
    """The areas within large coloured outlines, which black rules may have cut into pieces."""
    joined = cv2.dilate(coloured, np.ones((9, 9), np.uint8))
    areas = np.zeros_like(coloured)
    for outline in cv2.findContours(joined, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]:
        sides = cv2.boundingRect(outline)[2:]
        if min(sides) >= _SMALLEST_STAMP and max(sides) <= _LARGEST_STAMP * max(coloured.shape):
            cv2.fillConvexPoly(areas, cv2.convexHull(outline), (1,))
    return areas
