"""Options as flags, and back. An option is an entry of what `GET /v1/kinds` lists."""

import json
from decimal import Decimal
from itertools import pairwise
from typing import Any

import click

from coalrank.kinds import MEDIA_TYPES
from coalrank.usual_flags import USUAL

Option = dict[str, Any]
FORMATS = ("table", *MEDIA_TYPES)


def _show_all(ctx: click.Context, parameter: click.Parameter, is_given: bool) -> None:
    if is_given:
        ctx.meta[_SHOWS_ALL] = True
        click.echo(ctx.get_help())
        ctx.exit()


_SHOWS_ALL = "coalrank.shows_all_flags"
_HELP_ALL = click.Option(
    ["--help-all"], is_flag=True, is_eager=True, expose_value=False, callback=_show_all, help="Show every flag."
)


class Command(click.Command):
    """A command whose `--help` has only its usual flags, if it has many."""

    def get_params(self, ctx: click.Context) -> list[click.Parameter]:
        """Add `--help-all`."""
        return [*super().get_params(ctx), _HELP_ALL]

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """Write the usual flags in their groups, with examples; or else every flag."""
        usual = USUAL.get(self.name or "")
        if usual is None or ctx.meta.get(_SHOWS_ALL):
            super().format_options(ctx, formatter)
            return
        widest = max(len(flag) for flags in usual.groups.values() for flag in flags)
        for heading, flags in {**usual.groups, "More": {"--help-all": str(_HELP_ALL.help)}}.items():
            with formatter.section(heading):
                formatter.write_dl([(flag.ljust(widest), text) for flag, text in flags.items()])
        with formatter.section("Examples"):
            for example in usual.examples:
                formatter.write(f"  {example}\n")

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """Take `--explain false` for `--no-explain`, since that is how a form would say it."""
        switches = {parameter.opts[0]: parameter for parameter in self.params if parameter.secondary_opts}
        words: list[str] = []
        for word in args:
            flag, _, value = word.partition("=")
            words += [flag, value] if flag in switches and value else [word]
            if len(words) > 1 and words[-2] in switches and words[-1].lower() in ("true", "false"):
                is_on = words.pop().lower() == "true"
                words[-1] = words[-1] if is_on else switches[words[-1]].secondary_opts[0]
        return super().parse_args(ctx, words)


def flag_for(option: Option) -> click.Option:
    """The flag that sets an option."""
    flag, text = spelled(option["name"]), option["description"]
    if option["choices"]:
        text = f"{text} One of: {' '.join(option['choices'])}".strip()
    match option["type"]:
        case "switch":
            return click.Option([f"{flag}/--no-{flag[2:]}"], default=None, help=text)
        case "json":
            return click.Option([flag], type=_json, metavar="JSON", help=text)
        case "list":
            bare: dict[str, Any] = {"is_flag": False, "flag_value": option["bare"]} if option["bare"] else {}
            flags = [option["name"], flag, *([spelled(option["alias"])] if option.get("alias") else [])]
            advice = "" if option.get("is_single") else " Repeat it for several."
            return click.Option(flags, multiple=True, help=text + advice, **bare)
    return click.Option([flag], type=int if option["type"] == "whole" else str, help=text)


def spelled(name: str) -> str:
    """An option's name as a flag."""
    return f"--{name.replace('_', '-')}"


def words_for(fields: dict[str, str | list[str]], options: list[Option]) -> list[str]:
    """The words of a command line that set these fields of a form."""
    switches = {option["name"] for option in options if option["type"] == "switch"}
    words = []
    for name, given in fields.items():
        if name in switches:
            words.append(spelled(name if given == "true" else f"no_{name}"))
            continue
        for value in [given] if isinstance(given, str) else given:
            words += [spelled(name), value]
    return words


def value_of(flag: str, args: list[str]) -> str | None:
    """A flag's value, found before the other flags are known."""
    for word, following in pairwise([*args, ""]):
        name, has_value, value = word.partition("=")
        if name == flag:
            return value if has_value else following
    return None


def _json(text: str) -> Any:
    """Decimals keep every digit, and a key given twice is an error."""

    def as_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(dict(pairs)) < len(pairs):
            raise ValueError("A key is given twice in one object. Keep one of them.")
        return dict(pairs)

    try:
        return json.loads(text, parse_float=Decimal, parse_constant=Decimal, object_pairs_hook=as_object)
    except (json.JSONDecodeError, RecursionError) as error:
        raise ValueError(f"This is not JSON: {error}.") from None
