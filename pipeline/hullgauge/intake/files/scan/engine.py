"""Read lines of text with the recognition model in RapidOCR's wheel. It is opened as a file, so nothing is fetched."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from importlib import resources

import cv2
import numpy as np
import onnxruntime  # type: ignore[import-untyped]

from hullgauge.intake.files.scan.pictures import Pixels

_MODEL = "models/PP-OCRv6_rec_small.onnx"
# The model takes lines of this height, and gives a letter or a blank for each step along them.
_HEIGHT, _STEP = 48, 8
_NARROWEST, _WIDEST = 32, 3200
_ASCII = 128
_STOP, _SURE_STOP = re.compile(r"(?<=[^\W\d]{5})[.,](?!\d)"), 0.95
_IDLE = re.compile(r" |[.,:;'](?!\d)")


class Engine:
    def __init__(self) -> None:
        onnxruntime.disable_telemetry_events()
        options = onnxruntime.SessionOptions()
        # Files are read side by side, a process to a core.
        options.intra_op_num_threads = options.inter_op_num_threads = 1
        model = str(resources.files("rapidocr") / _MODEL)
        self._session = onnxruntime.InferenceSession(model, options, providers=["CPUExecutionProvider"])
        letters = self._session.get_modelmeta().custom_metadata_map["character"].splitlines()
        self._letters = ["", *(letter[:1] or " " for letter in letters), " "]
        bases = [ord(unicodedata.normalize("NFD", letter or "\0")[0]) for letter in self._letters]
        # Letters that differ only by an accent share a number. Doubt between them is no doubt of the word.
        self._families = np.array([base if base < _ASCII else _ASCII + at for at, base in enumerate(bases)])

    def read(self, pictures: Sequence[Pixels], stretch: float = 1) -> list[tuple[str, float]]:
        """Each grey picture's text, with the confidence of its least sure letter."""
        return [self._read(picture, stretch) for picture in pictures]

    def _read(self, picture: Pixels, stretch: float) -> tuple[str, float]:
        steps = round(stretch * _HEIGHT * picture.shape[1] / picture.shape[0] / _STEP)
        width = min(max(steps * _STEP, _NARROWEST), _WIDEST)
        line = cv2.resize(picture, (width, _HEIGHT), interpolation=cv2.INTER_CUBIC).astype(np.float32) / 127.5 - 1
        given = {self._session.get_inputs()[0].name: np.repeat(line[None, None], 3, axis=1)}
        chances = self._session.run(None, given)[0][0]
        letters: list[str] = []
        sure: list[float] = []
        last = 0
        for best, step in zip(chances.argmax(axis=1).tolist(), chances, strict=True):
            chance = min(float(step[self._families == self._families[best]].sum()), 1) if best else 0
            if best and best == last:
                sure[-1] = max(sure[-1], chance)
            elif best:
                letters.append(self._letters[best])
                sure.append(chance)
            last = best
        read = "".join(letters)
        # A speck passes for a doubtful stop after a word. No stop matters but one before a digit.
        specks = {found.start() for found in _STOP.finditer(read) if sure[found.start()] < _SURE_STOP}
        text = "".join(letter for at, letter in enumerate(read) if at not in specks)
        telling = (chance for at, chance in enumerate(sure) if not _IDLE.match(read, at))
        return " ".join(unicodedata.normalize("NFKC", text).split()), min(telling, default=min(sure, default=0))
