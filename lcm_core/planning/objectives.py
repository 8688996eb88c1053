"""What an optimiser aims at or holds within a limit: any function of an `Outcome`."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from functools import wraps

from lcm_core.errors import InputError, check_number
from lcm_core.planning.outcome import Outcome
from lcm_core.probability import Estimate

Objective = Callable[[Outcome], Estimate | float]
"""Any function of an `Outcome`. It is minimised, unless it is `maximised`."""


def maximised(objective: Objective) -> Objective:
    """The same objective, marked as one of which more is better."""

    @wraps(objective)
    def marked(outcome: Outcome) -> Estimate | float:
        return objective(outcome)

    vars(marked)["maximised"] = True
    return marked


def is_maximised(objective: Objective) -> bool:
    return getattr(objective, "maximised", False)


def loss(objective: Objective, outcome: Outcome) -> float:
    """The objective's value, with the sign that makes less better."""
    return (-1 if is_maximised(objective) else 1) * float(objective(outcome))


def expected_cost(outcome: Outcome) -> Estimate:
    """The discounted cost of inspections, monitoring, repairs and failure."""
    return outcome.expected_cost


def scheduled_cost(outcome: Outcome) -> Estimate:
    """The discounted cost of carrying out every inspection and monitoring of the plan."""
    return outcome.scheduled_cost


def failure_probability(outcome: Outcome) -> Estimate:
    """The probability of failure within the service life."""
    return outcome.failure_probability


@maximised
def reliability_index(outcome: Outcome) -> Estimate:
    """−Φ⁻¹ of the probability of failure within the service life. It is maximised."""
    return outcome.reliability_index


def annual_failure_probability(outcome: Outcome) -> Estimate:
    """The highest probability of failure in any one year."""
    return outcome.annual_failure_probability


def detection_delay(outcome: Outcome) -> Estimate:
    """The expected time from the onset of damage until it is found."""
    return outcome.detection_delay


@maximised
def expected_life(outcome: Outcome) -> Estimate:
    """The expected life with repairs, up to the end of the service life. It is maximised."""
    return outcome.expected_life


@dataclass(frozen=True)
class Limit:
    """A constraint, such as `Limit(failure_probability, at_most=1e-3)`."""

    quantity: Objective
    _: KW_ONLY
    at_most: float | None = None
    at_least: float | None = None

    def __post_init__(self) -> None:
        if (self.at_most is None) == (self.at_least is None):
            raise InputError("A limit needs either at_most or at_least.")
        check_number("limit", self._bound)

    @property
    def _bound(self) -> float:
        return self.at_least or 0.0 if self.at_most is None else self.at_most

    def excess(self, outcome: Outcome) -> float:
        """By how much the outcome misses the limit, relative to it; 0 if it is met."""
        beyond = float(self.quantity(outcome)) - self._bound
        relative = (-beyond if self.at_most is None else beyond) / (abs(self._bound) or 1.0)
        return 0.0 if relative <= 1e-12 else relative

    def describe_miss(self, outcome: Outcome) -> str:
        name = getattr(self.quantity, "__name__", "limited quantity").replace("_", " ")
        side = "at least" if self.at_most is None else "at most"
        value = float(self.quantity(outcome))
        return (
            f"the {name} must be {side} {self._bound:.4g}, and the nearest plan has {value:.4g}, "
            f"which misses by {abs(value - self._bound):.3g}"
        )
