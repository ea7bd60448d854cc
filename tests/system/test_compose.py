"""docker-compose.yml's own commands and variables, run as plain processes. Only the addresses are changed."""

import subprocess
import sys
import uuid
from pathlib import Path

import pytest
import yaml
from redis import Redis

from harness.client import Client
from harness.deployment import Deployment
from harness.servers import POSTGRES_URL, REDIS_URL, free_port, scratch_database
from tests.cases import PAPER, PAPER_ORDERS, orders
from tests.system.jobs import SLOW_SIMULATION, undisturbed

ROOT = Path(__file__).parents[2]
SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]


def test_only_the_api_is_published_and_on_loopback():
    assert {name: service["ports"] for name, service in SERVICES.items() if "ports" in service} == {
        "api": ["127.0.0.1:8000:8000"]
    }


@pytest.mark.skipif(
    not (POSTGRES_URL and REDIS_URL), reason="set COALRANK_TEST_DATABASE_URL and COALRANK_TEST_BROKER_URL"
)
def test_the_commands_run_together(tmp_path):
    variables, prefix = SERVICES["api"]["environment"], f"test-{uuid.uuid4().hex}"
    assert variables == SERVICES["worker"]["environment"] == SERVICES["migrate"]["environment"]
    assert {SERVICES[name]["command"][0] for name in ("migrate", "api", "worker")} == {"coalrank"}
    service = Deployment(tmp_path, [str(Path(sys.executable).with_name("coalrank"))], queue_prefix=prefix)
    with scratch_database() as url:
        addresses = {
            "COALRANK_DATABASE_URL": url,
            "COALRANK_BROKER_URL": REDIS_URL,
            "COALRANK_HOST": "127.0.0.1",
            "COALRANK_PORT": str(free_port()),
        }
        assert addresses.keys() <= variables.keys()
        service.environment |= {name: own for name, own in variables.items() if name != "PGPASSWORD"} | addresses
        service.run(*SERVICES["migrate"]["command"][1:]).check_returncode()
        try:
            for name in ("api", "worker", "worker"):
                service.launch(*SERVICES[name]["command"][1:])
            service.connect()
            assert "coalrank keys create NAME" in service.log and "Warning" not in service.log.replace(
                "SecurityWarning", ""
            )
            subprocess.run(
                [sys.executable, *SERVICES["api"]["healthcheck"]["test"][2:]], env=service.environment, check=True
            )
            client = Client(service.client.url, service.run("keys", "create", "first").stdout.strip())
            assert orders(client.run("ranking", PAPER)) == PAPER_ORDERS
            assert client.run("simulation", SLOW_SIMULATION) == undisturbed("simulation")
        finally:
            codes = service.stop()
            redis = Redis.from_url(REDIS_URL)
            for key in redis.scan_iter(f"{prefix}:*"):
                redis.delete(key)
    assert codes == [0, 0, 0]


def test_any_password_will_do_and_the_image_keeps_its_data_in_a_volume():
    variables = SERVICES["api"]["environment"]
    assert "$" not in variables["COALRANK_DATABASE_URL"]
    assert variables["PGPASSWORD"] == SERVICES["postgres"]["environment"]["POSTGRES_PASSWORD"]
    lines = (ROOT / "Dockerfile").read_text().splitlines()
    [volume] = [line.split()[1] for line in lines if line.startswith("VOLUME")]
    assert f"ENV COALRANK_DATA_DIR={volume}" in lines
