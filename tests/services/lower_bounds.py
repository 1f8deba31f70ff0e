"""Run only by `make test-lowest`, whose other tests prove nothing of a bound that was not installed."""

from importlib.metadata import requires, version

from packaging.requirements import Requirement
from packaging.version import Version


def test_each_library_is_installed_at_its_lower_bound():
    wanted = [Requirement(line) for line in requires("hullgauge")]
    bounds = {one.name: Version(part.version) for one in wanted for part in one.specifier if part.operator == ">="}
    assert {name: Version(version(name)) for name in bounds} == bounds
    unbounded = [one for one in wanted if one.name not in bounds]
    assert [one.name for one in unbounded if not (one.marker and one.marker.evaluate({"extra": "dev"}))] == []
