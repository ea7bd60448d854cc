"""Which queue a request goes to."""

from itertools import pairwise

from core.counting.methods import elimination
from core.jobs.broker import LONG, SHORT
from core.jobs.routing import route
from core.schemas import read_request
from tests.cases import names


def test_the_api_plans_an_elimination_only_if_that_takes_a_moment(monkeypatch):
    planned, schedule = [], elimination.schedule
    monkeypatch.setattr(elimination, "schedule", lambda size, *more: planned.append(size) or schedule(size, *more))
    chains = ({"levels": [{"minimal": list(map(list, pairwise(names(players))))}]} for players in (50, 190))
    assert [route(read_request("ranking", body), 3000)[0] for body in chains] == [SHORT, LONG]
    assert planned == [50]
