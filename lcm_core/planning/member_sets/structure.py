"""Member sets, and the structure whose scheduled stops they share."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

from numpy.typing import ArrayLike

from lcm_core._arrays import Array
from lcm_core.damage import MarkovCrack
from lcm_core.errors import InputError, check_count, check_number, unknown_name
from lcm_core.inspection import Method, Pod
from lcm_core.planning.member_sets._operators import Operators

_SET_COSTS = ("repair_cost", "failed_repair_cost", "catastrophe_cost")
SCALABLE = (
    "life",
    "inspection_cost",
    "detection",
    "defects",
    *_SET_COSTS,
    "catastrophe_probability",
    "stop_cost",
    "accident_cost",
)
_MOST_CYCLES = 20_000


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Say which set an error is about."""
    try:
        yield
    except InputError as error:
        raise InputError(f"Member set {name!r}: {error}", field=error.field) from None


@dataclass(frozen=True, kw_only=True)
class MemberSet(MarkovCrack):
    """Independent members with the same fatigue properties, all inspected alike.

    Every crack that is found is repaired. A failed member does not return to service.
    """

    name: str
    members: int
    methods: Sequence[Method]
    """What may be used at a stop. Each `cost` is per standing member."""
    always_inspect: bool = False
    """Whether a planner must inspect this set at every stop."""
    repair: str = "replacement"
    """A "replacement" is a new member, initial cracks included; a "perfect" one never fails."""
    repair_cost: float = 0.0
    """Per crack found (C_RD)."""
    failed_repair_cost: float = 0.0
    """Per failure that is not a catastrophe (C_RF)."""
    catastrophe_cost: float = 0.0
    catastrophe_probability: float = 0.0
    """That a member's failure becomes a catastrophe (P_FC)."""
    target: float | None = None
    """The largest failure probability of a member in one interval between stops."""

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name.strip():
            raise InputError(f"name is {self.name!r}; a member set needs a name.", field="name")
        with naming(self.name):
            super().__post_init__()
            check_count("members", self.members, at_least=1)
            for cost in _SET_COSTS:
                check_number(cost, getattr(self, cost), at_least=0)
            check_number(
                "catastrophe_probability", self.catastrophe_probability, at_least=0, at_most=1
            )
            if self.target is not None:
                check_number("target", self.target, above=0, at_most=1)
            if self.repair not in ("replacement", "perfect"):
                advice = "it must be 'replacement' or 'perfect'"
                raise InputError(f"repair is {self.repair!r}; {advice}.", field="repair")
            methods = tuple(self.methods) if isinstance(self.methods, Sequence) else ()
            if not methods or any(not isinstance(m, Method) or m.duration for m in methods):
                advice = "methods must be a list of one or more Method, and no Monitor."
                raise InputError(advice, field="methods")
            _check_distinct("methods", [method.name for method in methods])
            object.__setattr__(self, "methods", methods)


