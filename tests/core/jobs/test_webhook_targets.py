"""Only text is checked here: nothing connects."""

import pytest

from core.jobs.deliveries import allowed_target
from core.model.errors import Refusal

HOSTS = "hooks.example, 127.0.0.1:9000 [::1]"


@pytest.mark.parametrize(
    "url", ["https://HOOKS.example/a?b=c", "http://hooks.example:81", "http://127.0.0.1:9000/", "http://[::1]:5/"]
)
def test_listed_hosts_are_allowed(url):
    assert allowed_target(url, HOSTS).geturl() == url


@pytest.mark.parametrize(
    "url",
    [
        "http://other.example/",
        "http://hooks.example.other.example/",
        "http://hooks.example@other.example/",
        "http://other.example\\@hooks.example/",
        "http://127.0.0.1:9001/",
        "http://127.0.0.1/",
        "http://hooks.example:99999/",
        "http://hooks.example/\r\nHost: other.example",
        "ftp://hooks.example/",
        "",
    ],
)
def test_everything_else_is_refused(url):
    with pytest.raises(Refusal):
        allowed_target(url, HOSTS)


def test_webhooks_are_off_until_hosts_are_listed():
    with pytest.raises(Refusal, match="COALRANK_WEBHOOK_HOSTS"):
        allowed_target("https://hooks.example/", "")
