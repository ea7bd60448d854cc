"""What the reader assumes about a file reaches the result as premises."""

import pytest

import coalrank

SEATS = b"party,seats\nHill,45\nVale,30\nFen,?\nCoast,20\n"
RATES = b'toplevel "top";\n"top" or "pump" "valve";\n"pump" lambda=0.001;\n"valve" prob=0.1;\n'


def about(field, source, **fields):
    premises = coalrank.rank(source, **fields).premises
    return [(premise["value"], premise["text"]) for premise in premises if premise["field"] == field]


def test_a_row_that_is_left_out_is_named_with_its_line():
    assert about("skip", SEATS, quota="majority") == [(4, 'Line 4, Fen, is left out (no value under "seats").')]
    assert about("skip", SEATS, quota="majority", skip=[3, 4])[0] == (3, "Line 3, Vale, is left out (as asked).")


def test_many_rows_that_are_left_out_have_one_premise():
    rows = b"".join(b"p%d,%s\n" % (number, b"?" if number < 12 else b"5") for number in range(40))
    [(lines, text)] = about("skip", b"party,seats\n" + rows, quota="majority")
    assert lines[:3] == [2, 3, 4] and text.endswith('are left out (no value under "seats").')


def test_a_quota_is_said_once_and_of_the_rows_that_are_kept():
    assert about("quota", SEATS, quota="majority") == [("majority", "It takes 48 of the 95 votes to win.")]


def test_a_condition_is_a_premise():
    [(value, text)] = about("where", SEATS, quota="majority", where="seats>=30", skip=[4])
    assert value == "seats>=30" and "seats>=30" in text


@pytest.mark.parametrize(("heading", "is_higher"), [(b"accuracy", True), (b"rmse", False)])
def test_the_direction_of_the_values_is_a_premise(heading, is_higher):
    [(value, text)] = about("higher_is_better", b"features,%s\na,1\nb,2\na+b,3\n" % heading)
    assert value is is_higher and ("Higher" if is_higher else "Lower") in text


def test_the_hours_are_a_premise_and_say_so_if_they_had_no_effect():
    [(_, used)] = about("hours", RATES, hours=100, solutions=["birnbaum"])
    [(_, unused)] = about("hours", RATES.replace(b"lambda", b"prob"), hours=100, solutions=["birnbaum"])
    assert "100 hours" in used and "no effect" not in used
    assert "no effect" in unused


def test_each_part_of_a_file_has_its_own_premises_and_only_the_one_that_lacks_a_row_is_marked():
    table = b"year,party,seats\n2027,A,3\n2027,B,3\n2027,C,?\n2031,A,4\n2031,B,4\n"
    first, second = coalrank.rank(table, by="year", quota="majority").json["results"]
    assert [premise["field"] for premise in first["result"]["premises"]].count("skip") == 1
    assert "It takes 5 of the 8 votes to win." in [premise["text"] for premise in second["result"]["premises"]]
    assert (first.get("has_warning"), second.get("has_warning")) == (True, None)


def test_a_warning_stays_beside_the_premise_that_restates_it():
    result = coalrank.rank(SEATS, quota="majority")
    assert 'Skipped line 4: no value under "seats".' in result.warnings
    assert result.json["restated"] == list(range(len(result.warnings)))
    assert "Skipped" not in result.table()
