"""The quick ways through a long list, each against the plain one."""

import csv
import random
from decimal import Decimal

import pytest

from core.formats.members.splitting import MANY, split_column
from core.formats.tables.table import column_of
from core.model.numbers import SAMPLE, as_array, dense_ranks
from tests.files import refusal, values


def test_a_long_column_is_split_as_its_cells_are_one_by_one():
    rng = random.Random(1)
    rows = [[f"Zoë {rng.randrange(row // 100 + 5)}" for _ in range(rng.randint(1, 4))] for row in range(3 * MANY + 7)]
    column = column_of(map(" - ".join, rows), range(len(rows)))
    assert split_column(column, " - ", "none").lists() == rows


@pytest.mark.parametrize("different", [50, 10 * SAMPLE])
def test_values_are_ranked_by_their_exact_size_however_often_they_repeat(different):
    rng = random.Random(different)
    spellings = ["{}", "{}.0", "{}.00000000000000000001"]
    numbers = [rng.choice(spellings).format(rng.randrange(different)) for _ in range(SAMPLE + 9)]
    rank_of = {number: rank for rank, number in enumerate(sorted(set(map(Decimal, numbers))))}
    assert dense_ranks(as_array(numbers)).tolist() == [rank_of[Decimal(number)] for number in numbers]


@pytest.mark.parametrize("separator", [",", "\t", "§"])
def test_a_short_row_does_not_make_up_for_a_long_one(separator):
    lines = [line.replace(",", separator) for line in ["set,v", "a+b,3", "a,2", "b,1"]]
    expected = {name: Decimal(value) for name, value in csv.reader(lines[1:], delimiter=separator)}
    assert values("\n".join(lines), separator=separator) == expected
    uneven = "\n".join([*lines, "c", f"d{separator}4{separator}5"])
    assert "Line 6: there are 3 cells" in refusal(uneven, separator=separator)["detail"]
