"""The event tree of a plan, followed sample by sample (recursive probability integration).

Every sample starts with its weight. An inspection moves the share of it that is found and repaired
to the part installed at that time, and the rest goes on. Detection is thus integrated exactly, and
n inspections need n + 1 branches, not 2^n.
"""

import math

import numpy as np

from lcm_core._arrays import Array
from lcm_core.damage import Histories
from lcm_core.errors import InputError, check_number
from lcm_core.inspection import Repair
from lcm_core.planning._parts import ColumnCache, Parts, inspect
from lcm_core.planning.outcome import Branch, Outcome
from lcm_core.planning.plans import Costs, Plan
from lcm_core.probability.estimates import REPLICATES, by_replicate


def evaluate(
    histories: Histories, plan: Plan, *, service_life: float, costs: Costs = Costs()
) -> Outcome:
    """What a plan leads to by the end of `service_life`, which may be `math.inf`."""
    return EventTree(histories, service_life=service_life, costs=costs).evaluate(plan)


class EventTree:
    """Prices many plans on the same histories, computing what they share only once.

    An inspection happens, and is paid, only while the part stands. A failure ends the life and is
    paid at its own time. After findings, everything is conditional on them and discounted to
    `histories.now`, and inspections up to then are dropped.
    """

    def __init__(
        self, histories: Histories, *, service_life: float, costs: Costs = Costs()
    ) -> None:
        if service_life != math.inf:
            check_number("service_life", service_life, above=histories.now)
        self.histories, self.service_life, self.costs = histories, float(service_life), costs
        self._cache = ColumnCache(len(histories))
        self._original = Parts(histories.curves, None, costs.discount_rate, self._cache)
        self._successors: dict[tuple[Repair, int], tuple[Parts, Array]] = {}

    def evaluate(self, plan: Plan) -> Outcome:
        histories, repair = self.histories, plan.repair
        if plan.actions and plan.actions[-1].time > self.service_life:
            raise InputError(
                f"The plan inspects at {plan.actions[-1].time:g}, after the service life of "
                f"{self.service_life:g}."
            )
        if histories.evidence:
            plan = Plan([a for a in plan.actions if a.time > histories.now], repair=repair)

        branches = [Branch(0.0, self._original, histories.weights.values.copy())]
        totals = np.zeros((len(plan.actions), 2, REPLICATES))
        for index, action in enumerate(plan.actions):
            repaired = np.zeros(len(histories))
            for start, parts, mass in branches:
                age = action.time - start
                passed_over = parts.passed_over(age, action.method, repair)
                inspect(mass, parts.life, age, passed_over, repaired, totals[index])
            if not repair.ideal:
                branches.append(self._renewed(repair, index, action.time, repaired))
        return Outcome(plan, histories, self.service_life, self.costs, branches, totals)

    def _renewed(self, repair: Repair, index: int, time: float, repaired: Array) -> Branch:
        # Where inputs are kept, each sample needs a successor of its own at every inspection.
        # Otherwise the new parts owe nothing to the old, and one population serves them all.
        stream = index + 1 if repair.keep else 1
        if (repair, stream) not in self._successors:
            self._successors[repair, stream] = self._draw_successors(repair, stream)
        parts, weights = self._successors[repair, stream]

        mass = by_replicate(weights * repaired if repair.keep else weights.copy())
        if self.histories.rare or not repair.keep:
            # Each replicate passes on exactly the probability that it repaired.
            mass /= np.maximum(mass.sum(axis=0), 1e-300)
            mass *= by_replicate(repaired).sum(axis=0)
        return Branch(time, parts.installed_at(time), mass.ravel())

    def _draw_successors(self, repair: Repair, stream: int) -> tuple[Parts, Array]:
        model = self.histories.model
        if repair.initial_size is not None:
            model = model.replace(initial_size=repair.initial_size)
        normals, weights = self.histories._successors(repair.keep, model, stream)
        curves = model.grow(model.joint.values(normals))
        name = len(self._successors)
        return Parts(curves, name, self.costs.discount_rate, self._cache), weights
