"""A group of components that can fail from one cause, as independent failures of its parts."""

import math
import operator
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, Decimal, localcontext
from itertools import accumulate, combinations

from core.failures.evaluation import Evaluation, rounded
from core.failures.terms import ARITHMETIC, Fault, Term, require

ONE = Decimal(1)
# Published factors have few digits, and so miss a sum of 1 by this much.
SLACK_OF_A_SUM = Decimal("0.001")
LONGEST_LIST_IN_A_NAME = 700

Factors = dict[int, Decimal]
"""By level: the number of members that fail together."""


def _by_beta(factors: Factors, members: int) -> Factors:
    [beta] = factors.values()
    return {1: 1 - beta, members: beta}


def _by_greek_letters(factors: Factors, members: int) -> Factors:
    """Each factor is the chance that a failure of at least one member fewer takes in a further one."""
    reaching = accumulate(factors.values(), operator.mul, initial=ONE)
    shares = {size: reached * (1 - factors.get(size + 1, 0)) for size, reached in enumerate(reaching, 1)}
    return _for_each_set(shares, members)


def _by_alpha(factors: Factors, members: int) -> Factors:
    """Each factor is the share of all failure events that take in so many members. Tests are not staggered."""
    failed = sum(size * alpha for size, alpha in factors.items())
    require(failed > 0, "factors that are all 0")
    return _for_each_set({size: size * alpha / failed for size, alpha in factors.items()}, members)


def _by_phi(factors: Factors, members: int) -> Factors:
    total = sum(factors.values(), Decimal())
    require(abs(total - 1) <= SLACK_OF_A_SUM, f"factors that add up to {total}, and not to 1")
    return factors


def _for_each_set(shares: Factors, members: int) -> Factors:
    """Spread the share of each size over the sets of that size which hold a given member."""
    sets = accumulate(range(1, len(shares)), lambda ways, others: ways * (members - others) / others, initial=ONE)
    return {size: share / ways for (size, share), ways in zip(shares.items(), sets, strict=True)}


# For each model: the level of its first factor, and how its factors become the share of one set of each size.
MODELS: dict[str, tuple[int, Callable[[Factors, int], Factors]]] = {
    "beta-factor": (2, _by_beta),
    "MGL": (2, _by_greek_letters),
    "alpha-factor": (1, _by_alpha),
    "phi-factor": (1, _by_phi),
}


@dataclass(eq=False)
class Group:
    """A common-cause group, as it is defined."""

    name: str
    definition: Term
    members: dict[str, str]
    """From each member's name as a player to its name within the group."""

    def shares(self, evaluation: Evaluation) -> Factors:
        """Find the chance of one set's joint failure, as a share of a member's chance, for each size that can fail.

        A member's own failure is always there. Raises a `Fault` if the factors do not fit the group.
        """
        model = self.definition.attributes.get("model", "")
        require(model in MODELS, f"a model that is none of {', '.join(MODELS)}")
        require(len(self.members) > 1, "fewer than two members")
        first_level, as_shares = MODELS[model]
        factors = {level: evaluation.chance(term) for level, term in self._factors(model, first_level).items()}
        with localcontext(ARITHMETIC, Emin=MIN_EMIN, Emax=MAX_EMAX):
            shares = as_shares(factors, len(self.members))
        return {size: share for size, share in shares.items() if share or size == 1}

    def chance(self, share: Decimal, evaluation: Evaluation) -> Decimal:
        """Take a share of the chance that one member fails, from whatever cause."""
        distributions = self._within("distribution")
        require(len(distributions) == 1, f"{len(distributions)} distributions where one should be")
        return rounded(ARITHMETIC.multiply(share, evaluation.chance(distributions[0])))

    def count_failures(self, sizes: Collection[int], used: int, enough: int) -> int:
        """Count the joint failures that take in one of so many members, but not much further than `enough`."""
        count, members = 0, len(self.members)
        for size in sorted(set(sizes) - {1}):
            if count <= enough:
                count += math.comb(members, size) - math.comb(members - used, size)
        return count

    def failures(self, sizes: Collection[int], used: Collection[str]) -> Iterator[tuple[str, list[str]]]:
        """Name each joint failure that takes in one of the members that are used, and list its members."""
        place = {member: number for number, member in enumerate(self.members)}
        used_first = sorted(self.members, key=lambda member: member not in used)
        for size in sorted(set(sizes) - {1}):
            for number, first in enumerate(used_first[: len(used)], 1):
                for others in combinations(used_first[number:], size - 1):
                    members = sorted([first, *others], key=place.__getitem__)
                    yield self._name_of(members), members

    def _name_of(self, members: list[str]) -> str:
        listed = " ".join(map(self.members.__getitem__, members))
        if len(listed) > LONGEST_LIST_IN_A_NAME:
            too_long = f"a joint failure whose members' names pass the limit of {LONGEST_LIST_IN_A_NAME} characters"
            require(len(members) == len(self.members), too_long)
            listed = f"all {len(members)}"
        return f"{self.name}[{listed}]"

    def _within(self, tag: str) -> list[Term]:
        return [part for part in self.definition.parts if part.tag == tag]

    def _factors(self, model: str, first_level: int) -> dict[int, Term]:
        """Sort the factors by level. One without a level follows the one before. The highest levels may be left out."""
        written = [*self._within("factor"), *(part for outer in self._within("factors") for part in outer.parts)]
        require(bool(written), "no factors")
        require(model != "beta-factor" or len(written) == 1, f"{len(written)} factors, and the beta factor is one")
        factors: dict[int, Term] = {}
        level = first_level - 1
        for term in written:
            level = self._level_of(term, level + 1, first_level)
            if factors.setdefault(level, term) is not term:
                raise Fault(f"has two factors for level {level}", term.place)
        missing = set(range(first_level, max(factors))) - factors.keys()
        require(model == "beta-factor" or not missing, f"no factor for level {min(missing, default=0)}")
        return dict(sorted(factors.items()))

    def _level_of(self, factor: Term, usual: int, lowest: int) -> int:
        text, highest = factor.attributes.get("level", str(usual)), len(self.members)
        if factor.tag != "factor":
            raise Fault(f"has <{factor.tag[:80]}> among its factors", factor.place)
        if not (text.isdecimal() and len(text) < 10 and lowest <= int(text) <= highest):
            problem = f"has a factor for level {text[:20]}, and its model and members allow {lowest} to {highest}"
            raise Fault(problem, factor.place)
        return int(text)
