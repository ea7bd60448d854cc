"""`core.schemas.Question` as it was released: a question and its preparation in one object."""

from dataclasses import dataclass, field, fields
from decimal import Decimal
from typing import Self

from core import question
from core.certainty.bounds import Bounds
from core.costs import check_result_size
from core.model.budget import Budget
from core.model.coalitions import Coalition
from core.model.counts import Worths
from core.model.limits import Limits, Watch, unwatched
from core.model.rankings import ListedRanking, Ranking
from core.preparation import Prepared, prepare
from core.schemas.checks import Accepted


@dataclass(frozen=True, eq=False)
class Question(question.Question):
    """Its `ranking` is given as it was written, and is read prepared. `given` is the written one."""

    _prepared: list[Prepared] = field(default_factory=list, init=False, repr=False)

    @classmethod
    def of(cls, accepted: Accepted) -> Self:
        """With whatever has been prepared already."""
        released = cls(**vars(accepted.question))
        released._prepared.extend(filter(None, [accepted.prepared]))
        return released

    @property  # type: ignore[misc]
    def ranking(self) -> Ranking:
        return self.prepare(unwatched)

    @ranking.setter
    def ranking(self, written: Ranking) -> None:
        vars(self)["ranking"] = written

    @property  # type: ignore[misc]
    def warnings(self) -> list[str]:
        return self.asked.warnings + [warning for done in self._prepared for warning in done.warnings]

    @warnings.setter
    def warnings(self, of_reading: list[str]) -> None:
        vars(self)["warnings"] = of_reading

    @property
    def asked(self) -> question.Question:
        """The plain question."""
        return question.Question(**{part.name: vars(self)[part.name] for part in fields(question.Question)})

    def prepared(self, watch: Watch = unwatched) -> Prepared:
        """The preparation, which is made once."""
        if not self._prepared:
            self._prepared.append(prepare(self.asked, watch))
        return self._prepared[0]

    def prepare(self, watch: Watch) -> Ranking:
        return self.prepared(watch).ranking

    @property
    def given(self) -> Ranking:
        return self.asked.ranking

    @property
    def is_small(self) -> bool:
        """Whether preparing it takes no more than a moment."""
        return Budget().attempt(self.prepared) is not None

    @property
    def lifted(self) -> set[Coalition]:
        return set(self.prepared().lifted)

    @property
    def bounds(self) -> Bounds:
        assert isinstance(self.given, ListedRanking)
        return Bounds.of(self.given, self.values)

    def listed_class(self, number: int) -> int | None:
        return self.prepared().listed_class(number)

    def value_of(self, number: int | None) -> Decimal | None:
        return self.prepared().value_of(number)

    def worths(self, classes: int) -> Worths:
        return self.prepared().worths(classes)

    def check_scores(self, classes: int, limits: Limits) -> None:
        check_result_size(self.asked, classes, limits)
