"""What is to be done and when, and what money is worth."""

from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from itertools import pairwise
from typing import Self

from lcm_core.errors import InputError, check_number
from lcm_core.inspection import Method, Repair, Strategies

MAX_ACTIONS = 200


@dataclass(frozen=True)
class Inspection:
    """One inspection, or with a `Monitor` one window, at a time from the start of service."""

    time: float
    method: Method

    def __post_init__(self) -> None:
        object.__setattr__(self, "time", check_number("time", self.time, at_least=0))

    @property
    def end(self) -> float:
        return self.time + self.method.duration


@dataclass(frozen=True)
class Plan:
    """Actions, which it keeps in order of time, and the rule for repairing what they find."""

    actions: Sequence[Inspection] = ()
    _: KW_ONLY
    repair: Repair | Strategies = Repair()

    def __post_init__(self) -> None:
        actions = tuple(sorted(self.actions, key=lambda action: (action.time, action.end)))
        if len(actions) > MAX_ACTIONS:
            raise InputError(f"The plan has {len(actions)} actions; the limit is {MAX_ACTIONS}.")
        for first, second in pairwise(actions):
            if second.time < first.end * (1 - 1e-9):
                raise InputError(
                    f"The {second.method.name} at {second.time:g} falls within the "
                    f"{first.method.name} from {first.time:g} to {first.end:g}."
                )
        object.__setattr__(self, "actions", actions)

    @classmethod
    def at(
        cls, times: Iterable[float], method: Method, *, repair: Repair | Strategies = Repair()
    ) -> Self:
        """Inspections by one method at these times."""
        return cls([Inspection(time, method) for time in times], repair=repair)

    @property
    def times(self) -> tuple[float, ...]:
        return tuple(action.time for action in self.actions)

    @property
    def initial_cost(self) -> float:
        """What its monitoring systems cost to acquire."""
        systems: dict[str, float] = {}
        for method in (action.method for action in self.actions):
            systems[method.name] = max(method.initial_cost, systems.get(method.name, 0.0))
        return sum(systems.values())

    def cost(self, costs: "Costs", *, now: float = 0.0) -> float:
        """The cost of carrying out every action, discounted to `now`."""
        prices = (a.method.price * costs.discount(a.time - now) for a in self.actions)
        return self.initial_cost + sum(prices)


@dataclass(frozen=True, kw_only=True)
class Costs:
    """The cost of a failure, and the rate at which every cost is discounted."""

    failure: float = 0.0
    discount_rate: float = 0.0

    def __post_init__(self) -> None:
        check_number("failure", self.failure, at_least=0)
        check_number("discount_rate", self.discount_rate, at_least=0, at_most=1)

    def discount(self, delay: float) -> float:
        """Today's worth of one unit paid after `delay`: (1 + rate)^−delay."""
        return (1 + self.discount_rate) ** -delay
