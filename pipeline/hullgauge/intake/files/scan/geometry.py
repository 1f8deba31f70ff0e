"""Find the homography that makes a page level and square, and apply it."""

from __future__ import annotations

import cv2
import numpy as np

from hullgauge.intake.files.scan.pictures import Pixels

INK = 150
"""Shades darker than this are ink."""
FAINT_INK = 195
"""A thin rule may be no darker than this."""

_MOST_SKEW_DEGREES = 12
# In pixels: the level run that shows a rule, and the shortest rule whose slope is trusted.
_RUN, _LONG_RULE = 41, 250
# Rules that spread over less of the page than this say nothing of perspective.
_LEAST_SPREAD = 0.1
_MOST_CONVERGENCE = 0.15


def levelled(grey: Pixels) -> tuple[Pixels, tuple[int, int]]:
    """The homography, and the width and height of the page after it. The page may still be on its side."""
    height, width = grey.shape
    turn = np.vstack([cv2.getRotationMatrix2D((width / 2, height / 2), _skew(grey), 1), [0, 0, 1]])
    turn, size = _framed(turn, (width, height))
    faint = (warped(grey, turn, size) < FAINT_INK).astype(np.uint8)
    return _framed(_squaring(faint) @ turn, (width, height))


def warped(pixels: Pixels, transform: Pixels, size: tuple[int, int], paper: int = 255) -> Pixels:
    return cv2.warpPerspective(pixels, transform, size, flags=cv2.INTER_LINEAR, borderValue=(paper,) * 3)


def quarter_turns(quarters: int, size: tuple[int, int]) -> Pixels:
    """The homography of `numpy.rot90` on a picture of this width and height."""
    transform, (width, height) = np.eye(3), size
    for _ in range(quarters):
        transform = np.array([[0, 1, 0], [-1, 0, width - 1], [0, 0, 1]]) @ transform
        width, height = height, width
    return transform


def _skew(grey: Pixels) -> float:
    """The angle, in degrees, at which the ink falls most sharply into rows and columns."""
    down, across = np.nonzero(grey[::2, ::2] < INK)
    if not len(down):
        return 0
    step = len(down) // 60_000 + 1
    down, across = down[::step], across[::step]

    def sharpness(degrees: float) -> int:
        sin, cos = np.sin(np.radians(degrees)), np.cos(np.radians(degrees))
        profiles = (down * cos - across * sin, across * cos + down * sin)
        return sum(int((np.bincount((one - one.min()).astype(int) // 2) ** 2).sum()) for one in profiles)

    rough = max(np.arange(-_MOST_SKEW_DEGREES, _MOST_SKEW_DEGREES + 0.1, 0.25), key=sharpness)
    return float(max(np.arange(rough - 0.25, rough + 0.26, 0.05), key=sharpness))


def _squaring(ink: Pixels) -> Pixels:
    """Under perspective, the slope of the rules changes evenly across the page."""
    height, width = ink.shape
    (top, bottom), (left, right) = _edge_slopes(ink), _edge_slopes(np.ascontiguousarray(ink.T))
    square, seen = [], []
    for y, level in ((0, top), (height, bottom)):
        for x, plumb in ((0, left), (width, right)):
            equations = [[1, -plumb], [-level, 1]], [x - plumb * height / 2, y - level * width / 2]
            square.append((x, y))
            seen.append(np.linalg.solve(*equations))
    return cv2.getPerspectiveTransform(np.array(seen, np.float32), np.array(square, np.float32))


def _edge_slopes(ink: Pixels) -> tuple[float, float]:
    """The slopes that level rules would have at the top and at the bottom of the page."""
    height, width = ink.shape
    runs = cv2.morphologyEx(ink, cv2.MORPH_OPEN, np.ones((1, _RUN), np.uint8))
    rules = []
    for outline in cv2.findContours(runs, cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE)[0]:
        if (length := cv2.boundingRect(outline)[2]) >= _LONG_RULE:
            slope, middle = np.polyfit(outline[:, 0, 0] - width / 2, outline[:, 0, 1], 1)
            rules.append((middle, slope, length))
    if not rules:
        return 0, 0
    heights, slopes, lengths = np.array(rules).T
    if np.ptp(heights) > _LEAST_SPREAD * height:
        change, first = np.polyfit(heights / height, slopes, 1, w=lengths)
        if abs(change) < _MOST_CONVERGENCE:
            return first, first + change
    return (float(np.average(slopes, weights=lengths)),) * 2


def _framed(transform: Pixels, size: tuple[int, int]) -> tuple[Pixels, tuple[int, int]]:
    """Shift it so that no corner of the picture is lost."""
    corners = np.array([[(x, y) for x in (0, size[0]) for y in (0, size[1])]], np.float64)
    moved = cv2.perspectiveTransform(corners, transform)[0]
    left, top = np.round(moved.min(axis=0))
    width, height = np.ceil(np.ptp(moved, axis=0)).astype(int).tolist()
    return np.array([[1, 0, -left], [0, 1, -top], [0, 0, 1]]) @ transform, (width, height)
