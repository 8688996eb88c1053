"""What a plan leads to."""

import sys
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lcm_core._arrays import Array
from lcm_core.damage import Histories
from lcm_core.errors import check_number
from lcm_core.planning._parts import Parts, failed
from lcm_core.planning.plans import Costs, Plan
from lcm_core.probability import Estimate
from lcm_core.probability.estimates import ratio


class Branch(NamedTuple):
    """The parts installed at `start`, and the probability that each is never repaired."""

    start: float
    parts: Parts
    mass: Array


@dataclass(frozen=True, eq=False, repr=False)
class Outcome:
    """A plan's probabilities and discounted costs, each with its sampling error."""

    plan: Plan
    histories: Histories
    service_life: float
    costs: Costs
    _branches: list[Branch]
    _totals: Array
    """Per inspection and replicate: the probability that the part stands, and of a repair."""

    def __repr__(self) -> str:
        return (
            f"Outcome(failure_probability={self.failure_probability}, "
            f"expected_repairs={self.expected_repairs}, expected_cost={self.expected_cost})"
        )

    @cached_property
    def failure_probability(self) -> Estimate:
        """The probability of failure by the end of the service life."""
        return self._failure_by(self.service_life)

    def failure_probability_by(self, time: float) -> Estimate:
        """The probability of failure up to a time within the service life."""
        return self._failure_by(check_number("time", time, at_least=0, at_most=self.service_life))

    @cached_property
    def repair_probabilities(self) -> tuple[Estimate, ...]:
        """The probability of a repair at each action of the plan."""
        return tuple(map(self._estimate, self._totals[:, 1]))

    @cached_property
    def expected_repairs(self) -> Estimate:
        return self._estimate(self._totals[:, 1].sum(axis=0))

    @cached_property
    def inspection_cost(self) -> Estimate:
        prices = [action.method.cost for action in self.plan.actions]
        return self._estimate((self._discounts * prices) @ self._totals[:, 0])

    @cached_property
    def repair_cost(self) -> Estimate:
        return self._estimate(self.plan.repair.cost * self._discounts @ self._totals[:, 1])

    @cached_property
    def failure_cost(self) -> Estimate:
        totals = sum(
            self.costs.discount(start - self.histories.now)
            * failed(mass, parts.life, _finite(self.service_life - start), parts.worth_at_failure)
            for start, parts, mass in self._branches
        )
        return self._estimate(np.asarray(totals)) * self.costs.failure

    @cached_property
    def expected_cost(self) -> Estimate:
        """Inspections, repairs and failure together."""
        return self.inspection_cost + self.repair_cost + self.failure_cost

    @cached_property
    def _discounts(self) -> Array:
        return np.array([self.costs.discount(t - self.histories.now) for t in self.plan.times])

    def _failure_by(self, time: float) -> Estimate:
        totals = sum(
            failed(mass, parts.life, _finite(time - start), None)
            for start, parts, mass in self._branches
        )
        estimate = self._estimate(np.asarray(totals))
        return estimate - max(estimate.value - 1, 0)  # rounding can pass 1

    def _estimate(self, totals: Array) -> Estimate:
        return ratio(totals, self.histories.weights._by_replicate)


def _finite(age: float) -> float:
    """An infinite life must not count as ended within an unlimited service life."""
    return min(age, sys.float_info.max)
