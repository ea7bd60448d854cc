"""A known ranking, written in each layout with what people add, gives the right order or a refusal."""

import random
from decimal import Decimal
from itertools import combinations

import pytest

from core.answers import answer
from core.formats import exact_json
from core.formats.packed import unpacked
from core.model.coalitions import minimal_sets
from core.model.errors import Refusal
from core.schemas import read_request
from tests.cases import orders
from tests.files import as_text, read
from tests.reference import Reference

NAMES = ["Alder", "Birch Rd", "Cedar-2", "Dune", "Elm", "Fir"]
SUBSETS = [list(members) for size in range(1, 5) for members in combinations(NAMES, size)]


def valued(rng):
    return [{"coalition": members, "value": Decimal(rng.randint(100, 999)) / 10} for members in rng.sample(SUBSETS, 14)]


def coalitions(rng):
    entries, joiner = valued(rng), rng.choice([" + ", "|", " - ", ", "])
    rows = [[joiner.join(entry["coalition"]), str(entry["value"])] for entry in entries]
    return {"values": entries}, ["Einheit", "Güte"], rows, {}


def indicators(rng):
    entries, marks = valued(rng), rng.choice([("0", "1"), ("", "✓"), ("no", "yes")])
    rows = [[*(marks[name in entry["coalition"]] for name in NAMES), str(entry["value"])] for entry in entries]
    return {"values": entries, "players": NAMES}, [*NAMES, "Güte"], rows, {}


def weights(rng):
    seats = {name: rng.randint(3, 90) for name in NAMES}
    quota = sum(seats.values()) // 2 + 1
    rows = [[name, str(own)] for name, own in seats.items()]
    return {"levels": [{"weights": seats, "quota": quota}]}, ["Lista", "Mandaty"], rows, {"quota": str(quota)}


def sets(rng):
    family = [list(members) for members in minimal_sets(map(tuple, rng.sample(SUBSETS[5:], 9)))]
    return {"levels": [{"minimal": family}]}, None, [list(members) for members in family], {}


def add_total(rng, header, rows):
    if header:
        total = sum(Decimal(row[-1]) for row in rows)
        rows.append([rng.choice(["Total", "Ogółem", "Összesen", "Σ"]), *[""] * (len(header) - 2), str(total)])


def add_row_numbers(rng, header, rows):
    for number, row in enumerate(rows, 1):
        row.insert(0, str(number))
    if header:
        header.insert(0, rng.choice(["", "#", "Lp."]))


def add_second_header(rng, header, rows):
    if header:
        rows.insert(0, [*[""] * (len(header) - 1), rng.choice(["(units)", "final"])])


def add_padding(rng, header, rows):
    width = max(map(len, rows)) + 2
    for row in [header or [], *rows]:
        row[:] = [f" {cell} " for cell in row] + [""] * (width - len(row))


@pytest.mark.parametrize("layout", [coalitions, indicators, weights, sets])
def test_the_right_order_or_a_refusal(layout):
    outcomes = []
    for seed in range(150):
        rng = random.Random(seed)
        body, header, rows, fields = layout(rng)
        for addition in (add_total, add_row_numbers, add_second_header, add_padding):
            if rng.random() < 0.3:
                addition(rng, header, rows)
        title = rng.choice(["", "", "Wyniki z marca\n\n", "# exported\n", "Table 2: results\n"])
        text = title + as_text([header] * bool(header) + rows, rng.choice(",;\t"))
        try:
            result = answer("ranking", read(text, **fields).body)
        except Refusal:
            outcomes.append(False)
        else:
            outcomes.append(True)
            expected = Reference.of({**body, "players": result["players"]})
            assert orders(result)["lexcel"] == expected.order("lexcel"), text
            assert {*result["players"]} <= {*NAMES}, text
    assert sum(outcomes) > len(outcomes) / 3


def test_a_long_list_is_packed_and_still_ties_digit_for_digit():
    rng = random.Random(1)
    names = [f"a long heading {number}" for number in range(14)]
    numbers = ["0.1", "0.10", "1e-1", "0.1000000000000000000001", "-3", "1e300", "2e300"]
    rows = [[*f"{mask:014b}", rng.choice(numbers)] for mask in rng.sample(range(2**14), 3000)]
    packed = exact_json.loads_own(exact_json.dumps(read(as_text([[*names, "f1"], *rows])).body))
    entries = [
        {"coalition": [name for name, mark in zip(names, row, strict=False) if mark == "1"], "value": Decimal(row[-1])}
        for row in rows
    ]
    assert len(exact_json.dumps(packed)) < len(exact_json.dumps(entries)) / 5
    assert unpacked(packed, 2**26) == {"values": entries, "players": names}
    assert unpacked(packed, 2**10) == packed
    result = answer("ranking", packed)
    assert result["classes"] == 5
    assert orders(result)["lexcel"] == Reference.of({"values": entries, "players": names}).order("lexcel")


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"sizes": "AQI="}, "add up"),
        ({"members": "AAU="}, "places"),
        ({"members": "?"}, "base64"),
        ({"values": "x"}, '"x"'),
    ],
)
def test_a_packed_list_is_checked(change, words):
    packed = {"names": ["a", "b"], "sizes": "Ag==", "members": "AAE=", "values": "1"}
    assert read_request("ranking", {"packed": packed}).ranking.coalitions == [(0, 1)]
    with pytest.raises(Refusal, match=words):
        read_request("ranking", {"packed": packed | change})


@pytest.mark.parametrize("joiner", [" - ", "|"])
def test_a_long_column_splits_as_a_short_one_does(joiner):
    family = [[f"Zoë {number}" for number in members] for members in combinations(range(52), 3)]
    rows = [[joiner.join(members), str(number % 7)] for number, members in enumerate(family)]
    body = unpacked(read(as_text([["unit", "net"], *rows])).body, 2**26)
    assert body["values"] == [{"coalition": members, "value": number % 7} for number, members in enumerate(family)]
