"""The best times and methods for a number of inspections."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lcm_core.damage import Histories
from lcm_core.errors import InputError
from lcm_core.inspection import Method, Repair
from lcm_core.planning.objectives import Objective, expected_cost
from lcm_core.planning.outcome import Outcome
from lcm_core.planning.plans import Costs, Inspection, Plan
from lcm_core.planning.search import best_times
from lcm_core.planning.tree import EventTree
from lcm_core.probability import Estimate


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
    inspections: int,
    service_life: float,
    objective: Objective = expected_cost,
    costs: Costs = Costs(),
    repair: Repair = Repair(),
    min_interval: float = 0.0,
    earliest: float | None = None,
    latest: float | None = None,
) -> Optimum:
    """Minimise `objective` over the time and the method of each inspection.

    Inspections are at least `min_interval` apart, and that long after the last finding. They lie
    within the service life; if that is unlimited, before 99% of the uninspected parts have failed.
    `earliest` and `latest` set another window.
    """
    if isinstance(methods, Method):
        raise InputError("methods must be a list; put a single one in brackets.", field="methods")
    if not methods:
        raise InputError("methods is empty; give at least one.", field="methods")
    tree = EventTree(histories, service_life=service_life, costs=costs)
    earliest, limit = default_window(histories, inspections, service_life, min_interval, earliest)
    latest = limit if latest is None else min(latest, service_life)

    def plan(times: Sequence[float], choices: Sequence[int]) -> Plan:
        actions = [Inspection(t, methods[i]) for t, i in zip(times, choices, strict=True)]
        return Plan(actions, repair=repair)

    best = best_times(
        lambda times, choices: float(objective(tree.evaluate(plan(times, choices)))),
        inspections,
        earliest=earliest,
        latest=latest,
        min_interval=min_interval,
        options=len(methods),
    )
    outcome = tree.evaluate(plan(best.times, best.options))
    value = objective(outcome)
    tree._cache.clear()  # the outcome keeps the tree alive
    return Optimum(outcome.plan, value if isinstance(value, Estimate) else Estimate(value), outcome)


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
