"""Made-up surveys to print, each with the readings that it holds, written down apart from any reader."""

from __future__ import annotations

from random import Random

from tests.pdf_writer import Table

PARTICULARS = ("Ship's name: Example", "IMO number: 9001502", "Date of measurement: 2024-05-17")
# Item, side, as-built and gauged.
Reading = tuple[str, str, float, float]


def _gauge(random: Random, built: float, blanks: float) -> float | None:
    return None if random.random() < blanks else round(built - random.uniform(0, 3.5), 1)


def _losses(built: float, gauged: float | None) -> list[float | None]:
    return [None, None] if gauged is None else [round(built - gauged, 1), round(100 - 100 * gauged / built, 1)]


def tm4(
    plates: int = 30, seed: int = 0, blanks: float = 0.15, tank: str = "No.1 Wing Tank", losses: bool = True
) -> tuple[Table, list[Reading]]:
    random = Random(seed)
    names = [
        "STRUCTURAL MEMBER",
        "ITEM",
        "Original\nThickness\n(mm)",
        "Maximum\nAllowable\nDim. (mm)",
        "Gauged\nmm",
        None,
    ]
    rows: list[list[object]] = [[*names, "Diminution\nP", None, "Diminution\nS", None]]
    rows.append([None, None, None, None, "P", "S", "mm", "%", "mm", "%"])
    merged = [(0, at, 1, at) for at in range(4)] + [(0, at, 0, at + 1) for at in (4, 6, 8)]
    readings = []
    for at in range(plates):
        heading = f"WEB FRAME FR.{90 + at // 9}"
        rows += [] if at % 9 else [[heading]]
        member, built = random.choice(["Plating", "Face plate", "Side longitudinal"]), random.choice([9.5, 12.0, 21.0])
        port, starboard = _gauge(random, built, blanks), _gauge(random, built, blanks)
        rows.append([member, at % 9 + 1, built, built / 5, port, starboard])
        rows[-1] += _losses(built, port) + _losses(built, starboard)
        name = f"{tank} / {heading} / {member} {at % 9 + 1}"
        readings += [(name, side, built, mm) for side, mm in (("P", port), ("S", starboard)) if mm]
    if not losses:
        rows, merged = [row[:6] for row in rows], merged[:5]
    return Table(rows, 2, [*PARTICULARS, f"Tank description: {tank}"], merged), readings


def tm1(plates: int = 12, seed: int = 0, blanks: float = 0.15) -> tuple[Table, list[Reading]]:
    random = Random(seed)
    names = ["PLATE\nPOSITION", "No.\nor\nLetter", "Org.\nThk.\nmm"]
    rows: list[list[object]] = [
        [*names, "Forward Reading", *[None] * 5, "Aft Reading", *[None] * 5, "Max.\nAlwb.\nDim. mm"],
        [None] * 3 + ["Gauged", None, "Diminution P", None, "Diminution S", None] * 2,
        [None] * 3 + ["P", "S", "mm", "%", "mm", "%"] * 2,
    ]
    merged = [(0, at, 2, at) for at in (0, 1, 2, 15)] + [(0, 3, 0, 8), (0, 9, 0, 14)]
    merged += [(1, at, 1, at + 1) for at in range(3, 15, 2)]
    readings = []
    for at in range(plates):
        position, built = (
            f"{at + 21}{({0: 'st', 1: 'nd', 2: 'rd'}).get(at % 10, 'th')} aft",
            random.choice([11.0, 18.5]),
        )
        rows.append([position, f"A{at + 1}", built])
        for _ in ("forward", "aft"):
            port, starboard = _gauge(random, built, blanks), _gauge(random, built, blanks)
            rows[-1] += [port, starboard, *_losses(built, port), *_losses(built, starboard)]
            name = f"Deck strake A / {position} / A{at + 1}"
            readings += [(name, side, built, mm) for side, mm in (("P", port), ("S", starboard)) if mm]
        rows[-1].append(built / 5)
    return Table(rows, 3, [*PARTICULARS, "Strake position: Deck strake A"], merged), readings


def tm2(plates: int = 10, seed: int = 0, blanks: float = 0.15) -> tuple[Table, list[Reading]]:
    random, frames = Random(seed), (60, 92)
    block = [
        "No. or\nLetter",
        "Org.\nThk.",
        "Max.\nAlwb.\nDim.",
        "Gauged",
        None,
        "Diminution P",
        None,
        "Diminution S",
        None,
    ]
    rows: list[list[object]] = [["STRAKE\nPOSITION"], [None, *block * 2]]
    rows.append([None, *[None, "mm", "mm", "P", "S", "mm", "%", "mm", "%"] * 2])
    merged = [(0, 0, 2, 0)]
    for first, order, frame in zip((1, 10), ("FIRST", "SECOND"), frames, strict=True):
        rows[0] += [f"{order} TRANSVERSE SECTION AT FRAME NUMBER {frame}", *[None] * 8]
        merged += [
            (0, first, 0, first + 8),
            (1, first, 2, first),
            *((1, first + at, 1, first + at + 1) for at in (3, 5, 7)),
        ]
    readings = []
    for at in range(plates):
        rows.append(["Stringer plate" if at < 4 else "Sheer strake"])
        for frame in frames:
            built = random.choice([14.0, 28.0])
            port, starboard = _gauge(random, built, blanks), _gauge(random, built, blanks)
            rows[-1] += [f"M{at}", built, built / 5, port, starboard, *_losses(built, port), *_losses(built, starboard)]
            name = f"FR{frame} / {rows[-1][0]} / M{at}"
            readings += [(name, side, built, mm) for side, mm in (("P", port), ("S", starboard)) if mm]
    return Table(rows, 3, PARTICULARS, merged), readings


