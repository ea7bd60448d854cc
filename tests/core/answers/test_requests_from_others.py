"""Requests that start from an earlier job, or that are parts of a batch."""

import json

import pytest

from core.answers.batches import BYTES_IN_A_PIECE, REQUESTS_IN_A_PIECE
from core.answers.inheriting import Input, with_earlier_input
from core.answers.intake import receive
from core.answers.kinds import BATCH, RANKING
from core.model.limits import DEFAULT_LIMITS, Limits, OverLimit, unwatched
from core.model.notes import Note

PAIR = {"notation": "1 > 2", "pair": [1, 2], "label": "old", "webhook": "https://example.org"}


def started_from(earlier, *, is_comparison=False, **fields):
    return with_earlier_input({"from_job": "id", **fields}, lambda job: earlier, is_comparison=is_comparison)


@pytest.mark.parametrize(
    ("method", "is_comparison", "kept"),
    [
        ("difference", True, {"pair": [1, 2], "method": "difference"}),
        ("difference", False, {}),
        ("truth_table", False, {"method": "truth_table"}),
    ],
)
def test_a_job_passes_on_what_suits_the_new_kind(method, is_comparison, kept):
    body = started_from(Input(PAIR | {"method": method}), is_comparison=is_comparison).body
    assert body == {"notation": "1 > 2", **kept}


def test_a_comparison_from_a_ranking_keeps_its_method():
    earlier = Input({"notation": "1 > 2", "method": "truth_table"})
    assert started_from(earlier, is_comparison=True, pair=[2, 1]).body["method"] == "truth_table"


def test_a_note_is_kept_until_a_field_that_it_rests_on_changes():
    notes = [Note("Skipped line 1."), Note("Lower is better.", rests_on=["higher_is_better"])]
    earlier = Input({"values": [], "higher_is_better": False}, notes, "scores.csv")
    assert started_from(earlier, higher_is_better=False)[1:] == (notes, "scores.csv")
    assert started_from(earlier, higher_is_better=True)[1:] == (notes[:1], "scores.csv")
    assert started_from(earlier, values=None, notation="1 > 2")[1:] == ((), None)


@pytest.mark.parametrize(("stored", "given"), [("packed", "values"), ("values", "packed")])
def test_a_new_list_replaces_the_stored_one_in_either_form(stored, given):
    earlier = Input({stored: "old", "decimals": 2}, [Note("Skipped line 1.")], "scores.csv")
    assert started_from(earlier, **{given: "new"}) == ({"decimals": 2, given: "new"}, (), None)


def test_what_the_parts_of_a_file_share_is_stored_once():
    table = "year,party,seats\n" + "".join(f"{year},A,3\n{year},B,{year}\n" for year in range(1, 6))
    form = {"by": ["year"], "quota": ["majority"], "solutions": ["l1"] * 1000}
    reading, batch = receive(BATCH, table.encode(), form, DEFAULT_LIMITS)
    assert json.dumps(reading.body, default=str).count('"l1"') == 1000
    orders = [entry["result"]["solutions"] for entry in BATCH.answer(batch, unwatched)["results"]]
    assert orders == [
        {"l1": {"order": order}} for order in [[["A"], ["B"]]] * 2 + [[["A", "B"]]] + [[["B"], ["A"]]] * 2
    ]


def test_a_file_that_its_quotas_would_multiply_is_refused_before_it_is_stored():
    table = "party,seats\n" + "".join(f"party {number},{number % 7 + 1}\n" for number in range(200))
    form = {"quota": [f"{share}%" for share in range(99, 0, -1)]}
    with pytest.raises(OverLimit, match="Give fewer quotas"):
        receive(RANKING, table.encode(), form, Limits(max_result_bytes=200_000))


def test_parts_that_would_be_too_much_to_store_are_refused():
    table = "year,party,seats\n" + "".join(f"{year},A,3\n{year},B,2\n" for year in range(100))
    form = {"by": ["year"], "quota": [f"{share}%" for share in range(99, 0, -1)]}
    with pytest.raises(OverLimit, match=r"bytes of requests .* COALRANK_MAX_RESULT_BYTES"):
        receive(BATCH, table.encode(), form, Limits(max_result_bytes=100_000))


@pytest.mark.parametrize(
    ("request_bytes", "requests", "in_each_piece"),
    [(1, 2 * REQUESTS_IN_A_PIECE + 1, [REQUESTS_IN_A_PIECE] * 2 + [1]), (BYTES_IN_A_PIECE // 2, 5, [2, 2, 1])],
)
def test_a_batch_is_cut_into_pieces_by_number_and_by_size(request_bytes, requests, in_each_piece):
    batch = BATCH.read({"requests": [{"notation": "1" * request_bytes}] * requests}, DEFAULT_LIMITS)
    assert [len(piece.splitlines()) for piece in BATCH.pieces(batch)] == in_each_piece
