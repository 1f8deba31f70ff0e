"""The headings over a whole block of a form's columns: a transverse section, its frames, or a part of a frame."""

from __future__ import annotations

import re
from functools import lru_cache

from hullgauge.intake.values.words import plain_words

# TM7 divides a frame into three parts, and its variant for UR S31 into four zones.
PART = re.compile(r"(upper|mid|middle|lower)( part)?|zone ([a-d])\b")

_SECTION_WORDS = ("section", "sect", "sec", "ts", "belt", "ring", "girth")
_SECTION = re.compile(
    rf"(?P<count>(?:number )?\d\w{{0,2}} |first |second |third )?((transverse|cross|t) )?"
    rf"(?P<word>{'|'.join(_SECTION_WORDS)})\b(?P<rest>.{{0,40}})"
)
_AT_FRAME = re.compile(r"at frame\b.{0,24}|frame( number)? ?\d.{0,12}")
_FRAME = r"(?:fr(?:ame|m)?s?|f)\W*|#\s*"
_UP_TO = rf"\s*(?:[-~/–—÷&+,→>]|\.\.+|to\b|and\b)\s*(?:{_FRAME})?(\d+)"
_FRAMES = re.compile(rf"(?i)(?:{_FRAME})?\d+(?:{_UP_TO})?")
_NAMED_FRAMES = re.compile(
    rf"(?i)\bfr(?:ame|m)?s?(?![a-z])\W*(?:n(?:o|r|umber)\b\W*)?f?(\d(?:\w|\.(?!\.))*)(?:{_UP_TO})?"
)


def frame_name(text: str) -> str | None:
    """ "At Fr.No.: 91~92" gives FR91-92."""
    found = _NAMED_FRAMES.search(text)
    return "FR" + "-".join(filter(None, found.groups())).rstrip(".").upper() if found else None


def frame_called(text: str) -> str:
    """The name of a frame, from a cell that is known to hold one."""
    return frame_name(text) or frame_name(f"FR {text}") or text


def is_frames(text: str) -> bool:
    """Whether a cell holds only a frame's number, or a range of them."""
    return bool(_FRAMES.fullmatch(text))


@lru_cache(maxsize=1024)
def is_caption(text: str) -> bool:
    words = plain_words(text)
    return _names_section(words) or bool(_AT_FRAME.fullmatch(words) or PART.fullmatch(words))


def is_only_counted(text: str) -> bool:
    """Whether a caption is such as "Ring 1", which is a title unless others stand beside it."""
    words = plain_words(text)
    return _names_section(words) and "section" not in words and "frame" not in words


def _names_section(words: str) -> bool:
    """Alone, "Section" heads a column. A "Ring" or a "Belt" may be a member, unless it is only counted."""
    if not (found := _SECTION.fullmatch(words)) or not (found["count"] or found["rest"]):
        return False
    return found["word"] == "section" or bool(re.fullmatch(r"(( number)? (\d|i+))?( at frame\b.*)?", found["rest"]))


def captioned(caption: str, number: int, several: bool) -> tuple[str | None, str | None, str | None]:
    """The section, frame and part that a block's captions give. It is block `number`, from 1."""
    words = plain_words(caption)
    part = PART.search(words)
    frame = frame_name(caption) or (frame_called(caption) if several and is_frames(caption) else None)
    bare = re.search(r"(?i)section\W+(.+)$", caption)
    if frame is None and bare and is_frames(bare[1]) and re.match(r"\d\w\w |first|second|third", words):
        frame = frame_called(bare[1])
    is_section = "section" in words or (several and not part and (frame or _names_section(words)))
    section = (frame or f"Section {number}") if is_section else None
    return section, None if section else frame, _part_name(part) if part else None


def _part_name(part: re.Match[str]) -> str:
    return f"zone {part[3].upper()}" if part[3] else f"{part[1].removesuffix('dle')} part"
