"""What was done to a PDF in a viewer: filled-in fields, typed text, corrections, stamps, comments and attachments.

Where a page gives two figures for one cell, the thinner is read and a person is asked.
"""

from __future__ import annotations

import base64
import math
import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from statistics import median

from hullgauge.findings import Findings, Place, ReadingDoubt
from hullgauge.intake.files import limits
from hullgauge.intake.files.pdf.document import whole_page
from hullgauge.intake.files.pdf.page import Annotation, Page, Stroke, Word
from hullgauge.intake.files.pdf.phrases import is_decimal, is_figure
from hullgauge.intake.files.pdf.ruling import Ruling
from hullgauge.intake.files.sheet import Sheet, note_text

# Each doubt's text, and its choices: the newer value first.
_DOUBTS = {
    "changed_fields": (
        "Form fields hold other values than they display, so viewers differ. Of two figures, the lesser was read. "
        "Which are right: the values entered, or those displayed?",
        ("entered", "displayed"),
    ),
    "corrections": (
        "Printed figures were corrected in a PDF viewer. The lesser of each pair was read. "
        "Which are right: the corrected figures, or the printed ones?",
        ("corrected", "printed"),
    ),
    "covered_figures": ("Printed figures were covered up in a PDF viewer, and were not read.", ()),
}
_FIELDS = ("field", "choice")
_NUMBER = re.compile(r"\d+(?:[.,](\d+))?")
_USUAL_SIZE_PT = 9
# In ems: a letter's usual width; how near a typed figure stands to a printed one that it replaces; and how far above
# or below a struck figure its correction may stand.
_LETTER_WIDTH, _BESIDE, _SAME_ROW = 0.5, 0.3, 1.3
# In ems, from a word's middle: a line that passes this near strikes it.
_THROUGH = 0.4


class Edits:
    """Applies each page's annotations to its words, and keeps what is left over for the whole file."""

    def __init__(self, answers: Mapping[str, str]) -> None:
        self.attachments: list[tuple[str, bytes]] = []
        self._answers = answers
        self._notes: dict[int, list[Annotation]] = defaultdict(list)
        self._doubts: dict[str, list[tuple[int, Annotation]]] = defaultdict(list)

    def applied(self, pages: Iterable[Page]) -> Iterator[Page]:
        for page in pages:
            for name, data in page.attachments:
                self.attachments.append((name, base64.b64decode(data)))
                limits.hold("attached files", len(self.attachments), limits.ZIP_MEMBERS)
                limits.hold("bytes in an attached file", len(self.attachments[-1][1]), limits.FILE_BYTES)
                limits.hold("unpacked bytes", sum(len(one) for _, one in self.attachments), limits.UNPACKED_BYTES)
            if page.annotations:
                editor = _PageEditor(page, self._answers)
                self._notes[page.number] = editor.notes
                for key, where in editor.doubts:
                    self._doubts[key].append((page.number, where))
                page = editor.edited()
            yield page._replace(attachments=())

    def report(self, sheets: list[Sheet], findings: Findings) -> None:
        """Give the notes to the sheets, and raise the doubts, each at the cell that it is nearest to."""
        cells = _Cells(sheets)
        for page, notes in self._notes.items() if sheets else ():
            for note in notes:
                sheet, place = cells.nearest(page, note)
                (sheet or sheets[0]).notes.append(place)
        for key, found in self._doubts.items():
            places = tuple(cells.nearest(page, where)[1] for page, where in found)
            findings.ask(ReadingDoubt("unread_figures", key, _DOUBTS[key][0], places, _DOUBTS[key][1]))


class _Cells:
    """The cells whose boxes are known, by page."""

    def __init__(self, sheets: list[Sheet]) -> None:
        self._on_page: dict[str | None, list[tuple[Sheet, int, int]]] = defaultdict(list)
        for sheet in sheets:
            for row, column in sheet.boxes:
                self._on_page[sheet.locate(row)[0]].append((sheet, row, column))

    def nearest(self, page: int, where: Annotation) -> tuple[Sheet | None, Place]:
        """Of the cells level with an annotation. With none, its place is the page."""
        text, found = note_text(where.text), []
        for sheet, row, column in self._on_page[str(page)]:
            left, top, right, bottom = sheet.boxes[row, column]
            if top < where.bottom and where.top < bottom:
                off = math.hypot(left + right - where.left - where.right, top + bottom - where.top - where.bottom)
                found.append((off, sheet, row, column))
        if not found:
            return None, whole_page(page, text)
        _, sheet, row, column = min(found, key=lambda one: one[0])
        return sheet, sheet.place(row, column, text)


