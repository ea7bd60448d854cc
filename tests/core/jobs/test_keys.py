"""Rotating keys, on real databases."""

import pytest

from core.jobs.keys import create_key, owner_of, revoke_key, rotate_key
from core.settings import SetupError
from harness.client import until


def test_a_later_grace_can_shorten_an_earlier_one_and_never_lengthens_it(database):
    first, other = create_key(database, "ann"), create_key(database, "bo")
    owner = owner_of(database, first)
    rotate_key(database, "bo", 3600)
    second = rotate_key(database, "ann", 3600)
    assert owner_of(database, first) == owner_of(database, second) == owner
    third = rotate_key(database, "ann", 0.2)
    fourth = rotate_key(database, "ann", 3600)
    until(lambda: owner_of(database, second) is None, 30)
    assert [owner_of(database, key) for key in (first, third, fourth)] == [None, owner, owner]
    assert owner_of(database, other) not in (None, owner)


def test_revoking_ends_the_grace_and_cannot_be_undone_by_rotating(database):
    keys = [create_key(database, "ann"), rotate_key(database, "ann", 3600)]
    revoke_key(database, "ann")
    for name, words in (("ann", "is revoked"), ("nobody", "no key named")):
        with pytest.raises(SetupError, match=words):
            rotate_key(database, name, 3600)
    assert [owner_of(database, key) for key in keys] == [None, None]
