"""Writes that go on beside other work."""

import pytest

from hullgauge.warehouse.disk import meanwhile, write_whole


def test_a_write_that_fails_meanwhile_is_raised_and_the_others_are_whole(tmp_path):
    (tmp_path / "taken").write_text("A file where a folder should be.")
    with pytest.raises(OSError, match="taken"), meanwhile() as start:
        start(write_whole, tmp_path / "taken" / "first", b"1")
        start(write_whole, tmp_path / "second", b"2")
    assert (tmp_path / "second").read_bytes() == b"2"
