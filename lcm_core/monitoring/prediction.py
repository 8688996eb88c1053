"""An upper envelope of monitored maxima, renewed period by period (Kim 2011, Sec. 3.4).

Time is counted in blocks from the start of monitoring, with one maximum per block: usually days.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import ArrayLike
from scipy import optimize, special

from lcm_core._arrays import Array, floats
from lcm_core.errors import InputError, check_count, check_number
from lcm_core.probability import Variable
from lcm_core.probability.variables import as_distribution


def monitoring_period(
    *,
    violation_probability: float,
    confidence: float,
    allowed_violations: int = 1,
    normal_maxima: bool = True,
) -> float:
    """The days needed to show that a day's maximum passes a bound less often than this.

    With `normal_maxima` it is acceptance sampling of a normal variable of known scatter (Eq. 3.5).
    Without, violations are only counted, which holds for any distribution and takes longer.
    """
    p = check_number("violation_probability", violation_probability, at_least=1e-9, below=1)
    confidence = check_number("confidence", confidence, above=0.5, below=1)
    allowed = check_count("allowed_violations", allowed_violations, at_least=int(normal_maxima))

    def surplus(days: float) -> float:
        if normal_maxima:
            margin = special.ndtri(p) - special.ndtri(allowed / days)
            return np.sqrt(days) * margin - special.ndtri(confidence)
        return special.betainc(allowed + 1, days - allowed, p) - confidence

    shortest = allowed / p if normal_maxima else allowed + 1e-9
    longest = 2 * (allowed + 1) / p
    while surplus(longest) < 0:
        longest *= 2
    days = optimize.brentq(surplus, shortest, longest)
    return days if normal_maxima else float(np.ceil(days - 1e-9))


@dataclass(frozen=True, kw_only=True)
class PredictionFunction:
    """A least-squares polynomial, shifted up to lie above all but the allowed violations."""

    start: float
    end: float
    """With `start`, the period that it belongs to."""
    complete: bool
    """False where the record stops before the period's end."""
    trend: Polynomial
    """The fit before the shift. `trend.convert().coef` gives a0, a1, ... of Eq. 3.3."""
    shift: float
    residual_sd: float

    def __call__(self, days: ArrayLike) -> Array:
        return self.trend(floats(days)) + self.shift


def prediction_functions(
    days: ArrayLike,
    maxima: ArrayLike,
    *,
    period: float,
    order: int = 1,
    allowed_violations: int = 1,
) -> tuple[PredictionFunction, ...]:
    """One function per period, fitted to that period and the one before (Eqs. 3.3 and 3.6).

    A period holds the days after its start, up to and including its end; the first holds day 0
    too. Days may be in any order. A NaN maximum is a gap, and a period without data is left out.
    """
    period = check_number("period", period, above=0)
    order = check_count("order", order, at_least=1, at_most=3)
    allowed = check_count("allowed_violations", allowed_violations)
    t, x = _observed(days, maxima)
    number = np.maximum(np.ceil(t / period - 1e-12) - 1, 0)
    needed = max(order + 2, allowed + 1)
    functions = []
    for k in np.unique(number).tolist():
        used = (number == k) | (number == k - 1)
        first, end = max(k - 1, 0) * period, (k + 1) * period
        if (count := len(np.unique(t[used]))) < needed:
            raise InputError(
                f"Days {first:.4g} to {end:.4g} hold {count} maxima; a function of order {order} "
                f"with {allowed} allowed above it needs {needed}. Choose a longer period.",
                field="period",
            )
        trend = Polynomial.fit(t[used], x[used], order)
        residuals = np.sort(x[used] - trend(t[used]))
        functions.append(
            PredictionFunction(
                start=k * period,
                end=end,
                complete=bool(t.max() + 1 > end),
                trend=trend,
                shift=float(residuals[-1 - allowed]),
                residual_sd=float(residuals.std(ddof=order + 1)),
            )
        )
    return tuple(functions)


def _observed(days: ArrayLike, maxima: ArrayLike) -> tuple[Array, Array]:
    if np.asarray(days).dtype.kind not in "iuf" or np.asarray(maxima).dtype.kind not in "iuf":
        raise InputError(
            "days and maxima must be numbers. Count the days from the start of monitoring.",
            field="days",
        )
    t, x = floats(days), floats(maxima)
    if t.ndim != 1 or t.shape != x.shape:
        raise InputError(
            f"days has the shape {t.shape} and maxima {x.shape}; give one maximum per day.",
            field="maxima",
        )
    if (wrong := ~np.isfinite(t) | (t < 0)).any():
        raise InputError(f"days holds {t[wrong][0]:g}; each must be 0 or more.", field="days")
    if np.isinf(x).any() or np.isnan(x).all():
        raise InputError("maxima must hold finite numbers, with NaN for a gap.", field="maxima")
    return t[~np.isnan(x)], x[~np.isnan(x)]


def reliability_profile(
    stress: ArrayLike,
    *,
    stress_sd: float,
    strength: Variable,
    dead_loads: Sequence[Variable] = (),
    sensor_factor: float = 1.0,
) -> Array:
    """The reliability index at each predicted `stress`, such as `function(days)` (Eq. 3.7).

    It uses means and standard deviations only, and is exact for independent normal variables.
    `dead_loads` are the stresses that the gauge does not see, and `sensor_factor` converts its
    reading to the critical section. A shifted function already allows for the scatter of the
    maxima, so `stress_sd` above zero is cautious twice.
    """
    factor = check_number("sensor_factor", sensor_factor, above=0)
    live_sd = factor * check_number("stress_sd", stress_sd, at_least=0)
    resistance = as_distribution("strength", strength)
    loads = [as_distribution("dead_loads", load) for load in dead_loads]
    if not np.isfinite(stress := floats(stress)).all():
        raise InputError("stress must hold finite numbers only.", field="stress")
    sd = np.sqrt(live_sd**2 + sum(variable.std() ** 2 for variable in (resistance, *loads)))
    if not 0 < sd < np.inf:
        raise InputError(
            f"The safety margin's standard deviation is {sd:g}; a reliability index needs a "
            "finite one above 0. Give strength as a distribution.",
            field="strength",
        )
    return (resistance.mean() - sum(load.mean() for load in loads) - factor * stress) / sd
