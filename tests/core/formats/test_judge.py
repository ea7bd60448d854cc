"""Each of the judge's checks, with a reading that passes it and one that fails."""

from itertools import combinations

import pytest

from core.formats import judge
from core.formats.reading import Ranked
from core.model.flat import NamedSets
from tests.files import read, refusal


def listed(rows, values=None, name="score", role="number", joiner=""):
    sets = NamedSets.of([row.split("+") for row in rows])
    return Ranked(sets.names, sets, values or [str(row + 0.5) for row in range(len(rows))], name, role, joiner=joiner)


GOOD = ["a+b", "a+c", "b+c", "a"]
TRIOS = ["a+b+c", "b+c+d", "a+c+d"]
EXAMPLES = {
    judge.sentences: (Ranked(["Party of the Regions"]), listed(["the loss rose after the first epoch"])),
    judge.measures: (listed(["1+2", "2+3"]), listed(["0.25+2031-05-11"])),
    judge.fragments: (listed(["Greens (EFA)+a"]), listed(["RR (+a"])),
    judge.glossed_coalitions: (listed(["soil (clay, sand)+a"]), listed(["a+b", "All (a, b)"])),
    judge.glossed_twins: (listed(["Li (4)+a", "Li (7)+a"]), listed(["text (768)", "text+a"])),
    judge.operators: (listed(["Trinidad and Tobago+OR"]), listed(["LEFT,OR,motor", "TOP,AND,LEFT"])),
    judge.small_words: (listed(["Trinidad and Tobago+a"]), listed(["with+a", "with+b"])),
    judge.amounts_among_names: (listed(["101+102+a", "102+103+104"]), listed(["C+11014+L+903", "C+9389+L+4829"])),
    judge.tallies_as_voters: (Ranked(["Harbour", "Upland"]), Ranked(["Harbour", "Valid votes"])),
    judge.same_coalition: (listed(["a+b", "a"]), listed(["a+b", "b+a"])),
    judge.surnames_first: (
        listed(["Ash+Ann", "Birch+Bo"], joiner=",")._replace(names_heading="pair"),
        listed(["Ash+Ann", "Birch+Bo"], joiner=",")._replace(names_heading="Name"),
    ),
    judge.one_player: (listed(GOOD), listed(["5on5", "5on5"])),
    judge.nothing_recurs: (listed(["a", "b", "a+b"]), listed(["a", "b", "c+d"])),
    judge.no_coalitions: (listed(GOOD), listed(["early", "late", "early"])),
    judge.voters_are_coalitions: (Ranked(["CDU-CSU", "SPD", "FDP"]), Ranked(["a-b", "b-c", "a-c"])),
    judge.unsplit_names: (listed(["Lee, Kim+Kim, Bo"]), listed(["a - b+b - c", "a - c"])),
    judge.value_is_no_measure: (listed(GOOD), listed(GOOD, name="lineId", role="id")),
    judge.value_is_size: (listed(GOOD, ["4", "4", "4", "2"]), listed(GOOD, ["2", "2", "2", "1"], "n_features")),
    judge.split_names: (listed([*TRIOS, "a+b+c+d"], joiner="-"), listed([*TRIOS, "a+Kerr+Lund+d"], joiner="-")),
}


@pytest.mark.parametrize("check", judge.CHECKS, ids=lambda check: check.__name__)
def test_a_check_passes_the_one_and_fails_the_other(check):
    plausible, implausible = EXAMPLES[check]
    assert check(plausible) is None and check(implausible).why


SIZES = "subset,n_features\na,1\nb,1\na+b,2\na+b+c,3"


def test_an_implausible_reading_is_refused_with_what_each_column_looks_like():
    problem = refusal(SIZES)
    assert "is the size of the coalition" in problem["detail"] and "choices" not in problem
    assert '"subset" holds lists of names' in problem["detail"]


def test_a_user_who_names_the_column_is_obeyed_and_warned():
    assert 'Check this reading: "n_features" is the size of the coalition.' in read(SIZES, value="n_features").warnings


def test_a_choice_says_whom_it_would_rank_and_an_exposure_comes_last():
    choices = refusal("lineup,minutes,rating\na+b,30,1.5\nb+c,20,2.5\na+c,25,0.5")["choices"]
    assert [(choice["fields"], choice["players"]) for choice in choices] == [
        ({"value": "rating"}, ["a", "b", "c"]),
        ({"value": "minutes"}, ["a", "b", "c"]),
    ]


def test_a_fault_in_one_column_does_not_hand_the_ranking_to_another():
    assert refusal("set,auc,f1\na,0.5,0.1\nb,oops,0.2\na+b,0.7,0.3\nc,0.1,0.4")["choices"]


def test_a_name_with_an_arrow_does_not_make_line_ups_into_paths():
    rows = (f"{' - '.join(trio)},{value}" for value, trio in enumerate(combinations(["a", "b", "x>y", "c", "d"], 3)))
    assert read("\n".join(["lineup,net", *rows]), value="net").fields["members"] == "names"


@pytest.mark.parametrize(("odd_ones", "is_flawed"), [(1, False), (2, False), (3, True)])
@pytest.mark.parametrize(
    ("check", "odd"), [(judge.measures, "0.2{}"), (judge.sentences, "the loss rose after epoch number {}")]
)
def test_odd_names_are_a_flaw_only_if_most_are_odd(check, odd, odd_ones, is_flawed):
    players = [odd.format(number) if number < odd_ones else f"Party {number}" for number in range(4)]
    assert (check(Ranked(players)) is not None) == is_flawed
