"""NASGRO corner cracks beside damocles, and the memory of a million histories.

Both grow the same fixed-aspect cracks from the same sampled inputs, so neither time includes
sampling. damocles runs as it comes, on one thread with 250 points a crack. Errors are the largest
against its own integration on 4,000 points. Each time is the best of several, taken in turns.
"""

import multiprocessing
from collections.abc import Callable, Iterator, Mapping

import numpy as np
from damocles.fracture import LifeResult, grow
from damocles.nasgro import NasgroLaw
from damocles.newman_raju import NewmanRajuCornerCrack

from benchmarks import Figure, peak_memory, seconds
from lcm_core._arrays import Array
from lcm_core.damage import CornerCrack
from lcm_core.probability import lognormal

FIXED = CornerCrack(
    initial_size=lognormal(mean=0.01, cov=0.15),
    C=lognormal(mean=1.97e-9, cov=0.15),
    tension=lognormal(mean=25, cov=0.06),
    n=3,
    p=0.25,
    q=0.75,
    threshold=2,
    threshold_cth=0.1,
    intrinsic_size=0.0015,
    toughness=50,
    constraint=2.5,
    smax_over_flow=0.3,
    stress_ratio=0.1,
    thickness=0.5,
    width=2,
    critical_size=0.49,  # damocles stops at 98% of the thickness
    fixed_aspect=True,
)
FREE = FIXED.replace(
    tension=lognormal(mean=10, cov=0.06),
    bending=lognormal(mean=10.5, cov=0.04),
    width_bending=lognormal(mean=5.4, cov=0.04),
    critical_size=None,
    fixed_aspect=False,
)
AGES = np.linspace(2e4, 4e5, 20)
SAMPLES = 2**17


def measure() -> Iterator[Figure]:
    few = FIXED.sample(512, seed=1).inputs
    exact, curves = _peer(few, AGES, n_grid=4000), FIXED.grow(few)
    for name, life, target in (
        ("lcm-core", curves.life, 1e-4),
        ("damocles", _peer(few).cycles_to_failure, None),
    ):
        error = np.abs(life / exact.cycles_to_failure - 1).max()
        yield Figure(f"Error in life, {name}", error, at_most=target)
    sizes = np.column_stack([curves.size_at(np.full(512, age)) for age in AGES])
    yield Figure("Error in size, lcm-core", np.abs(sizes / exact.a_at - 1).max())

    inputs = FIXED.sample(SAMPLES, seed=1).inputs
    for name, ages, target in (("Lives", None, 100), ("With sizes at 20 ages", AGES, 30)):
        ours, theirs = _speeds(inputs, ages)
        yield Figure(f"{name}, lcm-core", ours, "/s")
        yield Figure(f"{name}, damocles", theirs, "/s")
        yield Figure(f"{name}, ratio", ours / theirs, "x", at_least=target)

    free = FREE.sample(SAMPLES, seed=1).inputs
    yield Figure("Lives, free aspect and bending", SAMPLES / seconds(lambda: FREE.grow(free)), "/s")
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        yield Figure("Peak memory, 2^20 of those with sizes", pool.apply(_memory), "GB", at_most=2)


def _peer(inputs: Mapping[str, Array], ages: Array | None = None, **options: int) -> LifeResult:
    plate = NewmanRajuCornerCrack(thickness=0.5, width=2, aspect=1, tip="surface")
    law = NasgroLaw(inputs["C"], 3, 0.25, 0.75, dk1=2, cth_plus=0.1, alpha=2.5, a0_intrinsic=0.0015)
    stress_range = 0.9 * inputs["tension"]
    return grow(inputs["initial_size"], stress_range, plate, law, 50, 0.1, ages, **options)


def _speeds(inputs: Mapping[str, Array], ages: Array | None) -> tuple[float, float]:
    def ours() -> None:
        curves = FIXED.grow(inputs)
        for age in () if ages is None else ages:
            curves.size_at(np.broadcast_to(age, SAMPLES))

    def best(work: Callable[[], object], repeats: int) -> float:
        return min(seconds(work, repeats=1) for _ in range(repeats))

    def theirs(count: int) -> float:
        some = {name: values[:count] for name, values in inputs.items()}
        return count / best(lambda: _peer(some, ages), 1)

    # damocles's speed depends on how many cracks it is given, so it gets its best batch.
    turns = [(SAMPLES / best(ours, 3), max(map(theirs, (512, 2048, 16384)))) for _ in range(4)]
    return max(turn[0] for turn in turns), max(turn[1] for turn in turns)


def _memory() -> float:
    histories = FREE.sample(2**20, seed=1)
    for age in AGES:
        histories.size_at(age)
    return peak_memory()
