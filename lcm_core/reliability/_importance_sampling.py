"""The default method: find every failure region, then weigh them by importance sampling.

1. If failure is likely, plain samples settle it.
2. Two searches look for failure: subset simulation follows g downhill, and wide samples use only
   its sign. Each finds regions that the other misses.
3. A Gaussian mixture is fitted to what they found, and refitted to its own weighted failures (the
   cross-entropy method). It is tested on new failing points, and patched where it neglects them.
4. Fresh samples of that mixture give the estimate, so that its error is that of a plain mean.
   Where no mixture fits the regions, repeated subset simulation gives it instead.
"""

import numpy as np

from lcm_core._arrays import Array
from lcm_core.reliability._chains import scout, wander
from lcm_core.reliability._limit_state import (
    Correlations,
    Function,
    LimitState,
    Variables,
    check_effort,
    generator,
    verdict,
)
from lcm_core.reliability._mixture import Mixture, effective, fit
from lcm_core.reliability._monte_carlo import binomial_error
from lcm_core.reliability._subset import descend, repeat
from lcm_core.reliability.results import Reliability

_BATCH = 2048
_LIKELY = 0.1
_ROUNDS = 8
_WORST_EFFICIENCY = 0.004  # effective failures per sample; below it subset simulation is cheaper
_HEAVIEST = 20  # the weight of a point that still counts as covered, over the typical weight
_NEGLIGIBLE_NAN = 1e-4  # as a share of the probability


def importance_sampling(
    g: Function,
    variables: Variables,
    *,
    seed: int,
    correlations: Correlations = (),
    target_cov: float = 0.02,
    max_calls: int = 2_000_000,
) -> Reliability:
    """Adaptive importance sampling, until the standard error is `target_cov` of the probability.

    The search for failure regions is always finished, even if it takes more than `max_calls`.
    """
    check_effort(target_cov, max_calls)
    state, rng = LimitState(g, variables, correlations), generator(seed)
    if not state.dimension:
        return state.without_scatter()
    plain = Mixture.centred(state.dimension)
    failures = int((state(plain.sample(_BATCH, rng)) < 0).sum())
    if failures >= _LIKELY * _BATCH:
        return _count(state, failures, rng, target_cov, max_calls)

    (rough,), found = descend(state, state.dimension, rng, 1000 if state.dimension <= 10 else 3000)
    scouts = scout(state, rng)
    if not len(found) and not scouts.size:
        scouts = scout(state, rng, samples=2**14)
    if not len(found) and not scouts.size:
        return state.result(0, 0, *verdict("The search", 0, 0, target_cov))

    mixture, efficiency, estimate = _adapt(state, _first_mixture(found, scouts, rng), rng)
    covered = efficiency >= _WORST_EFFICIENCY and estimate >= rough / 10
    if covered or rough <= estimate / 2:
        ends = np.concatenate([rng.permutation(found)[:160], *scouts[:1]])
        heaviest = _HEAVIEST * estimate / np.clip(efficiency, _WORST_EFFICIENCY, 0.1)
        mixture, covered = _cover(state, mixture, ends, heaviest, rng)
    mixture = mixture.blend(plain, 0.03)
    if rough <= estimate / 2 or state.undefined_at:
        # Subset simulation may have missed a region, so it is nothing to fall back on.
        return _estimate(state, mixture, rng, target_cov, max_calls)
    if covered:
        patience = state.calls + int(1 / (2 * _WORST_EFFICIENCY * target_cov**2))
        result = _estimate(state, mixture, rng, target_cov, min(patience, max_calls))
        if result.converged or 2 * patience > max_calls:
            return result
    return repeat(state, rng, target_cov, max_calls, samples=1000)


def _count(
    state: LimitState, failures: int, rng: np.random.Generator, target_cov: float, max_calls: int
) -> Reliability:
    while True:
        points = Mixture.centred(state.dimension).sample(_BATCH, rng)
        failures += int((state(points) < 0).sum())
        probability, error = failures / state.calls, binomial_error(failures, state.calls)
        converged, words = verdict("Plain sampling", probability, error, target_cov)
        if converged or state.calls + _BATCH > max_calls:
            return state.result(probability, error, converged, words)


