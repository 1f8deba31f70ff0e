"""Installed away from the checkout: alone, and beside what others have."""

import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import ROOT, clean_environment

UV = Path(sys.executable).parent / "uv"
PROVIDERS = " ".join(f"apache-airflow-providers-{name}" for name in ("amazon", "celery", "imap", "postgres", "sftp"))
FAB = "apache-airflow-providers-fab"


def run(folder, *command):
    ran = subprocess.run(command, cwd=folder, env=clean_environment(), capture_output=True, text=True)
    assert ran.returncode == 0, ran.stderr[-3000:]
    return ran.stdout


@pytest.mark.services
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_demo_runs(tmp_path, source):
    if source == "wheel":
        run(tmp_path, sys.executable, "-m", "build", "--outdir", tmp_path, ROOT)
    wanted = next(tmp_path.glob("*.whl"), f"git+{ROOT.as_uri()}")
    run(tmp_path, sys.executable, "-m", "venv", "venv")
    run(tmp_path, UV, "pip", "install", "--compile-bytecode", "--python", "venv/bin/python", wanted)
    assert "Hull girder fails" in run(tmp_path, "venv/bin/hullgauge", "demo")
    assert (tmp_path / "hullgauge-demo" / "site" / "index.html").exists()
    assert next(tmp_path.glob("venv/lib/*/site-packages/hullgauge/bundled/dags/hullgauge_ingest.py"))


@pytest.mark.services
@pytest.mark.parametrize(
    ("theirs", "installed_on", "extras"),
    [
        pytest.param(
            f"apache-airflow==3.1.0 {PROVIDERS}",
            "2025-09-27",
            "airflow,imap,sftp,s3,postgres,celery",
            id="airflow-3.1.0",
        ),
        pytest.param(f"apache-airflow==3.1.0 {FAB}", "2025-09-27", "airflow,postgres", id="airflow-3.1.0-fab"),
        pytest.param(f"apache-airflow==3.1.8 {FAB}", "2026-03-15", "airflow,postgres", id="airflow-3.1.8-fab"),
        pytest.param(f"apache-airflow==3.3.2 {FAB}", "2026-12-20", "airflow,postgres", id="airflow-3.3.2-fab"),
        pytest.param("jupyterlab matplotlib pandas<3 numpy<2 pyarrow scipy", "2025-01-15", "postgres", id="notebook"),
    ],
)
def test_we_fit_into_an_environment_and_lift_only_requests(tmp_path, theirs, installed_on, extras):
    def resolve(*arguments):
        plainly = ("--python-version", "3.11", "--no-header", "--no-annotate")
        return set(run(tmp_path, UV, "pip", "compile", *plainly, *arguments).split())

    (tmp_path / "theirs.in").write_text("\n".join(theirs.split()))
    held = {pin for pin in resolve("theirs.in", "--exclude-newer", installed_on) if not pin.startswith("requests==")}
    (tmp_path / "theirs.txt").write_text("\n".join(held))
    assert held < resolve("theirs.txt", ROOT / "pyproject.toml", "--extra", extras)
