"""A vote's quotas, from how a form writes them to the weight that each needs."""

import re
from decimal import Decimal
from fractions import Fraction
from itertools import chain
from typing import NamedTuple

from coalrank.shapes import Json
from core.formats.tables.cells import readings
from core.model.numbers import as_decimal
from core.model.quotas import step_of, weight_needed

_AND = re.compile(r" and (?=\S+ of )")


class Quota(NamedTuple):
    """A vote's quota as it was written, and as a number. That is None for a share which cannot be read."""

    written: Decimal | str
    needed: Fraction | None
    total: Fraction

    @property
    def in_words(self) -> str:
        return f"{as_decimal(self.needed or 0):f} of {as_decimal(self.total):f}"

    @property
    def is_majority(self) -> bool:
        return 2 * (self.needed or 0) > self.total


def majorities_in(quota: str) -> list[tuple[str, str | None]]:
    """Split a quota such as `65% of Population and 55% of members` into shares, each with any column that it names."""
    parts = (part.partition(" of ") for part in _AND.split(quota))
    return [(share.strip(), column.strip() or None) for share, _, column in parts]


def read_quota(text: str, mark: str) -> Decimal | str:
    """Read a number with this decimal mark, or a percentage. A share in words is left for the request's schema."""
    if not (found := readings(text)):
        return text.replace(",", ".").casefold()
    if "%" in text:
        return f"{min(found.values()):f}%"
    return found[mark] if mark in found else min(found.values())


def quotas_by_level(levels: list[Json]) -> list[list[Quota]]:
    """Work out the quotas of a request's levels. Each column of weights is added up once, however many it has."""
    votes = [level.get("all", [level]) for level in levels]
    columns = {id(vote["weights"]): vote["weights"] for vote in chain(*votes)}
    amounts = {key: list(map(Fraction, column.values())) for key, column in columns.items()}
    scales = {key: (sum(column, Fraction()), step_of(column)) for key, column in amounts.items()}

    def quota_of(vote: Json) -> Quota:
        written, (total, step) = vote["quota"], scales[id(vote["weights"])]
        needed = weight_needed(written, total, step) if isinstance(written, str) else Fraction(written)
        return Quota(written, needed, total)

    return [list(map(quota_of, level)) for level in votes]
