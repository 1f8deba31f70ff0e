"""The order in which a load takes its files, and which of them can be worked on at once."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from datetime import date

from hullgauge.catalogue.inputs import FIELDS
from hullgauge.flow.load.delivery import Received


def rounds_of(files: Sequence[Received]) -> list[list[Received]]:
    """Groups of files, each of which is validated against what those before it have loaded.

    Ship registers come first, then structure registers, reports, match files and decisions. Reports go oldest survey
    first, and one that leaves an as-built thickness to an earlier report waits a round for it. Sequence numbers say
    which file supersedes which, so this order changes no result.
    """
    rounds: dict[tuple[int, int], list[Received]] = defaultdict(list)
    latest: dict[tuple[int, int], int] = {}  # By kind and ship: the round of her last file.
    described: dict[tuple[int, int], int] = {}  # And of her last that gave an as-built thickness.
    for file in sorted(files, key=_turn):
        kind = min(map(list(FIELDS).index, file.kinds), default=0)
        ships = [(kind, imo) for imo in file.imos]
        awaited = [described[ship] + 1 for ship in ships if file.lacks_as_built and ship in described]
        number = max([0, *awaited, *(latest.get(ship, 0) for ship in ships)])
        latest |= dict.fromkeys(ships, number)
        described |= dict.fromkeys(ships if file.gives_as_built else (), number)
        rounds[kind, number].append(file)
    return [rounds[key] for key in sorted(rounds)]


def _turn(file: Received) -> tuple[date, int]:
    return min((day for _, day in file.surveys if day), default=date.min), file.delivery.sequence


def batches_of(files: Sequence[Received], rows: int) -> Iterator[list[Received]]:
    """Runs of files, each of which ends once it has so many rows. The first is short, since workers wait for it."""
    batch, count = list[Received](), rows * 4 // 5
    for file in files:
        batch.append(file)
        if (count := count + file.rows) >= rows:
            yield batch
            batch, count = [], 0
    if batch:
        yield batch


def chains_of(ships_by_file: Sequence[Sequence[Hashable]]) -> list[list[int]]:
    """Positions of files, grouped so that no two groups share a ship."""
    leader = list(range(len(ships_by_file)))

    def find(at: int) -> int:
        while leader[at] != at:
            leader[at] = leader[leader[at]]
            at = leader[at]
        return at

    first: dict[Hashable, int] = {}
    for at, imos in enumerate(ships_by_file):
        for imo in imos:
            leader[find(at)] = find(first.setdefault(imo, at))
    chains: dict[int, list[int]] = {}
    for at in range(len(leader)):
        chains.setdefault(find(at), []).append(at)
    return list(chains.values())