def plain(plates: int = 25, seed: int = 0, blanks: float = 0.3, wrapped: bool = False) -> tuple[Table, list[Reading]]:
    random = Random(seed)
    rows: list[list[object]] = [["Item", "Side", "Member", "As built (mm)", "Max dim (mm)", "Gauged (mm)", "Remarks"]]
    readings = []
    for at in range(plates):
        name, side, built = f"DK-{at + 1}", random.choice("PS"), random.choice([9.5, 12.0, 21.0])
        name += "\nabreast hatch" if wrapped and at % 4 == 1 else ""
        gauged = round(built - random.uniform(0, 3.5), 1)
        rows.append([name, side, "deck plate", built, built / 5, gauged, None if random.random() > blanks else "rusty"])
        readings.append((name.replace("\n", " "), side, built, gauged))
    return Table(rows, 1, PARTICULARS), readings


def tm1_csr(ends: list[tuple[float, float, float, float]]) -> tuple[Table, list[Reading]]:
    """`ends` has each plate's readings: forward P and S, then aft. Plates of 18 mm are renewed under 14.5 mm."""
    sizes = ["As Built\nThk.\nmm", "Voluntary\nThickness\nAddition\nmm", "Renewal\nThickness\nmm\n(a)"]
    rows: list[list[object]] = [["PLATE\nPOSITION", "No.\nor\nLetter", *sizes], [None] * 5, [None] * 5]
    merged = [(0, at, 2, at) for at in range(5)] + [(0, 17, 1, 18)]
    for number, (first, end) in enumerate(((5, "Forward"), (11, "Aft")), 1):
        remaining = f"Remaining Corr.\nAddition, mm\n(c{number})=(b{number})-(a)"
        rows[0] += [f"{end} Reading", *[None] * 5]
        rows[1] += [f"Gauged Thk.\nmm\n(b{number})", None, remaining, None, None, None]
        rows[2] += ["P", "S", "P", None, "S", None]
        merged += [(0, first, 0, first + 5), (1, first, 1, first + 1), (1, first + 2, 1, first + 5)]
        merged += [(2, at, 2, at + 1) for at in (first + 2, first + 4)]
    rows[0] += ["Mean Remaining Corr.\nAddition, mm\n[(c1)+(c2)]/2", None]
    rows[2] += ["P", "S"]
    readings = []
    for number, gauged in enumerate(ends, 1):
        rows.append([f"{number + 3}th aft", f"A{number}", 18.0, 0.5, 14.5])
        for pair in (gauged[:2], gauged[2:]):
            rows[-1] += pair
            for left in (round(mm - 14.5, 1) for mm in pair):
                rows[-1] += [left, "R" if left < 0 else "S" if left < 0.5 else None]
        rows[-1] += [round((gauged[at] + gauged[at + 2]) / 2 - 14.5, 1) for at in (0, 1)]
        name = f"Deck strake A / {number + 3}th aft / A{number}"
        readings += [(name, side, 18.0, mm) for side, mm in zip("PSPS", gauged, strict=True)]
    return Table(rows, 3, [*PARTICULARS, "Strake position: Deck strake A"], merged), readings


def tm7_s31(frames: list[tuple[float, float, float, float]], space: str = " ") -> tuple[Table, list[Reading]]:
    """`frames` has the readings of zones A to D, of 12 mm webs with t_REN 9.0 mm and t_COAT 10.2 mm."""
    block = ["Org.\nThk.", *(f"t{space}{symbol}" for symbol in ("REN", "COAT", "M")), "Diminution", None]
    rows: list[list[object]] = [[None], ["FRAME\nNO", *block * 4], [None, *[*["mm"] * 5, "%"] * 4]]
    merged = [(1, 0, 2, 0)]
    for first, zone in zip(range(1, 25, 6), "ABCD", strict=True):
        rows[0] += [f"ZONE {zone}", *[None] * 5]
        merged += [(0, first, 0, first + 5), (1, first + 4, 1, first + 5)]
    readings = []
    for frame, gauged in enumerate(frames, 101):
        rows.append([frame, *(figure for mm in gauged for figure in (12.0, 9.0, 10.2, mm, *_losses(12.0, mm)))])
        readings += [(f"Hold 3 / FR{frame} / zone {z}", "S", 12.0, mm) for z, mm in zip("ABCD", gauged, strict=True)]
    return Table(rows, 3, [*PARTICULARS, "Cargo hold no.: 3", "Side: Starboard"], merged), readings
