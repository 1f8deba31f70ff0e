"""What a ship's alerts and page are worked out from. She is stale when its digest is not the one on record."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection
from datetime import date

import sqlalchemy as sa

from hullgauge import __version__
from hullgauge.trends.fleet import Forecaster
from hullgauge.trends.surveys import digest
from hullgauge.warehouse import faults
from hullgauge.warehouse.fetch import Row
from hullgauge.warehouse.ledger import UNLOADED
from hullgauge.warehouse.snapshot import COPIED, take_snapshot
from hullgauge.warehouse.store import Warehouse
from hullgauge.warehouse.tables import file_ships, files, ships

_HELD = (
    sa.select(
        ships.c.imo,
        *(files.c[name] for name in ("file_id", "name", "kind", "outcome", "summary", "received_at", "sequence")),
    )
    .select_from(files.outerjoin(file_ships.join(ships, file_ships.c.imo == ships.c.imo)))
    .where(files.c.outcome.in_(UNLOADED), files.c.replaced_by.is_(None))
    .distinct()
    .order_by(files.c.sequence, files.c.file_id)
)


class Fleet:
    """The fleet now: every ship's digest, which reads no Parquet, and the rows of the ships in `imos`.

    With `until`, it is as on that day, and later surveys are not known.
    """

    def __init__(self, warehouse: Warehouse, imos: Collection[int] | None = (), until: date | None = None) -> None:
        snapshot = take_snapshot(warehouse, imos, only=() if imos is not None and not imos else COPIED)
        self.snapshot = snapshot.until(until) if until else snapshot
        self.ships, self.day, self.forecaster = snapshot.ships, self.snapshot.day, Forecaster(self.snapshot)
        # Files that name no registered ship go under None.
        self.held: dict[int | None, list[Row]] = defaultdict(list)
        for file in warehouse.database.rows(_HELD):
            self.held[file["imo"]].append(file)
        self.faults = faults.standing(warehouse)

    def in_service(self, imo: int | None) -> bool:
        return imo in self.ships and (self.ships[imo]["retired"] or date.max) > self.day

    def basis(self, imo: int | None, *more: object) -> str:
        """The day is part of it, since dates pass with no new file."""
        own: tuple[object, ...] = () if imo else tuple(self.faults)
        if imo in self.ships:
            forecast = self.forecaster.key(imo)
            own = (self.ships[imo]["revision"], forecast, forecast and self.forecaster.track_record)
        return digest((__version__, self.day, own, self.held[imo], more))
