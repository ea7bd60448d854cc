from contextlib import nullcontext

import pytest

from core.jobs.schema import open_database
from core.settings import Settings
from harness.servers import scratch_database


@pytest.fixture
def settings(backend, tmp_path):
    with scratch_database() if backend == "postgres" else nullcontext("") as url:
        yield Settings(data_dir=tmp_path / "odd ?%# folder", database_url=url)


@pytest.fixture
def database(settings):
    database = open_database(settings)
    yield database
    database.engine.dispose()
