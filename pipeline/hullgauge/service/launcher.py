"""`hullgauge airflow`, from its first checks to its last process."""

from __future__ import annotations

import json
import secrets
import signal
import socket
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from hullgauge.errors import UsageError
from hullgauge.service.clearing import Clearer
from hullgauge.service.configuration import Configuration, api_address, ask_airflow, launch_environment, own_folder
from hullgauge.service.supervisor import Supervisor
from hullgauge.settings import Settings

_SIGNALS = (signal.SIGTERM, signal.SIGINT, signal.SIGHUP)


def launch(settings: Settings, port: int, prepare_home: Callable[[], object], say: Callable[[str], None]) -> None:
    """Run until a signal comes."""
    environment = launch_environment(settings, port)
    folder = Path(environment["AIRFLOW_HOME"]).expanduser()
    with _until_signalled(), _alone_in(settings.home):
        _refuse_taken_port(environment["AIRFLOW__API__HOST"], api_address(environment)[1])
        prepare_home()
        settings.inbox.mkdir(exist_ok=True)
        output = folder / "output"
        output.mkdir(parents=True, exist_ok=True)
        # It holds Airflow's keys, and the connections' passwords in its database.
        folder.chmod(0o700)
        say(f"Starting Airflow. Its output is in {output}")
        configuration = ask_airflow(environment)
        passwords = _prepare_passwords(configuration, folder)
        supervisor = Supervisor(environment, output, bool(configuration.certificate), say)
        try:
            supervisor.start()
            say(f"Inbox: {settings.inbox}\nPages: {settings.site / 'index.html'}")
            say(f"Airflow: {environment['AIRFLOW__API__BASE_URL']}\nIts user and password are in {passwords}")
            say("Airflow is ready. Stop it with Ctrl-C.")
            clearer = Clearer(configuration, settings.keep_days, dedicated=folder == own_folder(settings))
            threading.Thread(target=clearer.repeat, args=[say], daemon=True).start()
            supervisor.watch()
        finally:
            supervisor.stop()


@contextmanager
def _until_signalled() -> Iterator[None]:
    def interrupt(*_: object) -> None:
        # A second signal must not cut the stopping short.
        for number in _SIGNALS:
            signal.signal(number, signal.SIG_IGN)
        raise KeyboardInterrupt

    for number in _SIGNALS:
        under_nohup = number == signal.SIGHUP and signal.getsignal(number) == signal.SIG_IGN
        if not under_nohup:
            signal.signal(number, interrupt)
    with suppress(KeyboardInterrupt):
        yield


@contextmanager
def _alone_in(home: Path) -> Iterator[None]:
    home.mkdir(parents=True, exist_ok=True)
    try:
        held = FileLock(home / ".airflow.lock").acquire(blocking=False)
    except Timeout:
        raise UsageError(f"`hullgauge airflow` is already running on {home}.") from None
    with held:
        yield


def _refuse_taken_port(host: str, port: int) -> None:
    with socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET) as probe:
        # As the API server does, or the last run's closed connections would count.
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind((host, port))
        except OSError as error:
            raise UsageError(f"Port {port} of {host}: {error.strerror}. Choose another with --port.") from None


def _prepare_passwords(configuration: Configuration, folder: Path) -> Path:
    """Left to itself, Airflow would make the file readable by all, and print the passwords into its output."""
    path = Path(configuration.passwords_file or folder / "simple_auth_manager_passwords.json.generated")
    if not path.exists():
        path.touch(0o600)
    elif path.stat().st_mode & 0o077:
        path.chmod(0o600)
    try:
        known = dict(json.loads(path.read_text().strip() or "{}"))
    except (ValueError, TypeError):
        raise UsageError(f"{path} is not a JSON object of users and passwords. Delete it to get new ones.") from None
    users = {user.partition(":")[0].strip() for user in configuration.users.split(",") if user}
    if new := users - known.keys():
        path.write_text(json.dumps(known | {user: secrets.token_hex(12) for user in new}) + "\n")
    return path