@dataclass(frozen=True, kw_only=True)
class Structure:
    """Member sets that can be inspected only while the whole structure is stopped."""

    sets: Sequence[MemberSet]
    service_life: float
    """In years. Costs and failures count up to it; there is no stop at it, nor at year 0."""
    stop_cost: float = 0.0
    """Per scheduled stop, however many sets are inspected (C_SSD)."""
    accident_cost: float = 0.0
    """The unscheduled stop after a failure that is not a catastrophe (C_ASD)."""
    intervals: Sequence[float] = (1, 2, 4)
    """The years that the cost-based planners may leave between stops."""
    steps_per_year: int = 6
    """Duty cycles a year. The service life and the intervals are whole numbers of them."""
    discount_rate: float = 0.0

    def __post_init__(self) -> None:
        sets = tuple(self.sets) if isinstance(self.sets, Sequence) else ()
        if not sets or not all(isinstance(each, MemberSet) for each in sets):
            raise InputError("sets must be a list of one or more MemberSet.", field="sets")
        _check_distinct("sets", [each.name for each in sets])
        steps = check_count("steps_per_year", self.steps_per_year, at_least=1)
        check_number("stop_cost", self.stop_cost, at_least=0)
        check_number("accident_cost", self.accident_cost, at_least=0)
        check_number("discount_rate", self.discount_rate, at_least=0, at_most=1)
        if not isinstance(self.intervals, Sequence) or not self.intervals:
            advice = "it must list one or more numbers of years"
            raise InputError(f"intervals is {self.intervals!r}; {advice}.", field="intervals")
        for name, value in (
            ("sets", sets),
            ("steps_per_year", steps),
            ("intervals", tuple(self.intervals)),
        ):
            object.__setattr__(self, name, value)
        _ = self._end, self._gaps
        for each in sets:
            with naming(each.name):
                each.chain(steps)

    def scaled(self, **factors: float) -> Self:
        """This structure with some inputs multiplied, in every set.

        `life` is both mean lives, `inspection_cost` every method's cost, and `defects` the
        probability of each initial crack. `detection` raises the probability of a miss to its
        power, which multiplies an exponential POD's rate. `target`, `catastrophe_probability` and
        the costs go by their own names. Probabilities stop at 1.
        """
        by = dict.fromkeys((*SCALABLE, "target"), 1.0)
        for name, factor in factors.items():
            if name not in by:
                raise unknown_name("input to scale", name, by)
            by[name] = check_number(name, factor, above=0)
        return replace(
            self,
            sets=[_scaled(each, by) for each in self.sets],
            stop_cost=self.stop_cost * by["stop_cost"],
            accident_cost=self.accident_cost * by["accident_cost"],
        )

    def _cycles(self, name: str, years: float) -> int:
        longest = _MOST_CYCLES / self.steps_per_year
        cycles = check_number(name, years, above=0, at_most=longest) * self.steps_per_year
        if cycles < 0.5 or abs(cycles - round(cycles)) > 1e-3:
            raise InputError(
                f"{name} has {years:g} years; it must be a whole number of duty cycles of "
                f"1/{self.steps_per_year} year.",
                field=name,
            )
        return round(cycles)

    @cached_property
    def _end(self) -> int:
        return self._cycles("service_life", self.service_life)

    @cached_property
    def _gaps(self) -> list[int]:
        """The intervals in duty cycles, longest first."""
        return sorted({self._cycles("intervals", gap) for gap in self.intervals}, reverse=True)

    @cached_property
    def _operators(self) -> list[Operators]:
        return [Operators(each, self) for each in self.sets]

    def _worth(self, cycles: Any) -> Any:
        """The discount factor after so many duty cycles."""
        return (1.0 + self.discount_rate) ** (-cycles / self.steps_per_year)

    def _stop_price(self, cycle: int) -> float:
        return self.stop_cost * self._worth(cycle) if cycle else 0.0

    def _moves(self, cycle: int) -> list[int]:
        """The intervals that can follow, with the last one cut at the service life."""
        return sorted({min(gap, self._end - cycle) for gap in self._gaps}, reverse=True)

    @cached_property
    def _lattice(self) -> list[int]:
        """Every duty cycle at which an interval can start."""
        starts = {0}
        for cycle in range(self._end):
            if cycle in starts:
                starts.update(cycle + gap for gap in self._moves(cycle))
        return sorted(starts - {self._end})


@dataclass(frozen=True)
class _RepeatedPod(Pod):
    pod: Pod
    looks: float

    def __call__(self, size: ArrayLike) -> Array:
        return 1 - self.miss(size)

    def miss(self, size: ArrayLike) -> Array:
        return self.pod.miss(size) ** self.looks


def _scaled(each: MemberSet, by: dict[str, float]) -> MemberSet:
    cracks = {size: p * by["defects"] for size, p in dict(each.initial_cracks).items() if size}
    cracked = sum(cracks.values())
    cracks = {size: p / max(cracked, 1) for size, p in cracks.items()} | {0.0: max(1 - cracked, 0)}
    costs: dict[str, Any] = {name: getattr(each, name) * by[name] for name in _SET_COSTS}
    return replace(
        each,
        initiation_mean=each.initiation_mean * by["life"],
        propagation_mean=each.propagation_mean * by["life"],
        initial_cracks=cracks,
        methods=[
            replace(
                method,
                cost=method.cost * by["inspection_cost"],
                pod=_RepeatedPod(method.pod, by["detection"])
                if by["detection"] != 1
                else method.pod,
            )
            for method in each.methods
        ],
        catastrophe_probability=min(
            each.catastrophe_probability * by["catastrophe_probability"], 1
        ),
        target=None if each.target is None else min(each.target * by["target"], 1),
        **costs,
    )


def _check_distinct(field: str, names: Sequence[str]) -> None:
    for place, name in enumerate(names):
        if name in names[:place]:
            raise InputError(f"Two {field} are named {name!r}; each needs its own.", field=field)
