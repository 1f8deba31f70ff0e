"""Finds surveys whose readings repeat another ship's, by the fingerprints that every survey leaves."""

from __future__ import annotations

from typing import Any

import sqlalchemy as sa

from hullgauge.findings import Findings
from hullgauge.validation.credibility import compare_with_other_ship
from hullgauge.warehouse.commit import Revision
from hullgauge.warehouse.ship_state import load_states
from hullgauge.warehouse.store import Warehouse
from hullgauge.warehouse.tables import fingerprints

_LEADS = 3


def copies_of_other_ships(
    warehouse: Warehouse, revision: Revision, file_id: str, findings: Findings
) -> list[dict[str, Any]]:
    """Rows of the part `copies`, for the days on which the file has readings. Each is also a finding."""
    leads = sa.select(fingerprints.c.imo, fingerprints.c.survey_date).distinct().limit(_LEADS)
    leads, copies = leads.where(fingerprints.c.imo != revision.after.imo), []
    for day, items in revision.items.items():
        digests = [row["digest"] for row in revision.days[day]["fingerprints"]]
        found = warehouse.database.rows(leads.where(fingerprints.c.digest.in_(digests))) if digests else []
        for imo, surveyed in (lead.values() for lead in found):
            part = load_states(warehouse, [imo])[imo].parts.get(("items", surveyed))
            if part and compare_with_other_ship(
                items, part.read(warehouse.home, ["gauged_mm"]), imo, surveyed, findings
            ):
                copies.append({"file_id": file_id, "survey_date": day, "detail": f"IMO {imo} on {surveyed}"})
                break
    return copies
