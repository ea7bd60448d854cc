"""The `coalrank` command. Each command imports what it needs, so that `--help` answers at once."""

import os
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import click

from core.settings import Settings, SetupError, load_settings, unknown_variables, variable

if TYPE_CHECKING:
    from core.jobs.database import Database

KINDS = {"rank": "ranking", "compare": "comparison", "simulate": "simulation"}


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


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except SetupError as error:
            raise click.ClickException(str(error)) from None


@click.group(cls=_Commands, epilog="Every setting is a COALRANK_* variable: see docs/operations.md.")
@click.version_option(package_name="coalrank")
def main() -> None:
    """Rank individuals from a ranking of the groups that they belong to."""


class _Computing(click.Command):
    """Stands in for a command whose flags come from the schemas, which are loaded only when it is called."""

    def make_context(self, *arguments: Any, **details: Any) -> click.Context:
        from service.computing import command

        name = self.name or ""
        return command(name, KINDS[name], self.help).make_context(*arguments, **details)


_SOURCE = 'SOURCE is a file, - for standard input, or notation such as "12 > 2 > 1".'
main.add_command(_Computing("rank", help=f"Rank the players, best first.\n\n{_SOURCE}"))
main.add_command(_Computing("compare", help=f"Find the better of two players.\n\n{_SOURCE}"))
main.add_command(_Computing("simulate", help="Find how often two solutions disagree."))


def _settings() -> Settings:
    for name in unknown_variables():
        click.echo(f"Warning: {name} is not a setting, and has no effect.", err=True)
    return load_settings()


@main.command()
@host
@port
@data_dir
@workers
def serve() -> None:
    """Run everything: database, broker, workers and API."""
    from service.processes import commands

    if sys.stderr.isatty():
        os.environ.setdefault(variable("log_format"), "text")
        os.environ.setdefault(variable("log_level"), "warning")
    commands.serve(_settings())


@main.command()
@host
@port
@data_dir
def api() -> None:
    """Run the API alone.

    It uses COALRANK_DATABASE_URL and COALRANK_BROKER_URL.
    """
    from service.processes import commands

    commands.api(_settings())


@main.command()
@workers
@data_dir
def worker() -> None:
    """Run the workers alone.

    They use COALRANK_DATABASE_URL and COALRANK_BROKER_URL.
    """
    from service.processes import commands

    commands.worker(_settings())


@main.command()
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
    """Make, list and revoke API keys."""


@keys.command()
@click.argument("name")
@data_dir
def create(name: str) -> None:
    """Print a new key. It is not stored, so keep it."""
    from core.jobs.keys import create_key

    click.echo(create_key(_database(), name))


@keys.command("list")
@data_dir
def list_() -> None:
    """Show each key's name, when it was made, and whether it is revoked."""
    from core.jobs.keys import list_keys
    from core.logs import iso_time

    for name, created, revoked in list_keys(_database()):
        click.echo(f"{name}\t{iso_time(created)}\t{f'revoked {iso_time(revoked)}' if revoked else 'active'}")


@keys.command()
@click.argument("name")
@data_dir
def revoke(name: str) -> None:
    """Stop a key from working. Its jobs are kept."""
    from core.jobs.keys import revoke_key

    revoke_key(_database(), name)
    click.echo(f"Revoked {name}.")
