"""Recognise one page from its picture, and cut parts of it out for a person to look at."""

from __future__ import annotations

import re
from statistics import fmean

import cv2
import numpy as np

from hullgauge.intake.files.scan import geometry, segments
from hullgauge.intake.files.scan.cleaning import cleaned
from hullgauge.intake.files.scan.engine import Engine
from hullgauge.intake.files.scan.pictures import POINTS_A_PIXEL, Pixels
from hullgauge.intake.files.scan.result import LINES, UNREADABLE, Box, Recognised, TextLine
from hullgauge.intake.files.scan.segments import Area, Layers
from hullgauge.intake.files.scan.spelling import DECIMAL, gist, mended

# The height of a digit, in ems.
_DIGIT = 0.72
# The margin around a line, in heights of a digit, and its stretch: for the first reading, and for later ones.
_FIRST, _LATER = (0.3, 1.0), ((0.45, 1.35), (0.6, 1.15))
# A figure read as surely as this is left to the sums, and is not read a second time.
_SURE = 0.99
# A short mark that is mostly a stamp's colour is no text, unless it is read with this confidence.
_MOSTLY, _LEGIBLE = 0.5, 0.9
_SAMPLE = 6
# A picture with fewer rules than this each way holds no ruled table.
_FEWEST_RULES = 3
_CROP_PIXELS_A_POINT, _CROP_MARGIN, _WIDEST_CROP = 2.5, 6, 1600


def recognise(colour: Pixels, engine: Engine, only_if_ruled: bool) -> Recognised:
    grey, stamped = cleaned(colour)
    transform, size = geometry.levelled(grey)
    grey, stamped = geometry.warped(grey, transform, size), geometry.warped(stamped, transform, size, paper=0)
    height = segments.digit_height(grey)
    layers = segments.layers_of(grey, height)
    rules = segments.rules_of(layers)
    level = sum(top == bottom for _, top, _, bottom in rules)
    if only_if_ruled and min(level, len(rules) - level) < _FEWEST_RULES:
        return Recognised(0, 0, [], [], [], [], transform.tolist())
    quarters = _quarters_to_upright(layers, height, engine)
    layers, stamped = layers.turned(quarters), np.rot90(stamped, quarters)
    transform = np.diag([POINTS_A_PIXEL, POINTS_A_PIXEL, 1]) @ geometry.quarter_turns(quarters, size) @ transform
    on_end = _take_lines_on_end(layers, height, engine)
    areas, large = segments.lines_of(layers, height)
    if len(areas) > LINES:
        raise MemoryError
    lines, blots = on_end, segments.patches_of(large, height)
    for left, top, right, bottom in sorted(areas, key=lambda area: area[1]):
        line = _read(layers.text, (left, top, right, bottom), height, engine)
        is_stamped = stamped[top:bottom, left:right].mean() > _MOSTLY
        if not is_stamped or (line.confidence > _LEGIBLE and line.text != "-") or len(line.text) > 2:
            lines.append(line)
        elif bottom - top > height / 2:  # What is left of a stamp, or else a digit under it.
            blots.append((left, top, right, bottom))
    return Recognised(
        layers.text.shape[1] * POINTS_A_PIXEL,
        layers.text.shape[0] * POINTS_A_PIXEL,
        mended(lines),
        [_in_points(rule) for rule in segments.rules_of(layers)],
        [_in_points(blot) for blot in blots],
        [_in_points(patch) for patch in segments.patches_of(stamped, height)],
        transform.tolist(),
    )


def cropped(colour: Pixels, transform: list[list[float]], box: Box, marked: list[Box]) -> bytes:
    """A PNG of a part of the page, upright but otherwise as it was scanned, with a frame around each marked box."""
    left, top, right, bottom = box[0] - _CROP_MARGIN, box[1] - _CROP_MARGIN, *(at + _CROP_MARGIN for at in box[2:])
    scale = min(_CROP_PIXELS_A_POINT, _WIDEST_CROP / (right - left))
    to_crop = np.array([[scale, 0, -left * scale], [0, scale, -top * scale], [0, 0, 1]])
    size = round((right - left) * scale), round((bottom - top) * scale)
    # Brighter and in fewer shades, to keep the paper's grain out of the PNG.
    crop = cv2.convertScaleAbs(geometry.warped(colour, to_crop @ np.array(transform), size), alpha=1.2) // 32 * 36
    for one in marked:
        corners = [(round((x - left) * scale), round((y - top) * scale)) for x, y in (one[:2], one[2:])]
        cv2.rectangle(crop, corners[0], corners[1], (255, 140, 0), 2)
    return cv2.imencode(".png", cv2.cvtColor(crop, cv2.COLOR_RGB2BGR), [cv2.IMWRITE_PNG_COMPRESSION, 6])[1].tobytes()


