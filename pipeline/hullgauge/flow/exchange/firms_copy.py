"""A receipt as its firm may see it: with nothing of any ship that is not the firm's, and no command to run."""

from __future__ import annotations

import json
import re
from collections.abc import Collection, Sequence
from dataclasses import replace

from hullgauge.findings import Finding, Found, Receipt
from hullgauge.flow.load.admission import OTHER_SHIP
from hullgauge.flow.load.delivery import Finished
from hullgauge.reports.firms_advice import advice_for_a_firm


def firms_copy(finished: Sequence[Finished], ships: Collection[int]) -> str:
    """As a JSON list. A repeat has the receipt of the first copy, which another may have sent under another name."""
    copies = (
        as_mailed(replace(file.receipt, name=file.delivery.name), set(ships)) for file in finished if file.receipt
    )
    return json.dumps([copy.to_json() for copy in copies])


def as_mailed(receipt: Receipt, ships: set[int]) -> Receipt:
    def may_see(finding: Finding) -> bool:
        """An error speaks only of the file itself. A warning may compare it with the rest of the fleet."""
        return finding.severity == "error" or {*map(int, re.findall(r"IMO (\d{7})", finding.cause))} <= ships

    def plain(finding: Finding) -> Finding:
        finding = replace(finding, advice=advice_for_a_firm(finding))
        if finding.code != OTHER_SHIP:
            return finding
        return replace(finding, places=[place._replace(value=None) for place in finding.places])

    def own_questions(group: Found) -> Found:
        """A question about a repeated report may name another ship."""
        kept = [listed for listed in group.first if listed.kind != "repeated_report"]
        return group._replace(first=kept)

    return replace(
        receipt,
        imos=[imo for imo in receipt.imos if imo in ships],
        surveys=receipt.surveys if set(receipt.imos) <= ships else [],
        findings=[plain(finding) for finding in receipt.findings if may_see(finding)],
        changes=[change for change in receipt.changes if change.imo in ships],
        found=[own_questions(group) for group in receipt.found if group.imo in ships],
    )
