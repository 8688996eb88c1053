"""What is to be done and when, and what money is worth."""

from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Self

from lcm_core.errors import InputError, check_number
from lcm_core.inspection import Method, Repair

MAX_ACTIONS = 200


@dataclass(frozen=True)
class Inspection:
    """One inspection, at a time counted from the start of service."""

    time: float
    method: Method

    def __post_init__(self) -> None:
        object.__setattr__(self, "time", check_number("time", self.time, at_least=0))


@dataclass(frozen=True)
class Plan:
    """Actions, which it keeps in order of time, and the rule for repairing what they find."""

    actions: Sequence[Inspection] = ()
    _: KW_ONLY
    repair: Repair = Repair()

    def __post_init__(self) -> None:
        actions = tuple(sorted(self.actions, key=lambda action: action.time))
        if len(actions) > MAX_ACTIONS:
            raise InputError(f"The plan has {len(actions)} actions; the limit is {MAX_ACTIONS}.")
        object.__setattr__(self, "actions", actions)

    @classmethod
    def at(cls, times: Iterable[float], method: Method, *, repair: Repair = Repair()) -> Self:
        """Inspections by one method at these times."""
        return cls([Inspection(time, method) for time in times], repair=repair)

    @property
    def times(self) -> tuple[float, ...]:
        return tuple(action.time for action in self.actions)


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
