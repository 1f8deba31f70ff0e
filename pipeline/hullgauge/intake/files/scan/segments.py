"""Sort all of a level page's ink into rules, lines of text and blots. Lengths are pixels.

Text is found from the ink itself and not by a detection model, which may pass over a lone digit without a sign.
"""

from __future__ import annotations

from typing import NamedTuple

import cv2
import numpy as np

from hullgauge.intake.files.scan.geometry import FAINT_INK, INK
from hullgauge.intake.files.scan.pictures import Pixels

Area = tuple[int, int, int, int]
"""Left, top, right and bottom."""

# All in heights of a digit. The shortest rules, and the length from which one need meet no other:
_LEVEL_RULE, _UPRIGHT_RULE, _FREE_RULE = 3.0, 1.7, 12
# The least and greatest height of a letter, the shortest dash, and the widest gap within a line of text:
_SMALLEST, _TALLEST, _DASH, _GAP = 0.45, 3.5, 0.3, 1.6
# The share of a square, a digit high, that ink must fill to count as a blot, and as a full stop.
_BLOTTED, _STOP = 0.08, 0.025
_USUAL_HEIGHT = 19


class Layers(NamedTuple):
    """Of one size: the page in grey without its rules, and masks of its level and upright rules."""

    text: Pixels
    level: Pixels
    upright: Pixels

    def turned(self, quarters: int) -> Layers:
        text, level, upright = (np.ascontiguousarray(np.rot90(layer, quarters)) for layer in self)
        return Layers(text, upright, level) if quarters % 2 else Layers(text, level, upright)


def digit_height(grey: Pixels) -> float:
    """The commonest size of the marks that could be letters, whichever way up the page is."""
    sizes = _components((grey < INK).astype(np.uint8))[1][:, 2:4]
    longer, shorter = sizes.max(axis=1), sizes.min(axis=1)
    letters = longer[(longer >= 8) & (longer <= 90) & (shorter >= 0.35 * longer) & (shorter <= 0.85 * longer)]
    return float(np.median(letters)) if len(letters) else _USUAL_HEIGHT


def layers_of(grey: Pixels, height: float) -> Layers:
    faint = (grey < FAINT_INK).astype(np.uint8)
    level, upright = _runs(faint, 1, _LEVEL_RULE * height), _runs(faint, 0, _LEVEL_RULE * height)
    level, upright = _ruling(level, upright, height), _ruling(upright, level, height)
    # A wall one row high is hardly taller than a letter, but it joins two rules. The page may be on its side.
    walls = _joining(_runs(faint, 0, _UPRIGHT_RULE * height) & ~upright, level, 0)
    floors = _joining(_runs(faint, 1, _UPRIGHT_RULE * height) & ~level, upright, 1)
    level, upright = level | floors, upright | walls
    return Layers(np.where(_grown(level | upright, 3) > 0, np.uint8(255), grey), level, upright)


def rules_of(layers: Layers) -> list[Area]:
    """Each as a line with no width."""
    rules = []
    for is_level, mask in ((True, layers.level), (False, layers.upright)):
        _, stats, centres = _components(mask)
        for (left, top, width, height, _), (x, y) in zip(stats.tolist(), centres.round().tolist(), strict=True):
            rules.append((left, y, left + width, y) if is_level else (x, top, x, top + height))
    return rules