def _in_points(area: Area) -> Box:
    left, top, right, bottom = (round(at * POINTS_A_PIXEL, 2) for at in area)
    return left, top, right, bottom


def _picture(text: Pixels, area: Area, height: float, margin: float) -> Pixels:
    """A line with white around it. A point at either end is too small to be part of its area, and is taken in."""
    left, top, right, bottom = area
    reach, rim = round(0.55 * height), round(0.1 * height)
    line = text[max(top - rim, 0) : bottom + rim, max(left - reach, 0) : right + reach]
    pad = max(round((max(height, bottom - top) + 2 * margin * height - line.shape[0]) / 2), 0)
    return cv2.copyMakeBorder(line, pad, pad, 0, 0, cv2.BORDER_CONSTANT, value=(255,))


def _read(text: Pixels, area: Area, height: float, engine: Engine) -> TextLine:
    tall = area[3] - area[1]
    size = (height if tall < 1.5 * height else tall / 1.2) / _DIGIT * POINTS_A_PIXEL
    left, top, right, bottom = _in_points(area)
    box = left, (top + bottom - size) / 2, right, (top + bottom + size) / 2
    if tall < 0.4 * height and area[2] - area[0] < 2 * height:
        return TextLine("-", box, size, 1)
    words, confidence = _agreed(text, area, height, engine)
    if re.fullmatch(r"[\d., ]+", words):
        words = re.sub(r" ?([.,]) ?", r"\1", words)
    return TextLine(words or UNREADABLE, box, size, round(confidence, 3))


def _agreed(text: Pixels, area: Area, height: float, engine: Engine) -> tuple[str, float]:
    """What two readings of a line agree on. If no two of three do, the surest of them, with no confidence."""
    readings = engine.read([_picture(text, area, height, _FIRST[0])], _FIRST[1])
    if readings[0][1] >= _SURE and DECIMAL.fullmatch(readings[0][0]):
        return readings[0]
    for margin, stretch in _LATER:
        readings += engine.read([_picture(text, area, height, margin)], stretch)
        if len(alike := [one for one in readings if gist(one[0]) == gist(readings[-1][0])]) > 1:
            sure = [confidence for _, confidence in alike]
            words = max(alike, key=lambda one: (one[0].count(" "), one[1]))[0]
            return words, max(sure) if len(readings) == 2 else min(sure)
    return max(readings, key=lambda one: one[1])[0], 0


def _quarters_to_upright(layers: Layers, height: float, engine: Engine) -> int:
    """Upside down, the longest lines are read with little confidence."""
    quarters = int(segments.is_on_its_side(layers, height))
    layers = layers.turned(quarters)
    areas = [area for area in segments.lines_of(layers, height)[0] if area[2] - area[0] < 15 * height]
    areas = [area for area in areas if area[3] - area[1] > 0.7 * height]
    longest = sorted(areas, key=lambda area: area[0] - area[2])[: 3 * _SAMPLE : 3]
    pictures = [_picture(layers.text, area, height, _FIRST[0]) for area in longest]
    upright, inverted = (_legibility(engine.read([np.rot90(one, turn) for one in pictures])) for turn in (0, 2))
    return quarters + 2 * (inverted > upright)


def _legibility(readings: list[tuple[str, float]]) -> float:
    return fmean([confidence for _, confidence in readings] or [0])


def _take_lines_on_end(layers: Layers, height: float, engine: Engine) -> list[TextLine]:
    """Read the headers that are set on end, and rub them out of the page."""
    found = []
    for left, top, right, bottom in segments.narrow_cells(layers, height):
        cell = Layers(*(layer[top:bottom, left:right] for layer in layers))
        if not segments.is_on_its_side(cell, height):
            continue
        cell = cell.turned(3)
        areas = segments.lines_of(cell, height)[0]
        lines = [_read(cell.text, area, height, engine) for area in areas]
        if not any(len(line.text) > 3 and line.confidence > 0.5 for line in lines):
            continue
        for line, (start, near, end, far) in zip(lines, areas, strict=True):
            found.append(line._replace(box=_in_points((left + near, bottom - end, left + far, bottom - start)), turn=1))
        layers.text[top:bottom, left:right] = 255
    return found
