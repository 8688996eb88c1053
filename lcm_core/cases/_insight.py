"""What lies behind a case's answer: the inputs that drive it, the price of safety, each method."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from lcm_core._progress import steps
from lcm_core.cases._search import OBJECTIVES, Problem, maintenance_cost
from lcm_core.cases.case import Search
from lcm_core.damage._model_error import BAND
from lcm_core.errors import InputError
from lcm_core.planning import (
    EventTree,
    Front,
    FrontPoint,
    Outcome,
    Plan,
    expected_cost,
    failure_probability,
)
from lcm_core.planning.objectives import is_maximised
from lcm_core.planning.search import NoRoomError
from lcm_core.probability import Estimate, Weights

_FIFTH = 0.2
_MOST_COUNTS = 8


@dataclass(frozen=True)
class Driver:
    """A plan's results if one input is known to lie in its lowest, and in its highest, fifth."""

    name: str
    failure_probability: tuple[Estimate, Estimate]
    expected_cost: tuple[Estimate, Estimate]


@dataclass(frozen=True)
class MethodValue:
    """The best plan by one method alone, and its gain in the objective over no inspection."""

    name: str
    outcome: Outcome | None
    """None if no such plan meets the limits."""
    gain: Estimate | None


def drivers(problem: Problem, plan: Plan) -> tuple[Driver, ...]:
    """The most influential first: by the change in cost, or where nothing is priced, in risk."""
    histories, found = problem.pricing.histories._first(2**13), []
    tree = EventTree(histories, **problem.setting)
    for name in steps([n for n in histories.model._as_new.joint.random if not n.startswith(BAND)]):
        values = histories.inputs[name]
        low, high = histories.weights.quantiles(values, [_FIFTH, 1 - _FIFTH])
        first, last = (
            tree._reweighted(Weights(histories.weights.values * part)).evaluate(plan)
            for part in (values <= low, values >= high)
        )
        risks = first.failure_probability, last.failure_probability
        found.append(Driver(name, risks, (first.expected_cost, last.expected_cost)))

    def swings(driver: Driver) -> list[float]:
        return [abs((a - b).value) for a, b in (driver.expected_cost, driver.failure_probability)]

    return tuple(sorted(found, key=swings, reverse=True))


def cost_risk_front(problem: Problem, search: Search, known: Sequence[Plan]) -> Front:
    """Of the cheapest and the safest plan for each number of inspections, those that none beats."""
    few, plans = problem.tuning._first(2**11), list(known)
    most = search.max_inspections
    for count in steps(np.linspace(1, most, min(most, _MOST_COUNTS), dtype=int).tolist()):
        for objective in (expected_cost, failure_probability):
            try:
                plans.append(
                    problem.best(
                        search, histories=few, limits=(), inspections=count, objective=objective
                    )
                )
            except NoRoomError:
                break
    tree = EventTree(problem.pricing.histories._first(2**14), **problem.setting)
    outcomes = [(problem.pricing if plan in known else tree).evaluate(plan) for plan in plans]
    priced = [
        FrontPoint(o.plan, maintenance_cost(o).value, o.failure_probability.value) for o in outcomes
    ]
    return Front.of(priced)


def method_values(problem: Problem, search: Search, best: Plan) -> tuple[MethodValue, ...]:
    objective, values = OBJECTIVES[search.objective], []
    without = objective(problem.pricing.evaluate(Plan(repair=problem.case.repair)))
    for name in steps(list(problem.case.methods)):
        plan = best
        if name not in search.methods or any(a.method.name != name for a in best.actions):
            try:
                plan = problem.best_within_limits(replace(search, methods=(name,)))
            except InputError:
                values.append(MethodValue(name, None, None))
                continue
        outcome = problem.pricing.evaluate(plan)
        gain = Estimate(0.0) + objective(outcome) - without
        values.append(MethodValue(name, outcome, gain if is_maximised(objective) else -gain))
    return tuple(values)
