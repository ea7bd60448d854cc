"""The `coalrank` command. `serve` and its kin plug in where the service is installed."""

import atexit
import gc
from functools import partial
from importlib import metadata
from pathlib import Path
from typing import Any

import click

from coalrank import flags
from coalrank.client import Client
from coalrank.engine_calls import check_engine
from coalrank.errors import Refused, Unreachable
from coalrank.kinds import VIEWS, View
from coalrank.local import Local
from coalrank.running import run
from coalrank.version import __version__

OBJECTS_BETWEEN_COLLECTIONS = 100_000


class _Main(click.Group):
    """Loads the other commands only when one of them, or the list, is asked for."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        _plug_in()
        return super().list_commands(ctx)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.commands:
            _plug_in()
        return super().get_command(ctx, cmd_name)


def _plug_in() -> None:
    """Each of these modules adds its commands to `main` when it is imported."""
    for entry_point in metadata.entry_points(group="coalrank.commands"):
        entry_point.load()


@click.group(cls=_Main)
@click.version_option(__version__, prog_name="coalrank")
def main() -> None:
    """Rank individuals from a ranking of the groups that they belong to."""
    # Most of a short run is imports, which make many objects and no garbage.
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)


class _Computing(click.Command):
    """Stands in for a command whose flags are the engine's options, which are fetched only when it is called."""

    def __init__(self, view: View) -> None:
        super().__init__(view.verb, help=view.help)
        self._view = view

    def make_context(self, info_name: str | None, args: list[str], *more: Any, **details: Any) -> click.Context:
        view, options = self._view, self._options(args)
        epilog = None if options else "The other flags are the service's options. Add --url to see them."
        parameters = [*_parameters(view), *map(flags.flag_for, options)]
        callback = partial(run, view, options)
        command = flags.Command(view.verb, params=parameters, callback=callback, help=view.help, epilog=epilog)
        return command.make_context(info_name, args, *more, **details)

    def _options(self, args: list[str]) -> list[dict[str, Any]]:
        try:
            check_engine()
        except ImportError as error:
            if url := flags.value_of("--url", args):
                return self._options_at(url)
            if "--help" in args or "--help-all" in args:
                return []
            raise click.ClickException(f"{error} On the command line, that is --url.") from None
        return Local().options(self._view.kind)

    def _options_at(self, url: str) -> list[dict[str, Any]]:
        try:
            return Client(url).options(self._view.kind)
        except (Refused, Unreachable) as error:
            raise click.ClickException(str(error)) from None


def _parameters(view: View) -> list[click.Parameter]:
    """Those that are about the command, and not about the request."""
    parameters: list[click.Parameter] = []
    if "source" in view.arguments:
        arguments = "[SOURCE]... PLAYERS" if "pair" in view.arguments else "[SOURCE]..."
        parameters.append(click.Argument(["source"], nargs=-1, metavar=arguments))
    if "source" in view.arguments and not view.has_entries:
        parameters.append(click.Option(["--by"], multiple=True, help="Give one result for each value of this column."))
    formats = click.Choice(flags.FORMATS)
    views = "Write as CSV or LaTeX the table that is shown (table), or the minimal coalitions (minimal)."
    parameters += [
        click.Option(["--format", "form"], type=formats, help="A table, unless --output says otherwise."),
        click.Option(["--view", "csv_view"], metavar="VIEW", help=views),
        click.Option(["--output", "-o"], type=click.Path(dir_okay=False, path_type=Path), help="Write to this file."),
        click.Option(["--url"], help="Ask the service at this address, with the key in COALRANK_KEY."),
    ]
    if view.has_chart and "source" in view.arguments:
        parameters.append(click.Option(["--show"], type=click.IntRange(1), help="How many players a chart shows; 25."))
    return parameters


for _view in VIEWS.values():
    main.add_command(_Computing(_view))
