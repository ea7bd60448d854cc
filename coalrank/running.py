"""What `coalrank rank` and its kin do once their flags are read: call, and write the result."""

import os
import shlex
import shutil
import sys
from collections.abc import Sequence
from functools import partial
from itertools import takewhile
from pathlib import Path
from typing import Any

import click

from coalrank import results_json
from coalrank.bodies import as_json
from coalrank.client import Client
from coalrank.errors import Refused, Unreachable
from coalrank.flags import FORMATS, Option, words_for
from coalrank.kinds import CHART_FORMATS, FORMATS_OF_VIEWS, SUFFIXES, VIEWS, View
from coalrank.local import Local
from coalrank.result import Result
from coalrank.sources import Typed
from coalrank.terms import CHANGES, PLAYER_FIELDS
from coalrank.text import names_between_commas, printable, without_controls
from coalrank.views import NoSuchView

REFUSED = 2
FORMATS_WITH_SETS = ("table", "json", "latex")


def run(
    view: View,
    options: list[Option],
    form: str | None,
    output: Path | None,
    url: str | None,
    show: int | None = None,
    csv_view: str | None = None,
    **flags: Any,
) -> None:
    """Answer the request that the flags make, here or at `url`."""
    given = _given(flags)
    form = _format(VIEWS["batch"] if "by" in given else view, form, output, csv_view)
    if given.get("minimal") and form not in FORMATS_WITH_SETS and csv_view != "minimal":
        advice = "Use table, json or latex, or --view minimal."
        raise click.UsageError(f"The format {form} has no place for the sets of --minimal. {advice}")
    call = getattr(Client(url) if url else Local(), view.verb)
    try:
        if "source" in view.arguments:
            call = partial(call, _take_source(view, options, given))
            _mark_typed(options, given)
        is_table = form == "table" or csv_view == "table"
        has_reasons = is_table and "source" in view.arguments and "by" not in given and not view.has_entries
        result = _with_extras(call, given, _extras(view, given)) if has_reasons else call(**given)
    except Refused as refusal:
        click.echo(_explained(refusal, options), err=True)
        sys.exit(REFUSED)
    except Unreachable as error:
        raise click.ClickException(str(error)) from None
    except OSError as error:
        problem = f"{error.filename} cannot be read: {error.strerror}. Notation needs a > or a ~."
        raise click.UsageError(problem) from None
    _write(_content(result, form, show, csv_view), output)


def _given(flags: dict[str, Any]) -> dict[str, Any]:
    """The flags that were used. One --solutions or --axioms may name several, with commas between them.

    So may --players, if it is given once. Only the engine can tell that of the other flags that take players.
    """
    given = {name: value for name, value in flags.items() if value not in (None, ())}
    for flag in given.keys() & {"solutions", "axioms"}:
        given[flag] = [name for names in given[flag] for name in names.split(",")]
    if isinstance(given.get("players"), tuple) and len(given["players"]) == 1:
        given["players"] = names_between_commas(given["players"][0])
    return given


def _format(view: View, form: str | None, output: Path | None, csv_view: str | None) -> str:
    """Whatever is wrong with the output is said before the work is done."""
    suffix = output.suffix.lower()[1:] if output else "txt"
    form = form or {"txt": "table" if csv_view is None else "csv", "tex": "latex"}.get(suffix, suffix)
    if csv_view is not None and form not in FORMATS_OF_VIEWS:
        raise click.UsageError(f"A view comes as csv or latex, and not as {form}. Leave out --view, or give --format.")
    if form not in FORMATS:
        raise click.UsageError(f"End --output in .txt, .{', .'.join(SUFFIXES.values())}, or give --format.")
    if form not in ("table", *view.formats):
        lacking = "chart" if form in CHART_FORMATS else form
        raise click.UsageError(f"A {view.kind} has no {lacking}. Its formats are table, {', '.join(view.formats)}.")
    if form in ("png", "pdf") and not output and sys.stdout.isatty():
        raise click.UsageError(f"A terminal cannot show a {form.upper()}. Give --output chart.{form}.")
    if output and not output.parent.is_dir():
        raise click.UsageError(f"The folder of --output, {output.parent}, is not there. Make it first.")
    return form


