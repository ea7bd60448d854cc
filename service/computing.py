"""`coalrank rank`, `compare` and `simulate`. Every field of a request's schemas is a flag."""

import json
import shlex
import shutil
import sys
from functools import partial
from pathlib import Path
from typing import Any

import click
from marshmallow import fields

from coalrank import Client, Refused, Result, Unreachable
from coalrank.local import Local
from coalrank.sources import as_json
from coalrank.tables import printable
from core.formats import exact_json
from core.formats.results_csv import as_csv
from core.model.errors import Refusal
from core.schemas import REQUESTS
from core.schemas.fields import Checked
from core.schemas.uploads import UPLOADS

FORMATS = ("table", "json", "csv", "png", "svg")


class _Command(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """`--explain false` means `--no-explain`, since that is how a form would say it."""
        switches = {own.opts[0]: own for own in self.params if own.secondary_opts}
        words: list[str] = []
        for word in args:
            flag, _, value = word.partition("=")
            words += [flag, value] if flag in switches and value else [word]
            if len(words) > 1 and words[-2] in switches and words[-1].lower() in ("true", "false"):
                switch = switches[words[-2]]
                words[-2:] = (switch.opts if words[-1].lower() == "true" else switch.secondary_opts)[:1]
        return super().parse_args(ctx, words)


def command(name: str, kind: str, help_text: str | None) -> click.Command:
    arguments = [click.Argument(["source"], required=False)] * (kind in UPLOADS)
    arguments += [click.Argument(["two"], nargs=-1, metavar="PLAYERS")] * (kind == "comparison")
    own = [
        click.Option(["--format", "form"], type=click.Choice(FORMATS), help="A table, unless --output says otherwise."),
        click.Option(["--output", "-o"], type=click.Path(dir_okay=False, path_type=Path), help="Write to this file."),
        click.Option(["--url"], help="Ask the service at this address, with the key in COALRANK_KEY."),
    ]
    if kind == "ranking":
        own.append(click.Option(["--show"], type=click.IntRange(1), help="How many players a chart shows; 25."))
    flags = [_flag(key, field, REQUESTS[kind].fields.get(key, field)) for key, field in _fields(kind).items()]
    return _Command(name, params=[*arguments, *own, *flags], callback=partial(_run, kind), help=help_text)


def _fields(kind: str) -> dict[str, fields.Field[Any]]:
    found = {**REQUESTS[kind].fields, **(UPLOADS[kind].fields if kind in UPLOADS else {})}
    return {name: field for name, field in found.items() if name != "file"}


def _flag(name: str, field: fields.Field[Any], described: fields.Field[Any]) -> click.Option:
    flag, text = _spelled(name), described.metadata.get("description", "")
    if choices := next((own.choices for own in described.validators if hasattr(own, "choices")), None):
        text = f"{text} One of: {' '.join(choices)}".strip()
    if isinstance(field, fields.Boolean):
        return click.Option([f"{flag}/--no-{flag[2:]}"], default=None, help=text)
    if isinstance(field, Checked):
        return click.Option([flag], type=_json, metavar="JSON", help=text)
    if isinstance(field, fields.List):
        bare: dict[str, Any] = {"is_flag": False, "flag_value": "true"} if name == "scores" else {}
        return click.Option([flag], multiple=True, help=f"{text} Repeat it for several.", **bare)
    return click.Option([flag], type=int if isinstance(field, fields.Integer) else str, help=text)


def _spelled(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _json(text: str) -> Any:
    try:
        return exact_json.loads(text)
    except Refusal as refusal:
        raise ValueError(str(refusal)) from None


def _run(
    kind: str, form: str | None, output: Path | None, url: str | None, show: int | None = None, **flags: Any
) -> None:
    form = _format(kind, form, output)
    given = {name: value for name, value in flags.items() if value not in (None, ())}
    if "solutions" in given:
        given["solutions"] = [name for names in given["solutions"] for name in names.split(",")]
    if given.get("scores") in (("true",), ("false",)):
        given["scores"] = given["scores"] == ("true",)
    try:
        result = _compute(kind, Client(url) if url else Local(), given, explain=form == "table")
    except Refused as refusal:
        click.echo(_explained(kind, refusal), err=True)
        sys.exit(2)
    except Unreachable as error:
        raise click.ClickException(str(error)) from None
    except OSError as error:
        raise click.UsageError(
            f"{error.filename} cannot be read: {error.strerror}. Notation needs a > or a ~."
        ) from None
    for warning in result.warnings if form not in ("table", "json") else ():
        click.echo(printable(warning), err=True)
    content = _rendered(result, form, show)
    try:
        with click.open_file(str(output or "-"), "wb") as file:
            file.write(content)
    except OSError as error:
        raise click.ClickException(f"{output or 'The output'} cannot be written: {error.strerror}.") from None


def _format(kind: str, form: str | None, output: Path | None) -> str:
    """Whatever is wrong with the output is said before the work is done."""
    suffix = output.suffix.lower()[1:] if output else "txt"
    form = form or {"txt": "table"}.get(suffix, suffix)
    if form not in FORMATS:
        raise click.UsageError(f"End --output in .txt, .{', .'.join(FORMATS[1:])}, or give --format.")
    if form in ("png", "svg") and kind == "comparison":
        raise click.UsageError("A comparison has no chart. Its formats are table, json and csv.")
    if form == "png" and not output and sys.stdout.isatty():
        raise click.UsageError("A terminal cannot show a PNG. Give --output chart.png.")
    if output and not output.parent.is_dir():
        raise click.UsageError(f"The folder of --output, {output.parent}, is not there. Make it first.")
    return form


def _compute(kind: str, engine: Client | Local, given: dict[str, Any], *, explain: bool) -> Result:
    if kind == "simulation":
        return engine.simulate(**given)
    positional = [given.pop("source"), *given.pop("two", ())] if "source" in given else []
    body = {name: given.pop(name) for name in list(given) if name not in UPLOADS[kind].fields}
    # A request that is all in flags leaves every other word to be one of the pair.
    sources, pair = positional[: not body], [*given.pop("pair", ()), *positional[not body :]]
    if not (body or sources) or (kind == "ranking" and pair):
        raise click.UsageError("Give one thing to rank: a file, notation, or a flag such as --levels.")
    source = as_json(body).encode() if body else sys.stdin.buffer.read() if sources == ["-"] else sources[0]
    call = partial(engine.compare, pair=pair) if kind == "comparison" else engine.rank
    if explain and "explain" not in given:
        try:
            return call(source, **given, explain=True)
        except Refused as refusal:
            # The reasons were this command's idea, so a request that rules them out gets its answer without.
            if not any(fault["field"] == "explain" for fault in refusal.problem.get("errors", ())):
                raise
    return call(source, **given)


def _explained(kind: str, refusal: Refused) -> str:
    lines = [f"Error: {refusal.detail}"]
    lines += [f"  {fault['field']}: {fault['detail']}" for fault in refusal.problem.get("errors", [])[1:]]
    for choice in refusal.choices:
        words = []
        for name, own in choice["fields"].items():
            if isinstance(_fields(kind)[name], fields.Boolean):
                words.append(_spelled(name if own == "true" else f"no_{name}"))
            else:
                words += [
                    word for value in ([own] if isinstance(own, str) else own) for word in (_spelled(name), value)
                ]
        lines += ["", f"  {shlex.join(words)}", f"      {choice['reads']}"]
    return "\n".join(map(printable, lines))


def _rendered(result: Result, form: str, show: int | None) -> bytes:
    if form == "table":
        return f"{result.table(shutil.get_terminal_size((100, 0)).columns)}\n".encode()
    if form == "json":
        return f"{json.dumps(result.json, ensure_ascii=False)}\n".encode()
    if form == "csv":
        return as_csv(result.kind, result.json, best_first=True)
    from coalrank.charts import draw

    return draw(result.kind, result.json, form, show)
