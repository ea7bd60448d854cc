"""The operator's commands, which join the `coalrank` command where the service is installed.

Each imports what it needs, so that `--help` answers at once.
"""

import os
import re
import sys
from collections.abc import Callable
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

import click

from coalrank.command import main
from core.settings import Settings, SetupError, load_settings, unknown_variables, variable

if TYPE_CHECKING:
    from core.jobs.database import Database

__all__ = ["main"]

_SECONDS_IN = {"s": 1, "m": 60, "h": 3600, "d": 86_400}


def _setting(flag: str, help_text: str, **details: Any) -> Callable[[Any], Any]:
    """An option that sets its variable, which is how the processes that are started get it too."""

    def export(context: click.Context, parameter: click.Parameter, value: object) -> None:
        if value is not None:
            os.environ[variable(parameter.name or "")] = str(value)

    return click.option(flag, help=help_text, expose_value=False, callback=export, **details)


host = _setting("--host", "The address to listen on.  [default: 127.0.0.1]")
port = _setting("--port", "The port; 0 takes a free one.  [default: 8000]", type=click.IntRange(0, 65535))
workers = _setting(
    "--workers", "Processes for each of the two queues.  [default: the cores, up to 8]", type=click.IntRange(1)
)
data_dir = _setting(
    "--data-dir", "Where SQLite keeps the jobs.  [default: your folder for user data]", type=click.Path()
)


class _Command(click.Command):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except SetupError as error:
            raise click.ClickException(str(error)) from None


main.epilog = "Every setting is a COALRANK_* variable: see docs/operations.md."


def _settings() -> Settings:
    for name in unknown_variables():
        click.echo(f"Warning: {name} is not a setting, and has no effect.", err=True)
    return load_settings()


def _check_platform() -> None:
    if sys.platform == "win32" or not find_spec("fcntl"):
        raise SetupError(
            "The service runs on Linux and macOS. On Windows, run it in WSL or with Docker."
            " `coalrank rank`, `compare` and `simulate` need no service."
        )


@main.command(cls=_Command)
@host
@port
@data_dir
@workers
def serve() -> None:
    """Run everything: database, broker, workers and API."""
    _check_platform()
    from service.processes import commands

    if sys.stderr.isatty():
        os.environ.setdefault(variable("log_format"), "text")
        os.environ.setdefault(variable("log_level"), "warning")
    commands.serve(_settings())


@main.command(cls=_Command)
@host
@port
@data_dir
def api() -> None:
    """Run the API alone.

    It uses COALRANK_DATABASE_URL and COALRANK_BROKER_URL.
    """
    _check_platform()
    from service.processes import commands

    commands.api(_settings())


@main.command(cls=_Command)
@workers
@data_dir
def worker() -> None:
    """Run the workers alone.

    They use COALRANK_DATABASE_URL and COALRANK_BROKER_URL.
    """
    _check_platform()
    from service.processes import commands

    commands.worker(_settings())


@main.command(cls=_Command)
@data_dir
def migrate() -> None:
    """Create the database's tables, or bring them up to date."""
    _database(upgrade=True)
    click.echo("The database is up to date.")


def _database(*, upgrade: bool = False) -> "Database":
    from core.jobs.schema import open_database

    return open_database(_settings(), upgrade=upgrade)


@main.group()
def keys() -> None:
    """Make, list, rotate and revoke API keys."""


@keys.command(cls=_Command)
@click.argument("name")
@data_dir
def create(name: str) -> None:
    """Print a new key. It is not stored, so keep it."""
    from core.jobs.keys import create_key

    click.echo(create_key(_database(), name))


@keys.command("list", cls=_Command)
@data_dir
def list_() -> None:
    """Show each key's name, when it was made, and whether it is revoked."""
    from core.jobs.keys import list_keys
    from core.logs import iso_time

    for name, created, revoked, grace_ends in list_keys(_database()):
        state = f"revoked {iso_time(revoked)}" if revoked else "active"
        grace = f"\tan old key works until {iso_time(grace_ends)}" if grace_ends and not revoked else ""
        click.echo(f"{name}\t{iso_time(created)}\t{state}{grace}")


def _seconds_in(duration: str) -> float:
    found = re.fullmatch(r"([0-9]{1,6}(?:\.[0-9]+)?) ?([smhd])|0", duration.strip().lower())
    if found is None:
        raise ValueError(f"{duration!r} is not a duration. Write a number with s, m, h or d, such as 24h.")
    return float(found[1]) * _SECONDS_IN[found[2]] if found[1] else 0


@keys.command(cls=_Command)
@click.argument("name")
@click.option(
    "--grace",
    type=_seconds_in,
    default="0",
    metavar="DURATION",
    help="How long the old key still works, such as 30m, 24h or 7d. Without this, it ends at once.",
)
@data_dir
def rotate(name: str, grace: float) -> None:
    """Print a new key for the same owner, who keeps their jobs."""
    from core.jobs.keys import rotate_key

    click.echo(rotate_key(_database(), name, grace))


@keys.command(cls=_Command)
@click.argument("name")
@data_dir
def revoke(name: str) -> None:
    """Stop a key from working. Its jobs are kept."""
    from core.jobs.keys import revoke_key

    revoke_key(_database(), name)
    click.echo(f"Revoked {name}.")
