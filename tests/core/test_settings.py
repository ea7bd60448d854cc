import pytest

from core.settings import SetupError, load_settings, unknown_variables


def test_settings_and_limits_come_from_the_environment():
    settings = load_settings(
        {"COALRANK_PORT": "0", "COALRANK_JOB_SECONDS": "2.5", "COALRANK_AUTH": "Keys", "COALRANK_HOST": ""}
    )
    assert (settings.port, settings.limits.job_seconds, settings.auth, settings.host) == (0, 2.5, "keys", "127.0.0.1")


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("COALRANK_PORT", "70000"),
        ("COALRANK_WORKERS", "0"),
        ("COALRANK_MAX_PLAYERS", "many"),
        ("COALRANK_JOB_SECONDS", "nan"),
        ("COALRANK_AUTH", "off"),
        ("COALRANK_BROKER_URL", "amqp://localhost"),
        ("COALRANK_WEBHOOK_HOSTS", "localhost"),
    ],
)
def test_a_wrong_setting_is_named(name, value):
    with pytest.raises(SetupError, match=name):
        load_settings({name: value})


def test_a_misspelt_variable_is_noticed():
    assert unknown_variables({"COALRANK_PROT": "1", "COALRANK_PORT": "1", "HOME": "/"}) == ["COALRANK_PROT"]


def test_secrets_stay_out_of_the_repr():
    assert "hunter2" not in repr(load_settings({"COALRANK_DATABASE_URL": "postgresql://me:hunter2@localhost/jobs"}))
