"""The times that bound the history."""

from fractions import Fraction

import pytest
from marshmallow import ValidationError

from core.jobs.history import _shown_from
from core.logs import iso_time
from service.schemas import Moment

DAY = 86_400


@pytest.mark.parametrize(
    ("text", "seconds"),
    [
        ("1970-01-01T00:00:00Z", 0),
        ("1970-01-01t01:00:00.000000001 01:00", Fraction(1, 10**9)),
        ("1970-01-01 00:00:00-00:30", 1800),
        ("19700102T000000Z", DAY),
        ("0001-01-01T00:00:00+01:00", -719_162 * DAY - 3600),
        ("0000-01-01T00:00:00Z", -(719_162 + 366) * DAY),
        ("9999-12-31T23:59:59-01:00", 2_932_897 * DAY - 1 + 3600),
        ("1972-06-30T23:59:60.5Z", 912 * DAY - Fraction(1, 10**6)),
    ],
)
def test_all_of_rfc_3339_is_read_exactly(text, seconds):
    assert Moment().deserialize(text) == seconds


@pytest.mark.parametrize("text", ["2031-05-11", "2031-05-11T00:00:00", "2031-05-11T00:00:61Z", "2100-02-29T00:00:00Z"])
def test_what_is_no_time_with_a_zone_is_refused(text):
    with pytest.raises(ValidationError, match="with its zone"):
        Moment().deserialize(text)


def test_a_jobs_own_time_as_a_bound_excludes_it_however_the_float_was_rounded():
    """SQLite's clock goes by way of Julian days, and so is off the millisecond by some microseconds."""
    for millisecond in range(1_900_000_000_000, 1_900_000_005_000):
        stored = ((millisecond + 210_866_760_000_000) / 86_400_000 - 2_440_587.5) * DAY
        shown = int(1000 * Moment().deserialize(iso_time(stored)))
        assert _shown_from(shown) <= stored < _shown_from(shown + 1)
