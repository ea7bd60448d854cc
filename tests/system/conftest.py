import pytest

from harness.deployment import deployed


@pytest.fixture(scope="session")
def shared(tmp_path_factory):
    """One service with default settings, for the tests that leave it as they found it."""
    with deployed(tmp_path_factory.mktemp("shared")) as deployment:
        yield deployment
