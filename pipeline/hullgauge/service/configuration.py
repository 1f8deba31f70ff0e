"""The variables that we give Airflow, and the settings that it ends up with."""

from __future__ import annotations

import json
import os
import subprocess
import sys
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from hullgauge.errors import HullgaugeError, UsageError
from hullgauge.settings import Settings, bundled

# -P, so that nothing in the working folder is imported.
PYTHON = (sys.executable, "-P")

_OPTIONS = {
    "database_url": ("database", "sql_alchemy_conn"),
    "schema": ("database", "sql_alchemy_schema"),
    "task_logs": ("logging", "base_log_folder"),
    "parsing_logs": ("logging", "dag_processor_child_process_log_directory"),
    "users": ("core", "simple_auth_manager_users"),
    "passwords_file": ("core", "simple_auth_manager_passwords_file"),
    "certificate": ("api", "ssl_cert"),
}
_QUESTION = f"""
import json
from airflow.configuration import conf
print(json.dumps({{name: conf.get(*option, fallback="") or "" for name, option in {_OPTIONS}.items()}}))
"""


@dataclass(frozen=True)
class Configuration:
    database_url: str = field(repr=False)
    schema: str
    task_logs: str
    parsing_logs: str
    users: str
    passwords_file: str
    certificate: str


def ask_airflow(environment: Mapping[str, str]) -> Configuration:
    """Only Airflow knows what its variables, its file and its secrets backend add up to."""
    # Not `airflow config get-value`, which takes seconds for each value.
    asked = subprocess.run([*PYTHON, "-c", _QUESTION], env=environment, capture_output=True, text=True)
    if asked.returncode:
        cause = asked.stderr.strip().rpartition("\n")[2]
        raise HullgaugeError(f"Airflow cannot read its settings: {cause}")
    return Configuration(**json.loads(asked.stdout.splitlines()[-1]))


def own_folder(settings: Settings) -> Path:
    return settings.home / "airflow"


def shared_defaults() -> dict[str, str]:
    lines = Path(__file__).with_name("defaults.env").read_text().splitlines()
    return dict(line.split("=", 1) for line in lines if line and not line.startswith("#"))


def launch_environment(settings: Settings, port: int) -> dict[str, str]:
    chosen = {"AIRFLOW__API__HOST": "127.0.0.1", "AIRFLOW__API__PORT": str(port)} | dict(os.environ)
    host, port = api_address(chosen)
    url = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
    defaults = shared_defaults() | {
        "AIRFLOW_HOME": str(own_folder(settings)),
        "AIRFLOW__CORE__DAGS_FOLDER": str(bundled("dags")),
        "AIRFLOW__CORE__EXECUTOR": "LocalExecutor",
        "AIRFLOW__CORE__AUTH_MANAGER": "airflow.api_fastapi.auth.managers.simple.simple_auth_manager.SimpleAuthManager",
        "AIRFLOW__CORE__PARALLELISM": str(max(2, os.cpu_count() or 2)),
        "AIRFLOW__CORE__EXECUTION_API_SERVER_URL": f"{url}/execution/",
        "AIRFLOW__API__BASE_URL": url,
    }
    # Tasks may start programs by name, which must be found in this environment.
    path = os.pathsep.join((str(Path(sys.executable).parent), os.environ.get("PATH", "")))
    return defaults | chosen | {"HULLGAUGE_HOME": str(settings.home), "PATH": path, "PYTHONUNBUFFERED": "1"}


def api_address(environment: Mapping[str, str]) -> tuple[str, int]:
    """Where this machine reaches the API server."""
    host, port = environment["AIRFLOW__API__HOST"], environment["AIRFLOW__API__PORT"]
    if not (port.isdecimal() and 0 < int(port) < 65536):
        raise UsageError(f"AIRFLOW__API__PORT: {port!r} is not a port.")
    return {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host), int(port)


def has_other_dags(environment: Mapping[str, str]) -> bool:
    folder = Path(environment["AIRFLOW__CORE__DAGS_FOLDER"]).expanduser()
    bundles = "AIRFLOW__DAG_PROCESSOR__DAG_BUNDLE_CONFIG_LIST" in environment
    return bundles or folder.resolve() != bundled("dags").resolve()
