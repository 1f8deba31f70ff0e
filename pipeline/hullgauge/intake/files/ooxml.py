"""The links between the parts of an Office Open XML file."""

from __future__ import annotations

import posixpath

from hullgauge.intake.files.markup import elements
from hullgauge.intake.files.refusals import damaged
from hullgauge.intake.files.zips import Package


def linked_parts(package: Package, part: str, kind: str) -> list[str]:
    """The parts of one kind, such as `comments`, that a part links to and the zip holds."""
    folder, name = posixpath.split(posixpath.join("/", part))
    if (links := posixpath.join(folder, "_rels", f"{name}.rels")) not in package:
        return []
    targets = dict.fromkeys(
        posixpath.normpath(posixpath.join(folder, link.get("Target", "")))
        for _, link in elements(package.index(links), "Relationship")
        if link.get("Type", "").endswith(f"/{kind}")
    )
    return [target for target in targets if target in package]


class Worksheets:
    """Finds a sheet's part. A link is only ever looked up inside the zip."""

    def __init__(self, package: Package, workbook: str) -> None:
        links = elements(package.index(f"xl/_rels/{workbook}.rels"), "Relationship")
        self._links = {link.get("Id"): link for _, link in links}

    def part(self, name: str, link_id: str | None) -> str | None:
        """None for a chart or a sheet of macros."""
        if not link_id:
            return None
        if (link := self._links.pop(link_id, None)) is None:
            raise damaged(f"it lacks the sheet {name}")
        if not link.get("Type", "").endswith("/worksheet"):
            return None
        target = link.get("Target", "")
        return target if target.startswith("xl/") else posixpath.normpath(posixpath.join("/xl", target))