class _Lines:
    """Words by their height on the page, so that a page of many fields costs no more than their number."""

    def __init__(self, words: Iterable[Word]) -> None:
        self._words = sorted(words, key=_middle)
        self._middles = [_middle(word) for word in self._words]

    def level_with(self, box: Annotation, slack: float = 0) -> list[Word]:
        return self._words[
            bisect_left(self._middles, box.top - slack) : bisect_right(self._middles, box.bottom + slack)
        ]

    def inside(self, box: Annotation) -> list[Word]:
        return sorted(filter(box.covers, self.level_with(box)), key=lambda word: (word.run, word.left))


class _PageEditor:
    def __init__(self, page: Page, answers: Mapping[str, str]) -> None:
        self.notes: list[Annotation] = []
        self.doubts: list[tuple[str, Annotation]] = []
        self._page, self._answers = page, answers
        printed = [word for word in page.words if word.run <= page.last_printed]
        hidden = _Lines(word for word in page.hidden if word.run <= page.last_printed and is_figure(word.text))
        painting = (one for one in page.annotations if one.kind in ("field", "typed") or not one.text)
        covered = dict.fromkeys(word for one in painting for word in hidden.inside(one))
        self._printed = _Lines([*printed, *covered])
        self._drawn = _Lines(word for word in page.words if word.run > page.last_printed)
        self._struck = {word for word in Ruling(page).struck if is_figure(word.text)}
        self._size = median(word.size for word in page.words) if page.words else _USUAL_SIZE_PT
        self._run = max((word.run for word in page.words), default=0)
        # The words that an annotation has claimed or replaced, and those that take their place.
        self._taken: set[Word] = set()
        self._corrected: list[Word] = []
        self._added: list[Word] = []
        # Fields first, and the smaller of two boxes first, so that each takes only the words that it drew.
        for one in sorted(page.annotations, key=lambda one: (one.kind not in _FIELDS, _area(one))):
            if one.kind in ("strike", "comment"):
                self._apply_comment(one)
            else:
                self._apply_text(one)
        lost = (word for word in covered if word not in self._taken and is_decimal(word.text))
        self.doubts += [("covered_figures", _at(word, word.text)) for word in lost]

    def edited(self) -> Page:
        page, corrected = self._page, _Lines(self._corrected)
        words = [word for word in page.words if word not in self._taken] + self._corrected + self._added
        return page._replace(
            words=sorted(words, key=lambda word: word.run),
            hidden=[word for word in page.hidden if word not in self._taken],
            strokes=[stroke for stroke in page.strokes if not _strikes(stroke, corrected)],
        )

    def _apply_comment(self, one: Annotation) -> None:
        """A comment that is only a figure corrects the figure that it marks."""
        if one.text and not (is_figure(one.text) and self._corrects(one.text, one)):
            self.notes.append(one)

    def _apply_text(self, one: Annotation) -> None:
        words = [word for word in self._drawn.inside(one) if word not in self._taken]
        self._taken.update(words)
        if one.kind in _FIELDS:
            words = self._of_field(one, words)
        elif one.kind == "typed" and not words:
            words = self._typeset(one.text, one)
        text = " ".join(word.text for word in words)
        if one.kind not in _FIELDS and _squeezed(one.text) not in _squeezed(text):
            self.notes.append(one)
        if not words or (is_figure(text) and self._corrects(text, _at(words[0], text), one.kind not in _FIELDS)):
            return
        if one.kind not in _FIELDS and self._is_remark(one, words, text):
            self.notes.append(one._replace(text=text))
        else:
            self._added += words

    def _is_remark(self, one: Annotation, words: list[Word], text: str) -> bool:
        """Whether added text speaks about the page, and does not fill in one of its blanks."""
        for box in (_at(word, "") for word in words):
            if any(_gap(box, other) < 0 for other in self._printed.level_with(box, self._size)):
                return True
        if any(word.turn for word in words):
            return True
        is_worded = not is_figure(text) and not all(is_figure(word.text) for word in words)
        return is_worded and (one.kind == "stamp" or any(is_decimal(word.text.rstrip(".,")) for word in words))

    def _of_field(self, field: Annotation, words: list[Word]) -> list[Word]:
        """A field has a value, and may have a stored picture of a value, which programs forget to redraw."""
        entered, displayed = field.text, " ".join(word.text for word in words)
        if not entered or entered == displayed or (words and field.kind == "choice" and not is_figure(entered)):
            return words
        is_cut_short = not is_figure(entered) and _squeezed(entered).startswith(_squeezed(displayed))
        if not words or is_cut_short:
            return self._typeset(entered, field)
        held = _formatted(entered, displayed) or self._settled("changed_fields", entered, displayed, field)
        return words if held == displayed else self._typeset(held, field)

    def _corrects(self, text: str, where: Annotation, anywhere_in_row: bool = True) -> bool:
        """Apply an added figure to the printed one that it stands on, or else to a struck one in its row."""
        near = self._printed.level_with(where, _SAME_ROW * self._size)
        figures = [word for word in near if is_figure(word.text) and word not in self._taken]
        targets = [word for word in figures if _gap(where, word) < 0 or _is_beside(where, word)]
        if not targets and anywhere_in_row:
            targets = [word for word in figures if word in self._struck and _off_line(where, word) < _SAME_ROW]
        if not targets:
            return False
        word = min(targets, key=lambda word: (round(_off_line(where, word)), _gap(where, word)))
        held = text if text == word.text else self._settled("corrections", text, word.text, _at(word, ""))
        self._taken.add(word)
        self._corrected.append(word._replace(text=held))
        return True

    def _settled(self, key: str, newer: str, older: str, where: Annotation) -> str:
        """The text that was chosen; until then the lesser figure, or the newer text if neither is one."""
        choices: tuple[str, ...] = _DOUBTS[key][1]
        if (answer := self._answers.get(key)) in choices:
            return newer if answer == choices[0] else older
        self.doubts.append((key, where._replace(text=f"{newer} ({choices[0]}), {older} ({choices[1]})")))
        return min(newer, older, key=_value)

    def _typeset(self, text: str, box: Annotation) -> list[Word]:
        """A text that the file does not draw, set in the middle of its box."""
        width, x, y = _LETTER_WIDTH * self._size * len(text), (box.left + box.right) / 2, (box.top + box.bottom) / 2
        half, size = min(width, box.right - box.left) / 2, self._size
        self._run += 1
        return [Word(text, x - half, x + half, y - size / 2, y + size / 2, size, self._run)] if text else []


