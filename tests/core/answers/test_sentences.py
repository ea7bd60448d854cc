"""Every sentence of a report is checked against every coalition, on random requests that mix all the options."""

import random
import re
from collections import Counter

import pytest

from coalrank.kinds import VIEWS
from core.answers import answer
from tests.cases import names
from tests.drawn import answered, options_of
from tests.sentences import answers, premises, reasons, rules
from tests.sentences.reading import names_in
from tests.sentences.world import World

REQUESTS = {"ranking": 1000, "comparison": 400}
# With errors, an open list's values may be moved first. `test_claims` checks that order.
MOVED = "For the order, "
# Too rare to be drawn: only without p1 does every coalition have a worth.
NO_BEFORE = {
    "players": ["p0", "p1"],
    "values": [{"coalition": ["p0"], "value": 1}],
    "solutions": ["shapley"],
    "absent": ["p1"],
    "before": True,
}


def check_report(kind, body, result):
    world, report = World(body), VIEWS[kind].report(result)
    for sentence in (*report.headline, *report.notes):
        answers.said.check(sentence, world, result)
    for premise in report.premises:
        premises.assumed.check(premise["text"], world, premise["field"], premise["value"])
    premises.check_complete(world, result)
    for number, level in enumerate(report.minimal):
        for sentence in level.sentences:
            rules.on_rule.check(sentence, world)
        rules.check_table(level, number, world)
    (check_rows if kind == "ranking" else check_verdicts)(world, result, report)


def check_rows(world, result, report):
    for outcome in result["solutions"].values():
        for step in outcome.get("reasons", ()):
            reasons.check_reason(step["text"], world, step["better"], step["worse"])
        assert all(len(group) > 1 for group in outcome.get("interchangeable", ()))
    check_scores(world, report)
    for row in report.standings.rows:
        if tie := re.fullmatch(r"Ties with (\w+): (.*)\.", row.reason):
            reasons.check_tie(tie[2], world, report.standings.explained, (row.player, tie[1]))
        if row.reason == "Never changes the outcome.":
            assert all(world.level[s | {row.player}] == world.level[s] for s in world.sets)
        if row.weight is not None:
            assert row.weight == world.weight([row.player], -1)


def check_scores(world, report):
    """A cell is what its legend says: an entry for each class, or a row for each size and a column for each class."""
    for column in report.columns:
        if column.heading not in ("Lex-cel score", "Dual lex-cel score", "L(1) score"):
            continue
        for row, cell in zip(report.standings.rows, column.cells, strict=True):
            by_class = world.reference.table[row.player]
            rows = zip(*by_class, strict=True) if "row r and column k" in column.legend[0] else [map(sum, by_class)]
            assert cell in ("", f"({'; '.join(', '.join(map(str, counts)) for counts in rows)})")


def check_verdicts(world, result, report):
    for (solution, verdict), row in zip(result["solutions"].items(), report.rows, strict=True):
        why = row[-1] if "Why" in report.headings else ""
        if tie := re.fullmatch(r"(\w+) ties with (\w+): (.*)\.", why):
            reasons.check_tie(tie[3], world, solution, (tie[1], tie[2]))
        elif "text" in verdict:
            reasons.check_reason(why, world, verdict["better"], verdict["worse"])
        elif why:
            answers.why.check(why, world, solution, verdict)


def test_every_sentence_is_true(monkeypatch):
    used = Counter()
    for kind, count in REQUESTS.items():
        for seed in range(count):
            # Every other request is counted as a large one would be.
            monkeypatch.setattr("core.counting.read.tabulated.MOST_PLAYERS", 10 if seed % 2 else 0)
            body, result = answered(random.Random(seed), kind)
            if any(warning.startswith(MOVED) for warning in result["warnings"]):
                continue
            used.update(body.keys())
            try:
                check_report(kind, body, result)
            except AssertionError as error:
                error.add_note(f"The {kind} was {body}")
                raise
    assert {name for name in options_of("comparison") if used[name] < 20} == set()
    check_report("ranking", NO_BEFORE, answer("ranking", NO_BEFORE))
    for patterns in (answers.said, answers.why, premises.assumed, reasons.reason, reasons.noun, rules.on_rule):
        assert not patterns.unused()


HOUSE = {"players": names(4), "levels": [{"weights": {"p0": 45, "p1": 30, "p2": 20, "p3": 5}, "quota": "majority"}]}


@pytest.mark.parametrize(
    ("changes", "false", "true"),
    [
        (
            {"present": ["p2"]},
            "p0 has a majority alone, and p1 does not.",
            "p0 has a majority with just p2, and p1 does not.",
        ),
        (
            {"apart": [["p0", "p2"]]},
            "p1 is in 5 of the majorities, and p2 in 3.",
            "p1 is in 5 of the sets that contain an allowed majority, and p2 in 3.",
        ),
    ],
)
def test_the_checks_tell_a_false_reason_from_a_true_one(changes, false, true):
    world = World(HOUSE | changes)
    better, *_, worse = names_in(true)
    reasons.check_reason(true, world, better, worse)
    with pytest.raises(AssertionError):
        reasons.check_reason(false, world, better, worse)