def _take_source(view: View, options: list[Option], given: dict[str, Any]) -> Any:
    """Take what is to be ranked out of `given`: one source, or several files. The other arguments become its `pair`."""
    arguments = list(given.pop("source", ()))
    only_json = [option["name"] for option in options if not option["in_form"]]
    if body := {name: given.pop(name) for name in only_json if name in given}:
        arguments.insert(0, as_json(body).encode())
    if "pair" in view.arguments:
        # A word that is too many for a pair is taken for a player, unless it names a file.
        spare = arguments[1 : max(len(arguments) + len(given.get("pair", ())) - 2, 1)]
        count = 1 + len(list(takewhile(os.path.isfile, spare)))
        given["pair"] = [*given.get("pair", ()), *arguments[count:]]
        del arguments[count:]
    if not arguments or (len(arguments) > 1 and body):
        raise click.UsageError(
            "Give one thing to rank: a file or a model's files, notation, or a flag such as --levels."
        )
    if len(arguments) > 1:
        return list(map(Path, arguments))
    return sys.stdin.buffer.read() if arguments[0] == "-" else arguments[0]


def _mark_typed(options: list[Option], given: dict[str, Any]) -> None:
    """Flags whose text is parsed as a form's would be are marked so, in `given`."""
    if given.get("scores") in (("true",), ("false",)):
        given["scores"] = given["scores"] == ("true",)
    parsed = [option["name"] for option in options if option.get("is_parsed") and option["name"] != "scores"]
    parsed += [name for name in PLAYER_FIELDS if isinstance(given.get(name), Sequence) and "," in "".join(given[name])]
    given.update({name: Typed(given[name]) for name in parsed if name in given})


def _extras(view: View, given: dict[str, Any]) -> dict[str, Any]:
    """A table has reasons. After a what-if change, it also has the ranks and the shares of power from before."""
    extras: dict[str, Any] = {"explain": True}
    if view.kind == "ranking" and any(name in given for name in CHANGES):
        extras |= {"before": True, "solutions": ["lexcel", "l1", "banzhaf"]}
    return {name: value for name, value in extras.items() if name not in given}


def _with_extras(call: Any, given: dict[str, Any], extras: dict[str, Any]) -> Result:
    """An extra that the request rules out is dropped."""
    try:
        return call(**extras, **given)
    except Refused as refusal:
        blamed = {fault["field"] for fault in refusal.problem.get("errors", ())}
        if refusal.code == "out_of_reach":
            blamed.add("solutions")
        if blamed.isdisjoint(extras):
            raise
    return _with_extras(call, given, {name: value for name, value in extras.items() if name not in blamed})


def _explained(refusal: Refused, options: list[Option]) -> str:
    lines = [f"Error: {refusal.detail}"]
    lines += [f"  {fault['field']}: {fault['detail']}" for fault in refusal.problem.get("errors", [])[1:]]
    for choice in refusal.choices:
        lines += ["", f"  {shlex.join(words_for(choice['fields'], options))}", f"      {choice['reads']}"]
    return "\n".join(map(printable, lines))


def _content(result: Result, form: str, show: int | None, csv_view: str | None) -> bytes:
    """Write the result in one format. What that has no place for goes to standard error."""
    view = VIEWS[result.kind]
    if form == "table":
        return f"{result.table(shutil.get_terminal_size((100, 0)).columns)}\n".encode()
    if form == "json":
        return f"{results_json.dumps(result.json, ensure_ascii=False)}\n".encode()
    if csv_view is not None:
        try:
            return b"".join(view.render_view(result.json, csv_view, form))
        except NoSuchView as error:
            raise click.UsageError(printable(str(error))) from None
    for warning in () if form == "latex" else result.warnings:
        click.echo(printable(warning), err=True)
    return b"".join(view.render(result.json, form, best_first=True, top=show))


def _write(content: bytes, output: Path | None) -> None:
    if not output and sys.stdout.isatty():
        content = without_controls(content.decode()).encode()
    try:
        with click.open_file(str(output or "-"), "wb") as file:
            file.write(content)
    except OSError as error:
        raise click.ClickException(f"{output or 'The output'} cannot be written: {error.strerror}.") from None