def lines_of(layers: Layers, height: float) -> tuple[list[Area], Pixels]:
    """The lines of text, none of which crosses a rule, and a mask of the marks too large to be text."""
    labels, stats, _ = _components((layers.text < INK).astype(np.uint8))
    wide, high, area = stats[:, 2:].T
    is_large = high > _TALLEST * height
    is_letter = (high >= _SMALLEST * height) & (area >= height)
    is_dash = (wide >= _DASH * height) & (wide >= 1.8 * high) & (high >= 2)
    marks = stats[(is_letter | is_dash) & ~is_large, :4]
    # Only the middle of each letter is smeared along its line, so that close lines stay apart.
    cores = np.zeros_like(layers.level)
    for left, top, width, tall in marks.tolist():
        cores[top + tall // 4 : top + tall - tall // 4, left : left + width] = 1
    # A full stop is drawn level with its letters, where it keeps them with the next word.
    for left, top, width, _ in stats[~is_letter & ~is_dash & (area >= _STOP * height**2), :4].tolist():
        cores[max(top - round(height / 2), 0) : max(top - round(height / 4), 0), left : left + width] = 1
    smeared = cv2.dilate(cores, np.ones((1, int(_GAP * height) | 1), np.uint8))
    groups = _components(smeared & ~_grown(layers.upright, 3))[0]
    lines: dict[int, Area] = {}
    for left, top, width, tall in marks.tolist():
        group = int(groups[top + tall // 2, left : left + width].max())
        was = lines.get(group, (left, top, left + width, top + tall))
        lines[group] = min(was[0], left), min(was[1], top), max(was[2], left + width), max(was[3], top + tall)
    lines.pop(0, None)
    large = np.concatenate([[False], is_large])[labels] if is_large.any() else np.zeros_like(cores)
    return _without_fragments(list(lines.values()), height), large.astype(np.uint8)


def _without_fragments(lines: list[Area], height: float) -> list[Area]:
    """The foot of a thin 2 may come away, and would pass for a dash of its own."""
    boxes = np.array(lines, float).reshape(-1, 4)
    whole = boxes[boxes[:, 3] - boxes[:, 1] >= _SMALLEST * height]
    kept = []
    for left, top, right, bottom in (line for line in lines if line[3] - line[1] < _SMALLEST * height):
        is_near = (whole[:, 0] - height / 2 < right) & (left < whole[:, 2] + height / 2)
        is_level = (whole[:, 1] - _DASH * height <= top) & (top <= whole[:, 3] + _DASH * height)
        if len(hosts := np.flatnonzero(is_near & is_level)):
            host = whole[hosts[0]]
            host[:2], host[2:] = np.minimum(host[:2], (left, top)), np.maximum(host[2:], (right, bottom))
        else:
            kept.append((left, top, right, bottom))
    return kept + [(left, top, right, bottom) for left, top, right, bottom in whole.astype(int).tolist()]


def is_on_its_side(layers: Layers, height: float) -> bool:
    """Letters stand closer along a line than lines do to one another."""
    ink, reach = (layers.text[::2, ::2] < INK).astype(np.uint8), max(round(height / 4), 2)
    along, down = (len(_components(cv2.dilate(ink, np.ones(way, np.uint8)))[1]) for way in ((1, reach), (reach, 1)))
    return down < along


def narrow_cells(layers: Layers, height: float) -> list[Area]:
    """The ruled cells that are taller than wide, where a header may be set on end."""
    stats = _components(1 - _grown(layers.level | layers.upright, 3))[1].tolist()
    return [
        (left, top, left + wide, top + high)
        for left, top, wide, high, _ in stats
        if height < wide < high and 3 * height < high < 20 * height
    ]


def patches_of(mask: Pixels, height: float) -> list[Area]:
    """The squares that a mask's ink lies in."""
    side = max(round(height), 1)
    rows, columns = mask.shape[0] // side, mask.shape[1] // side
    filled = mask[: rows * side, : columns * side].reshape(rows, side, columns, side).mean(axis=(1, 3))
    return [(x * side, y * side, (x + 1) * side, (y + 1) * side) for y, x in np.argwhere(filled > _BLOTTED).tolist()]


def _components(mask: Pixels) -> tuple[Pixels, Pixels, Pixels]:
    """Labels from 1; each one's left, top, width, height and area; and its centre."""
    _, labels, stats, centres = cv2.connectedComponentsWithStats(mask, connectivity=8)
    return labels, stats[1:], centres[1:]


def _grown(mask: Pixels, side: int) -> Pixels:
    return cv2.dilate(mask, np.ones((side, side), np.uint8))


def _runs(ink: Pixels, axis: int, length: float) -> Pixels:
    def bar(pixels: float) -> Pixels:
        return np.ones((1, int(pixels) | 1) if axis else (int(pixels) | 1, 1), np.uint8)

    return cv2.morphologyEx(cv2.morphologyEx(ink, cv2.MORPH_OPEN, bar(length)), cv2.MORPH_CLOSE, bar(length / 2))


def _ruling(runs: Pixels, across: Pixels, height: float) -> Pixels:
    """The runs that are thin, and that meet another or are long. Blurred letters make runs too."""
    labels, stats, _ = _components(runs)
    length = stats[:, 2:4].max(axis=1)
    kept = np.concatenate([[False], length > _FREE_RULE * height])
    kept[labels[_grown(across, 5) & runs > 0]] = True
    kept[1:] &= stats[:, 4] < 0.6 * height * length
    return np.asarray(kept[labels], np.uint8)


def _joining(runs: Pixels, rules: Pixels, axis: int) -> Pixels:
    """The runs along an axis that have a rule at each end."""
    labels, stats, _ = _components(runs)
    near, kept = _grown(rules, 7), [False]
    for left, top, wide, high, _ in stats.tolist():
        ends = np.take(near[top : top + high, left : left + wide], [0, -1], axis)
        kept.append(bool(ends.any(axis=1 - axis).all()) and min(wide, high) > 1)
    return np.asarray(np.array(kept)[labels], np.uint8)