def _first_mixture(found: Array, scouts: Array, rng: np.random.Generator) -> Mixture:
    scouted = scouts.swapaxes(0, 1)[rng.permutation(scouts.shape[1])].reshape(-1, found.shape[1])
    first, *second = (
        fit(points, np.ones(len(points)), rng, repeats=5)
        for points in (found, scouted)
        if len(points)
    )
    return first.blend(second[0], 0.5) if second else first


def _adapt(
    state: LimitState, first: Mixture, rng: np.random.Generator
) -> tuple[Mixture, float, float]:
    """The refitted mixture, and its predecessor's efficiency and estimate."""
    batch = _BATCH if state.dimension <= 10 else 2 * _BATCH
    mixture = every = first
    failing = np.empty((0, state.dimension))
    for done in range(1, _ROUNDS + 1):
        points = mixture.sample(batch, rng)
        points = points[~(state.or_nan(points) >= 0)]
        efficiency = effective(mixture.weights(points)) / batch
        # All the rounds together are one sample of the average of their densities.
        failing = np.concatenate([failing, points])
        every = every.blend(mixture, 1 / done) if done > 1 else mixture
        weights = every.weights(failing)
        if not weights.any():
            break
        # Until the weights are even enough to fit to, the largest are cut down.
        cut = np.minimum(weights, np.sort(weights[weights > 0])[-20:][0])
        order = rng.permutation(len(failing))
        mixture = fit(failing[order], cut[order], rng).blend(first, 0.15)
        if done > 1 and efficiency > 0.05:
            break
    return mixture, efficiency, weights.sum() / (done * batch)


def _cover(
    state: LimitState, mixture: Mixture, ends: Array, heaviest: float, rng: np.random.Generator
) -> tuple[Mixture, bool]:
    """Add components for failure that the mixture would hardly reach; and whether that sufficed.

    A region sampled that seldom would be missing from both the estimate and its error. The test
    needs points that the mixture was not fitted to, so the searches' chains are run on from `ends`.
    """
    steps = 8 if state.dimension <= 10 else 24
    for _ in range(_ROUNDS):
        ends = wander(state, ends, steps, rng)[-1]
        neglected = ends[mixture.weights(ends) > heaviest]
        if not len(neglected):
            return mixture, True
        starts = np.repeat(neglected, -(-200 // len(neglected)), axis=0)
        points = wander(state, starts, 2 * steps, rng)[steps :: steps // 4]
        points = points.swapaxes(0, 1)[rng.permutation(len(starts))].reshape(-1, state.dimension)
        patch = fit(points, np.ones(len(points)), rng, repeats=2)
        mixture = mixture.blend(patch, np.clip(2 * len(neglected) / len(ends), 0.05, 0.5))
    return mixture, False


def _estimate(
    state: LimitState, mixture: Mixture, rng: np.random.Generator, target_cov: float, max_calls: int
) -> Reliability:
    samples, total, squares, undefined = 0, 0.0, 0.0, 0.0
    while True:
        batch = _BATCH * min(max(samples // (8 * _BATCH), 1 if samples else 2), 8)
        points = mixture.sample(batch, rng)
        margins = state.or_nan(points)
        failed = ~(margins >= 0)
        weights = mixture.weights(points[failed])
        samples, total, squares = (
            samples + batch,
            total + weights.sum(),
            squares + (weights**2).sum(),
        )
        undefined += weights[np.isnan(margins[failed])].sum()
        probability = total / samples
        # The formula for independent samples: Sobol points do somewhat better than it says.
        error = np.sqrt(max(squares / samples - probability**2, 0) / samples)
        converged, words = verdict("Importance sampling", probability, error, target_cov)
        if converged or state.calls + batch > max_calls:
            break
    if undefined > _NEGLIGIBLE_NAN * total:
        raise state.undefined()
    if state.undefined_at:
        words += (
            f" g is NaN far in the tail, as at {state.undefined_at}; such points count as "
            f"failures, and are under {_NEGLIGIBLE_NAN:.2%} of the probability."
        )
    return state.result(probability, error, converged, words)
