"""Installed away from the checkout, with none of the extras."""

import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import ROOT, clean_environment


@pytest.mark.services
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_demo_runs(tmp_path, source):
    def run(*command):
        ran = subprocess.run(command, cwd=tmp_path, env=clean_environment(), capture_output=True, text=True)
        assert ran.returncode == 0, ran.stderr[-3000:]
        return ran.stdout

    if source == "wheel":
        run(sys.executable, "-m", "build", "--outdir", tmp_path, ROOT)
    wanted = next(tmp_path.glob("*.whl"), f"git+{ROOT.as_uri()}")
    run(sys.executable, "-m", "venv", "venv")
    run(
        Path(sys.executable).parent / "uv",
        "pip",
        "install",
        "--compile-bytecode",
        "--python",
        "venv/bin/python",
        wanted,
    )
    assert "Hull girder fails" in run("venv/bin/hullgauge", "demo")
    assert (tmp_path / "hullgauge-demo" / "site" / "index.html").exists()
    assert next(tmp_path.glob("venv/lib/*/site-packages/hullgauge/bundled/dags/hullgauge_ingest.py"))
