"""What a release offered stays. `data/released_names.json` has all up to commit 9f6ec71, and only ever grows."""

import inspect
import json
from functools import reduce
from importlib import import_module
from pathlib import Path

import pytest
from click.testing import CliRunner

from core.answers import answer_question
from core.model.limits import DEFAULT_LIMITS, unwatched
from core.model.rankings import ListedRanking, MonotonicRanking
from core.schemas import REQUESTS, Question, read_request
from core.settings import VARIABLES
from core.solutions import SOLUTIONS, lexicographic, numeric
from service.cli import main
from tests.cases import orders

RELEASED = json.loads((Path(__file__).parent / "data" / "released_names.json").read_text())


def test_every_name_is_there_with_its_arguments_in_their_order():
    for path, arguments in RELEASED["names"].items():
        module, _, name = path.partition(":")
        found = reduce(getattr, name.split("."), import_module(module))
        if arguments:
            now = [argument for argument in inspect.signature(found).parameters if argument != "self"]
            assert now[: len(arguments)] == arguments, path


@pytest.mark.parametrize(("command", "flags"), RELEASED["flags"].items())
def test_every_flag_is_there(command, flags):
    text = "".join(CliRunner().invoke(main, [*command.split(), flag]).stdout for flag in ("--help", "--help-all"))
    assert set(flags) <= set(text.replace(",", " ").split())


def test_every_setting_is_there():
    assert set(RELEASED["settings"]) <= set(VARIABLES)


def test_a_questions_ranking_is_read_prepared():
    question = read_request("ranking", {"notation": "1 > 12 > 2", "completion": "monotone"})
    assert isinstance(question.given, ListedRanking) and isinstance(question.ranking, MonotonicRanking)
    assert question.lifted == {(0, 1)} and "lifted" in question.warnings[0]
    assert answer_question(question, DEFAULT_LIMITS, unwatched)["warnings"] == question.warnings


def test_a_schemas_messages_are_plain_text():
    messages = REQUESTS["ranking"].validate({"solutions": ["l1", *["lexcell"] * 50]})["solutions"]
    assert list(messages) == list(range(1, 21))
    assert json.dumps(messages).count("Did you mean") == 20


def test_a_question_can_be_made_by_hand():
    question = Question(["a", "b"], ListedRanking(2, [[(1,)], [(0,)]]), ["lexcel"], [], "auto", False, None, [])
    assert orders(answer_question(question, DEFAULT_LIMITS, unwatched)) == {"lexcel": [["b"], ["a"]]}


def test_the_released_decorators_need_no_traits():
    before = dict(SOLUTIONS)
    try:

        @lexicographic.lexicographic("a source")
        def mine(counts, player):
            return lexicographic.lexcel(counts, player)

        @numeric.numeric("a source")
        def also_mine(contests, player):
            return contests.standing(player)

        ranking = ListedRanking(2, [[(1,)], [(0,)]])
        question = Question(["a", "b"], ranking, ["mine", "also_mine"], [], "auto", False, None, [])
        assert list(orders(answer_question(question, DEFAULT_LIMITS, unwatched)).values()) == [[["b"], ["a"]]] * 2

        # No shortcut may take it for strict, and so put the heavier voter first.
        @lexicographic.lexicographic("a source", more_wins=False)
        def upside_down(counts, player):
            return lexicographic.lexcel(counts, player)

        vote = read_request("ranking", {"levels": [{"weights": {"a": 2, "b": 1}, "quota": 2}]}).ranking
        question = Question(["a", "b"], vote, ["upside_down"], [], "auto", False, None, [])
        assert orders(answer_question(question, DEFAULT_LIMITS, unwatched)) == {"upside_down": [["b"], ["a"]]}
    finally:
        SOLUTIONS.clear()
        SOLUTIONS.update(before)
