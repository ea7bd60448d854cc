import pytest
from hypothesis import HealthCheck, settings

from core.memory import settle_memory
from harness.servers import POSTGRES_URL

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=40, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_collection_finish():
    settle_memory()


@pytest.fixture(
    scope="module",
    params=[
        pytest.param("sqlite", marks=pytest.mark.xdist_group("sqlite")),
        pytest.param("postgres", marks=pytest.mark.xdist_group("postgres")),
    ],
)
def backend(request):
    if request.param == "postgres" and not POSTGRES_URL:
        pytest.skip("set COALRANK_TEST_DATABASE_URL to test on PostgreSQL")
    return request.param


@pytest.fixture
def lazy_counts(monkeypatch):
    """Count small rankings as large ones are counted, so that the definitions can check that way too."""
    monkeypatch.setattr("core.counting.read.tabulated.MOST_PLAYERS", 0)


@pytest.fixture(params=["tabulated", "lazy"])
def either_counts(request):
    """Run the test with each way of counting a small ranking."""
    if request.param == "lazy":
        request.getfixturevalue("lazy_counts")


def pytest_make_parametrize_id(val):
    """A file's bytes would make a long id, and one that could differ between parallel workers."""
    return "bytes" if isinstance(val, bytes) else None
