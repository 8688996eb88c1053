"""The best number, times and methods of inspections."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from lcm_core._progress import steps
from lcm_core.damage import Histories
from lcm_core.errors import InputError, check_count
from lcm_core.inspection import Method, MethodRange, Repair, Strategies
from lcm_core.planning.objectives import Limit, Objective, expected_cost, loss
from lcm_core.planning.outcome import Outcome
from lcm_core.planning.plans import Costs, Inspection, Plan
from lcm_core.planning.search import MAX_COUNT, BestTimes, NoRoomError, best_times
from lcm_core.planning.tree import EventTree
from lcm_core.probability import Estimate

_INFEASIBLE = 1e100  # worse than any plan that meets the limits


@dataclass(frozen=True, eq=False)
class Optimum:
    """The best plan found, priced on the samples that it was tuned to."""

    plan: Plan
    value: Estimate
    """The objective's value."""
    outcome: Outcome


def optimise(
    histories: Histories,
    methods: Sequence[Method],
    *,
    inspections: int | Iterable[int],
    service_life: float,
    objective: Objective = expected_cost,
    limits: Sequence[Limit] = (),
    costs: Costs = Costs(),
    repair: Repair | Strategies = Repair(),
    onset_size: float = 0.0,
    min_interval: float = 0.0,
    earliest: float | None = None,
    latest: float | None = None,
) -> Optimum:
    """The plan with the best `objective` within the `limits`, over each action's time and method.

    `inspections` is their number, or the numbers to choose from, such as `range(6)`. They start at
    least `min_interval` apart, and that long after the last finding. They lie within the service
    life; if that is unlimited, before 99% of the uninspected parts have failed. `earliest` and
    `latest` set another window. Limits that no plan meets raise an error that says by how much.
    """
    check_methods(methods)
    counts = action_counts(inspections)
    tree = EventTree(histories, service_life=service_life, costs=costs, onset_size=onset_size)

    def outcome_of(times: Sequence[float], choices: Sequence[int]) -> Outcome:
        actions = [Inspection(t, methods[i]) for t, i in zip(times, choices, strict=True)]
        return tree.evaluate(Plan(actions, repair=repair))

    def score(times: Sequence[float], choices: Sequence[int]) -> float:
        outcome = outcome_of(times, choices)
        excess = sum(limit.excess(outcome) for limit in limits)
        return _INFEASIBLE * (1 + excess) if excess else loss(objective, outcome)

    found: list[BestTimes] = []
    for count in steps(counts):
        first, last = default_window(histories, count, service_life, min_interval, earliest)
        try:
            best = best_times(
                score,
                count,
                earliest=first,
                latest=last if latest is None else min(latest, service_life),
                min_interval=min_interval,
                durations=[method.duration for method in methods],
                constrained=bool(limits),
            )
        except NoRoomError:
            if not found:
                raise
            break
        found.append(best)
    best = min(found, key=lambda best: best.value)
    outcome = outcome_of(best.times, best.options)
    if missed := [limit.describe_miss(outcome) for limit in limits if limit.excess(outcome)]:
        raise InputError(f"No plan meets the limits: {'; '.join(missed)}.", field="limits")
    value = objective(outcome)
    tree._cache.clear()  # the outcome keeps the tree alive
    return Optimum(outcome.plan, value if isinstance(value, Estimate) else Estimate(value), outcome)


def check_methods(methods: Sequence[object]) -> None:
    if isinstance(methods, Method | MethodRange):
        raise InputError("methods must be a list; put a single one in brackets.", field="methods")
    if not methods:
        raise InputError("methods is empty; give at least one.", field="methods")


def action_counts(inspections: int | Iterable[int]) -> list[int]:
    given = inspections if isinstance(inspections, Iterable) else [inspections]
    counts = sorted({check_count("inspections", count, at_most=MAX_COUNT) for count in given})
    if not counts:
        raise InputError("inspections is empty; give at least one number.", field="inspections")
    return counts


def default_window(
    histories: Histories,
    inspections: int,
    service_life: float,
    min_interval: float,
    earliest: float | None,
) -> tuple[float, float]:
    """The earliest and the latest time for an inspection."""
    if earliest is None:
        earliest = histories.now + min_interval if histories.evidence else 0.0
    if histories.evidence:
        # An inspection at `now` itself would be dropped as past, and so come free.
        earliest = max(earliest, histories.now * (1 + 1e-9) + 1e-12)
    if service_life < math.inf:
        return earliest, service_life
    needed = max(inspections - 1, 0) * min_interval
    return earliest, max(_most_have_failed(histories), earliest + needed)


def _most_have_failed(histories: Histories) -> float:
    mortal = np.isfinite(histories.life) & (histories.weights.values > 0)
    if not mortal.any():
        raise InputError("No sample ever fails; give a finite service_life.", field="service_life")
    life, weights = histories.life[mortal], histories.weights.values[mortal]
    return float(np.quantile(life, 0.99, weights=weights, method="inverted_cdf"))
