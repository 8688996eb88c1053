"""What an optimiser can minimise: any function of an `Outcome`."""

from collections.abc import Callable

from lcm_core.planning.outcome import Outcome
from lcm_core.probability import Estimate

Objective = Callable[[Outcome], Estimate | float]


def expected_cost(outcome: Outcome) -> Estimate:
    """The discounted cost of inspections, repairs and failure."""
    return outcome.expected_cost


def failure_probability(outcome: Outcome) -> Estimate:
    """The probability of failure within the service life."""
    return outcome.failure_probability
