"""A known ranking is written by a random recipe, with what people add. It must come back, and nothing else may."""

import json
from contextlib import suppress

import pytest
from hypothesis import given, settings

from core.answers import answer
from core.model.errors import Refusal
from tests.cases import randoms
from tests.files import as_text, as_workbook, read
from tests.reference import Reference, subsets

POOL = ["alder", "birch", "cedar", "damson", "elder", "fir", "ginkgo", "hazel"]
REMARKS = ["ran out of memory at the end of the run", "this is the best of the small models", ""]


def in_cells(write, **fields):
    def writer(players, rows):
        table = [["subset", "score"], *([write(players, members), value] for members, value in rows)]
        return table, {"layout": "coalitions", "coalition": "subset", "value": "score", **fields}

    return writer


def as_marks(inside, outside):
    def writer(players, rows):
        marks = [[*(inside if name in members else outside for name in players), value] for members, value in rows]
        return [[*players, "score"], *marks], {"layout": "indicators", "value": "score", "mark": inside}

    return writer


def as_long_form(players, rows):
    table = [[f"T{number}", name, value] for number, (members, value) in enumerate(rows) for name in members]
    return [["team", "member", "score"], *table], {"gather": "team", "coalition": "member", "value": "score"}


def as_turned(players, rows):
    table, fields = as_marks("✓", "")(players, rows)
    labelled = [[f"run {number}" if number else "part", *row] for number, row in enumerate(table)]
    return [list(column) for column in zip(*labelled, strict=True)], {**fields, "turn": "true"}


def ablated(players, members):
    lacking = [name for name in players if name not in members]
    return f"w/o {' & '.join(lacking)}" if lacking else "Full"


WRITERS = {
    "plus": in_cells(lambda players, members: "+".join(members), joiner="+"),
    "bars": in_cells(lambda players, members: "||".join(members), joiner="||"),
    "hyphens": in_cells(lambda players, members: "-".join(members), joiner="-"),
    "literal": in_cells(lambda players, members: repr(tuple(members))),
    "path": in_cells(lambda players, members: " > ".join([*members[::-1], members[-1]]), members="path"),
    "ablation": in_cells(ablated, members="ablation"),
    "bits": in_cells(lambda players, members: "".join(str(int(name in members)) for name in players), members="bits"),
    "mask": in_cells(lambda players, members: sum(1 << players.index(name) for name in members), members="mask"),
    "ticks": as_marks("✓", ""),
    "signs": as_marks("+1", "-1"),
    "long form": as_long_form,
    "turned": as_turned,
}


def with_additions(rng, table):
    """Columns that are no part of the ranking."""
    additions = {
        "lineId": lambda row: 710_000_000 + 7919 * row,
        "season": lambda row: 2031,
        "situation": lambda row: "5on5",
        "date": lambda row: f"2031-05-{row % 28 + 1:02}",
        "notes": lambda row: rng.choice(REMARKS),
    }
    for heading in rng.sample(sorted(additions), rng.randint(0, 3)):
        place = rng.choice([0, len(table[0])])
        for row, cells in enumerate(table):
            cells.insert(place, additions[heading](row) if row else heading)
    return table


@pytest.mark.parametrize("kind", WRITERS)
@settings(max_examples=15)
@given(rng=randoms)
def test_the_recipe_gives_the_order_and_no_reading_ranks_a_stranger(kind, rng):
    players = rng.sample(POOL, 5)
    chosen = {*rng.sample(subsets(players)[1:], 12), *(frozenset(players) - {name} for name in players)}
    coalitions = rng.sample(sorted([name for name in players if name in members] for members in chosen), len(chosen))
    rows = [(members, number / 8) for members, number in zip(coalitions, rng.sample(range(9, 999), 17), strict=False)]
    table, recipe = WRITERS[kind](players, rows)
    if kind != "turned":
        table = with_additions(rng, table)
    table = rng.choice([[], [["Results of the spring trial"], []]]) + table
    data = rng.choice([as_text, lambda table: as_text(table, "\t"), as_workbook])(table)
    named = {"players": players} if kind in ("bits", "mask") else {}

    values = [{"coalition": members, "value": value} for members, value in rows]
    expected = Reference.of({"players": players, "values": values}).order("lexcel")
    order = answer("ranking", read(data, **recipe, **named).body)["solutions"]["lexcel"]["order"]
    assert list(map(sorted, order)) == list(map(sorted, expected))

    try:
        readings = [read(data, **named)]
    except Refusal as refusal:
        readings = [read(data, **{**named, **choice.fields}) for choice in refusal.choices]
        assert all(set(choice.players) <= set(players) for choice in refusal.choices)
    for reading in readings:
        assert set(answer("ranking", reading.body)["players"]) <= set(players)
    assert readings or kind == "mask"


@settings(max_examples=300)
@given(randoms)
def test_any_cells_give_a_reading_or_a_refusal(rng):
    cells = ["a", "b", "a+b", "1", "0", "-1", "2.5", "", "AND", "OR", "w/o a", "Full", "Total", "a > b", "011", "NA"]
    cells += ["party", "type", "2031", "2031-05-11", "(a", "✓", json.dumps(["a", "b"]), "12", "a_only", "id"]
    width = rng.randint(1, 5)
    pools = [rng.sample(cells, rng.randint(1, 5)) for _ in range(width)]
    table = [rng.sample(cells, width), *([rng.choice(pool) for pool in pools] for _ in range(rng.randint(1, 8)))]
    options = {"quota": "majority", "turn": "true", "block": "1", "header": "1", "rows": "sum", "members": "bits"}
    options |= {"gather": "column 1", "coalition": "column 2", "layout": "gates", "mark": "1", "whole": "a+b"}
    with suppress(Refusal):
        assert answer(
            "ranking", read(as_text(table), **dict(rng.sample(sorted(options.items()), rng.randint(0, 2)))).body
        )