def _formatted(entered: str, displayed: str) -> str | None:
    """The text to read, if a field's appearance is only its value in a format: spaced out, rounded or with a unit."""
    if _squeezed(entered) == _squeezed(displayed):
        return entered
    if not (is_figure(entered) and is_figure(displayed) and (shown := _NUMBER.search(displayed))):
        return None
    value, half_step = _value(entered), 0.5001 * 10 ** -len(shown[1] or "")
    if value == _value(displayed) or ("%" in displayed and abs(100 * value - _value(displayed)) < half_step):
        return displayed
    return entered if abs(value - _value(displayed)) < half_step else None


def _value(text: str) -> float:
    number = _NUMBER.search(text) if is_figure(text) else None
    return float(number[0].replace(",", ".")) if number else math.inf


def _squeezed(text: str) -> str:
    return "".join(text.split())


def _area(one: Annotation) -> float:
    return (one.right - one.left) * (one.bottom - one.top)


def _at(word: Word, text: str) -> Annotation:
    return Annotation("typed", text, word.left, word.top, word.right, word.bottom)


def _gap(where: Annotation, word: Word) -> float:
    """Negative if they overlap. Lines of text that only touch do not."""
    slack = _BESIDE * word.size
    return max(
        word.left - where.right,
        where.left - word.right,
        word.top + slack - where.bottom,
        where.top + slack - word.bottom,
    )


def _is_beside(where: Annotation, word: Word) -> bool:
    return _off_line(where, word) < _THROUGH and _gap(where, word) < _BESIDE * word.size


def _off_line(where: Annotation, word: Word) -> float:
    """In ems, between their middles."""
    return abs(where.top + where.bottom - word.top - word.bottom) / 2 / word.size


def _middle(word: Word) -> float:
    return (word.top + word.bottom) / 2


def _strikes(stroke: Stroke, words: _Lines) -> bool:
    x, y = (stroke.x0 + stroke.x1) / 2, (stroke.y0 + stroke.y1) / 2
    near = words.level_with(Annotation("strike", "", x, y, x, y), _USUAL_SIZE_PT)
    return any(word.left < x < word.right and abs(y - _middle(word)) < _THROUGH * word.size for word in near)
