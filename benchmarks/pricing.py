"""Pricing 5,000 three-inspection plans with ideal repair, beside damocles's `apply_plan`.

Both start from the same fixed-aspect cracks, already grown, of which one in a thousand fails in
service. lcm-core's time includes a new event tree, making each plan, and the sizes that it needs.
damocles has its sizes beforehand, on the grid that the times are drawn from. It is timed on a few
of the plans and scaled, and it returns the expected detections too, which cannot be turned off.
Times are processor times, the best of five taken in turns.
"""

import dataclasses
import time
from collections.abc import Callable, Iterator, Mapping
from itertools import combinations

import numpy as np
from damocles.fracture import LifeResult
from damocles.inspection import InspectionPlan, PODCurve, apply_plan

from benchmarks import Figure
from benchmarks.growth import FIXED, SAMPLES, _peer
from lcm_core._arrays import Array
from lcm_core.inspection import LognormalPod, Method, Repair
from lcm_core.planning import EventTree, Plan

_PLANS, _PEER_PLANS, _AGES = 5000, 10, 40
_POD = {"a50": 0.05, "a90": 0.1}


def measure() -> Iterator[Figure]:
    histories = FIXED.sample(SAMPLES, seed=1)
    lives = np.sort(histories.life)
    # Between two lives, so that rounding does not decide whether a crack fails.
    service_life = float(lives[SAMPLES // 1000 :][:2].mean())
    grid = np.linspace(0, service_life, _AGES + 2)[1:-1]
    triples = list(combinations(grid, 3))
    schedules = np.random.default_rng(1).choice(triples, _PLANS, replace=False).tolist()

    method, repair = Method(pod=LognormalPod(**_POD)), Repair(ideal=True)
    grown, pod = _grown_by_peer(histories.inputs, grid), PODCurve.from_a50_a90(**_POD)

    def ours() -> list[float]:
        tree = EventTree(histories, service_life=service_life)
        plans = (Plan.at(times, method, repair=repair) for times in schedules)
        return [tree.evaluate(plan).failure_probability.value for plan in plans]

    def theirs(cracks: LifeResult = grown, count: int = _PEER_PLANS) -> Array:
        plans = (InspectionPlan(times, pod) for times in schedules[:count])
        return np.array([apply_plan(cracks, service_life, plan).pof_inspected for plan in plans])

    def difference(peer: Array) -> float:
        return 100 * float(np.abs(np.divide(ours()[: len(peer)], peer) - 1).max())

    # damocles's default integration can carry a life across the service life, and each failing
    # crack is about 1% of the answer. So the check regrows the shortest lives on a finer grid.
    shortest = np.argsort(histories.life)[:256]
    fine = _peer({name: x[shortest] for name, x in histories.inputs.items()}, grid, n_grid=4000)
    refined = theirs(fine, 200) * len(shortest) / SAMPLES
    yield Figure("Failure probability without inspection", float(np.mean(lives <= service_life)))
    yield Figure("Largest difference, damocles as it comes", difference(theirs()), "%")
    yield Figure("Largest difference, damocles refined", difference(refined), "%", at_most=0.1)

    turns = [(_processor_time(ours), _processor_time(theirs)) for _ in range(5)]
    our_time, their_time = np.min(turns, axis=0) * (1, _PLANS / _PEER_PLANS)
    yield Figure("5,000 plans, lcm-core", our_time, "s")
    yield Figure("5,000 plans, damocles, scaled", their_time, "s")
    yield Figure("Ratio", their_time / our_time, "x", at_least=500)


def _processor_time(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def _grown_by_peer(inputs: Mapping[str, Array], ages: Array) -> LifeResult:
    """In batches, which damocles grows faster and in less memory than all at once."""
    batches = [
        _peer({name: x[first : first + 512] for name, x in inputs.items()}, ages)
        for first in range(0, SAMPLES, 512)
    ]
    joined = {
        name: np.concatenate([getattr(batch, name) for batch in batches])
        for name in ("cycles_to_failure", "a_at")
    }
    return dataclasses.replace(batches[0], **joined)
