"""Pareto fronts: the plans that no other beats on both cost and one more objective."""

import itertools
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from lcm_core._arrays import Array, floats
from lcm_core._progress import steps
from lcm_core.damage import Histories
from lcm_core.errors import InputError, check_count, check_number
from lcm_core.inspection import Method, MethodRange, Repair, Strategies
from lcm_core.planning._continuation import Archive, Price, Sequenced, follow
from lcm_core.planning.objectives import Objective, is_maximised, scheduled_cost
from lcm_core.planning.optimum import action_counts, check_methods, default_window
from lcm_core.planning.plans import Costs, Plan
from lcm_core.planning.search import NoRoomError
from lcm_core.planning.tree import EventTree

MAX_SEQUENCES = 256
_RESOLUTION = 1 / 400


@dataclass(frozen=True)
class FrontPoint:
    """One plan of a front, with its cost and the value of the objective."""

    plan: Plan
    cost: float
    value: float


@dataclass(frozen=True)
class Front:
    """Plans from the cheapest to the best."""

    points: tuple[FrontPoint, ...]

    @classmethod
    def of(cls, points: Iterable[FrontPoint], *, maximise: bool = False) -> "Front":
        """The points that no other beats."""
        sign, kept = -1 if maximise else 1, list[FrontPoint]()
        for point in sorted(points, key=lambda point: (point.cost, sign * point.value)):
            if not kept or sign * point.value < sign * kept[-1].value:
                kept.append(point)
        return cls(tuple(kept))

    @property
    def costs(self) -> Array:
        return floats([point.cost for point in self.points])

    @property
    def values(self) -> Array:
        return floats([point.value for point in self.points])

    def within(self, budget: float) -> FrontPoint:
        """The best plan that costs no more than this."""
        cheapest = self.points[0].cost
        if check_number("budget", budget) < cheapest * (1 - 1e-12):
            raise InputError(
                f"budget is {budget:.4g}, and the cheapest plan costs {cheapest:.4g}, which is "
                f"{cheapest - budget:.3g} more.",
                field="budget",
            )
        return [point for point in self.points if point.cost * (1 - 1e-12) <= budget][-1]


def pareto_front(
    histories: Histories,
    methods: Sequence[Method | MethodRange],
    *,
    objective: Objective,
    cost: Objective = scheduled_cost,
    inspections: int | Iterable[int],
    service_life: float,
    costs: Costs = Costs(),
    repair: Repair | Strategies = Repair(),
    onset_size: float = 0.0,
    min_interval: float = 0.0,
    earliest: float | None = None,
    latest: float | None = None,
    mixed: bool = True,
) -> Front:
    """The best `objective` for each `cost`, over the number, sequence and times of the actions.

    A `MethodRange` adds its setting to what is chosen: for each action, or without `mixed` once
    for the plan. The other arguments are those of `optimise`.
    """
    tree = EventTree(histories, service_life=service_life, costs=costs, onset_size=onset_size)
    counts = action_counts(inspections)
    first, last = default_window(histories, counts[-1], service_life, min_interval, earliest)

    def price(plan: Plan) -> tuple[float, float]:
        outcome = tree.evaluate(plan)
        return float(cost(outcome)), float(objective(outcome))

    return trace_front(
        price,
        methods,
        inspections=counts,
        earliest=first,
        latest=last if latest is None else min(latest, service_life),
        min_interval=min_interval,
        repair=repair,
        mixed=mixed,
        maximise=is_maximised(objective),
    )


def trace_front(
    price: Price,
    methods: Sequence[Method | MethodRange],
    *,
    inspections: int | Iterable[int] = 1,
    earliest: float,
    latest: float,
    min_interval: float = 0.0,
    repair: Repair | Strategies = Repair(),
    mixed: bool = True,
    maximise: bool = False,
    sequences: Iterable[Sequence[int]] | None = None,
) -> Front:
    """The front of any `price(plan)` that returns a cost and a value. No seed enters.

    Every sequence of the methods is tried, up to 256 in all, unless `sequences` lists some by
    their indices. For each, the best plan is followed down as the budget shrinks.
    """
    check_methods(methods)
    check_number("min_interval", min_interval, at_least=0)
    check_number("latest", latest, above=check_number("earliest", earliest, at_least=0))
    if sequences is None:
        sequences = _all_sequences(len(methods), action_counts(inspections))
    archive = Archive(price, -1.0 if maximise else 1.0)
    shortfall = math.inf
    for sequence in steps(sorted(sequences, key=len)):
        indices = [check_count("sequences", i, at_most=len(methods) - 1) for i in sequence]
        plans = Sequenced(methods, indices, mixed, earliest, latest, min_interval, repair)
        shortfall = min(shortfall, plans.shortfall)
        if plans.shortfall <= 0:
            follow(plans, archive)
    if not archive.plans:
        raise NoRoomError(
            f"The actions cannot start at {earliest:g} and end by {latest:g} with their "
            f"durations and gaps; that is {shortfall:g} too short.",
            field="min_interval",
        )
    points = [
        FrontPoint(plan, cost, archive.sign * loss)
        for plan, cost, loss in zip(archive.plans, archive.costs, archive.losses, strict=True)
    ]
    return Front(tuple(_thinned(points)))


def _all_sequences(kinds: int, counts: Sequence[int]) -> list[tuple[int, ...]]:
    if (total := sum(kinds**count for count in counts)) > MAX_SEQUENCES:
        raise InputError(
            f"Up to {counts[-1]} actions of {kinds} kinds make {total:,} sequences; the limit is "
            f"{MAX_SEQUENCES}. Use fewer actions or kinds.",
            field="inspections",
        )
    return [s for count in counts for s in itertools.product(range(kinds), repeat=count)]


def _thinned(points: list[FrontPoint]) -> list[FrontPoint]:
    """Without the points that the one before them makes nearly redundant."""
    extent = abs(points[-1].value - points[0].value)
    kept = points[:1]
    for point in points[1:]:
        least_gain = _RESOLUTION * min(extent, abs(point.value))
        if abs(point.value - kept[-1].value) > least_gain or point is points[-1]:
            kept.append(point)
    return kept
