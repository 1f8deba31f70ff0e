"""What a page's picture is of. A table shows as many short marks, in rows and in columns."""

from __future__ import annotations

import base64
from collections import Counter
from collections.abc import Sequence
from typing import Literal

import numpy as np
import numpy.typing as npt

from hullgauge.intake.files.pdf.page import Page
from hullgauge.intake.files.pdf.phrases import is_decimal

Kind = Literal["blank", "photograph", "document", "table"]

# Marks that stand in columns of at least five, for a picture to be a table.
_STACKED = 20


def kind_of_page(page: Page) -> Kind:
    """A picture whose figures a scanner has guessed is a table. Those guesses are never read."""
    if not page.picture:
        return "blank"
    ink = _ink_of(*page.picture)
    kind = _kind_of(ink)
    is_guessed = _has_scanners_text(page) or (kind != "photograph" and _shows_figures(ink, page.overlaid))
    return "table" if is_guessed else kind


def _has_scanners_text(page: Page) -> bool:
    """A scanner hides the figures that it guessed, or fits each to the size of the marks that it replaces."""
    sizes = [round(word.size, 1) for word in page.words if is_decimal(word.text)]
    fitted = page.backed and len(set(sizes)) > 3 and 2 * max(Counter(sizes).values()) < len(sizes)
    return fitted or sum(is_decimal(word.text) for word in page.hidden) > 8 + len(sizes)


def _ink_of(width: int, pixels: str) -> npt.NDArray[np.bool_]:
    grey = np.frombuffer(base64.b64decode(pixels), np.uint8).reshape(-1, width)
    # The paper of a scan is grey, and is the commonest shade unless the picture fills little of the page.
    shades = np.bincount(grey[::3, ::3].ravel(), minlength=256)
    paper = int(shades[150:250].argmax()) + 150 if shades[150:250].sum() > 0.3 * shades.sum() else 255
    return grey < paper - 60


def _shows_figures(ink: npt.NDArray[np.bool_], boxes: Sequence[tuple[int, int, int, int]]) -> bool:
    """Whether the picture has lettering of its own under most of the figures that are set over it."""
    return 2 * sum(_is_lettered(ink[top:bottom, left:right]) for left, top, right, bottom in boxes) > len(boxes)


def _is_lettered(patch: npt.NDArray[np.bool_]) -> bool:
    """A line across three figures meets several strokes. One across a rule, a tint or a logo does not."""
    strokes = (patch[:, 1:] & ~patch[:, :-1]).sum(axis=1), (patch[1:] & ~patch[:-1]).sum(axis=0)
    return any(int((crossed > 1).sum()) > 2 for crossed in strokes) and patch.mean() < 0.7


def _kind_of(ink: npt.NDArray[np.bool_]) -> Kind:
    if ink.mean() < 0.0005:
        return "blank"
    if _is_table(ink):
        return "table"
    rows, columns = (np.flatnonzero(ink.any(axis=axis)) for axis in (1, 0))
    return "photograph" if ink[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1].mean() > 0.5 else "document"


def _is_table(ink: npt.NDArray[np.bool_]) -> bool:
    from scipy import ndimage

    def rules(axis: int) -> npt.NDArray[np.bool_]:
        cores = ndimage.minimum_filter1d(ink, 35, axis)
        return np.asarray(ndimage.maximum_filter(ndimage.maximum_filter1d(cores, 39, axis), 3))

    letters = ink & ~rules(0) & ~rules(1)
    # The page may lie on its side. Letters stand closer along a line than lines do to one another.
    letters = min(letters, letters.T, key=lambda one: ndimage.label(ndimage.maximum_filter1d(one, 5, 1))[1])
    # Smeared along their line, prose becomes long bars, and figures short ones.
    smeared = ndimage.maximum_filter1d(letters, 9, 1)
    slices = ndimage.find_objects(ndimage.label(smeared)[0])
    boxes = np.array([(down.start, down.stop, along.start, along.stop) for down, along in slices]).reshape(-1, 4)
    height, width = boxes[:, 1] - boxes[:, 0], boxes[:, 3] - boxes[:, 2]
    lettered = (height >= 5) & (height <= 34) & (width >= 14)
    marks = boxes[lettered & (width >= 1.4 * height) & (width <= 5 * height + 8)][:4000]
    # Each mark continues the column of the one just above it that ends, or is centred, where it does.
    column = np.arange(len(marks))
    for at, (top, bottom, left, right) in enumerate(marks):
        earlier = marks[:at]
        in_line = (np.abs(earlier[:, 3] - right) <= 3) | (np.abs(earlier[:, 2] + earlier[:, 3] - left - right) <= 5)
        above = in_line & (earlier[:, 1] <= top) & (top - earlier[:, 1] < 3 * (bottom - top))
        if above.any():
            column[at] = column[np.flatnonzero(above)[-1]]
    tall = [count for count in Counter(column.tolist()).values() if count >= 5]
    return len(tall) > 1 and sum(tall) >= max(_STACKED, 0.25 * int(lettered.sum()))
