"""The firms' servers, and a desk that collects from them."""

import pytest

from tests.services.desk import Desk
from tests.services.firm_servers import firm_servers


@pytest.fixture(scope="module")
def servers(tmp_path_factory):
    with pytest.MonkeyPatch.context() as monkeypatch, firm_servers() as started:
        monkeypatch.setenv("AIRFLOW_HOME", str(tmp_path_factory.mktemp("airflow")))
        yield started


@pytest.fixture
def desk(home, servers, monkeypatch):
    return Desk(home, servers, monkeypatch)
