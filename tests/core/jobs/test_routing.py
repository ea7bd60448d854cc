"""Which queue a request goes to."""

from itertools import pairwise

from core.answers.kinds import RANKING
from core.counting.methods import elimination
from core.jobs.broker import LONG, SHORT
from core.jobs.routing import queue_for
from core.model.budget import Budget
from core.model.limits import DEFAULT_LIMITS
from tests.cases import names


def test_the_api_plans_an_elimination_only_if_that_takes_a_moment(monkeypatch):
    planned, schedule = [], elimination.schedule
    monkeypatch.setattr(elimination, "schedule", lambda size, *more: planned.append(size) or schedule(size, *more))
    chains = ({"levels": [{"minimal": list(map(list, pairwise(names(players))))}]} for players in (50, 190))
    assert [queue_for(RANKING, RANKING.read(body, DEFAULT_LIMITS, Budget()), 3000) for body in chains] == [SHORT, LONG]
    assert planned == [50]
