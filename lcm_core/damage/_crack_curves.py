"""The curves of part-through cracks: lives at once, and paths when a size is first asked for.

A path is a cubic Hermite curve of √(x_0/x) against age, which Paris's law with n = 3 makes straight.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from lcm_core._arrays import Array, floats
from lcm_core._threads import in_slices
from lcm_core.damage._lanes import INPUTS, LANES, inlined, kernel, larger, smaller, workspace
from lcm_core.damage._stepping import ENDS, Settings, integrate
from lcm_core.damage.histories import Curves
from lcm_core.damage.nasgro import Block, _levels, _shares

Starts, Knots = NDArray[np.int64], NDArray[np.float32]

_GROWN_TOGETHER = 256 * LANES
_LOOKED_UP_TOGETHER = 2**15
_NO_PATH = (np.empty(0, np.int64), np.empty(0), np.empty((0, 2), np.float32))


def padded(values: Array) -> Array:
    """Repeat the last value to fill the lanes."""
    spare = -len(values) % LANES
    return np.append(values, np.full(spare, values[-1])) if spare else values


def tabulate(
    inputs: Mapping[str, Array], settings: Settings, spectrum: Sequence[Block]
) -> tuple[Array, Array, Array]:
    """The kernels' `inputs`, `shares` and `levels`, with a column for each sample."""
    count = len(inputs["initial_size"])
    count += -count % LANES
    x = {name: v[:1] if v.strides == (0,) else padded(v) for name, v in inputs.items()}
    size, aspect = x["initial_size"], x["initial_aspect"]
    last_a, last_c = _limits(x, settings)
    rows = (
        x
        | {
            "start_a": size if settings.depth_measured else size * aspect,
            "start_c": size / aspect if settings.depth_measured else size,
            "per_thickness": 1 / x["thickness"],
            "per_width": 1 / x["width"],
            "width_bending": x.get("width_bending", floats(0)),
            "coefficient": x["C"] * x["cycles_per_year"],
            "per_toughness": max(block.scale for block in spectrum) / x["toughness"],
            "last_a": last_a,
            "last_c": last_c,
        }
        | {name: np.maximum(x[name], 0) for name in ("p", "q", "intrinsic_size")}
    )
    table = np.empty((len(INPUTS), count))
    for row, name in zip(table, INPUTS, strict=True):
        row[:] = rows[name]
    return table, _shares(spectrum), _levels(x, spectrum, count)


def _limits(inputs: Mapping[str, Array], settings: Settings) -> tuple[Array, Array]:
    """The a and the c that end a life: the far face, half the width cracked, the critical size."""
    a, c = inputs["thickness"], inputs["width"] / (2 if settings.corner else 4)
    if (critical := inputs.get("critical_size")) is None:
        return a, c
    return (np.minimum(a, critical), c) if settings.depth_measured else (a, np.minimum(c, critical))


class CrackCurves(Curves):
    def __init__(
        self, inputs: Mapping[str, Array], settings: Settings, spectrum: Sequence[Block]
    ) -> None:
        self._inputs = {name: floats(values) for name, values in inputs.items()}
        self._settings, self._spectrum = settings, spectrum
        self._initial = self._inputs["initial_size"]
        self.ends = dict(zip(ENDS, self._integrate(*_NO_PATH).T, strict=True))
        self.life = self.ends["life"].copy()

    def size_at(self, age: Array) -> Array:
        return self._look_up(_sizes, age)

    def time_to(self, size: Array) -> Array:
        return self._look_up(_ages, size)

    def _integrate(self, starts: Starts, ages: Array, knots: Knots) -> Array:
        count = len(self._initial)
        ends = np.empty((count + LANES, len(ENDS)))

        def grow(part: slice) -> None:
            inputs = {name: values[part] for name, values in self._inputs.items()}
            tables = tabulate(inputs, self._settings, self._spectrum)
            out = (ends[part.start :], starts[part], ages, knots)
            integrate(*workspace(), *tables, self._settings, *out)

        in_slices(grow, count, size=_GROWN_TOGETHER)
        return ends[:count]

    @cached_property
    def _path(self) -> tuple[Starts, Array, Knots, Array, Array]:
        """The same steps again, now that their number says how much room each path needs."""
        starts = np.append(0, np.cumsum(2 * self.ends["steps"].astype(np.int64) + 1))
        ages, knots = np.empty(starts[-1]), np.empty((starts[-1], 2), np.float32)
        self._integrate(starts, ages, knots)
        tip = 0 if self._settings.depth_measured else 1
        final, limit = self.ends["ac"[tip]], _limits(self._inputs, self._settings)[tip]
        # A crack that ends at a limit ends exactly there, so that `time_to` finds it.
        final = np.where(np.isfinite(self.life) & (final > limit * (1 - 1e-5)), limit, final)
        final = np.where(self.ends["steps"] > 0, np.maximum(final, self._initial), self._initial)
        failing = np.isfinite(self.life)
        ages[starts[1:][failing] - 1] = self.life[failing]
        return starts, ages, knots, np.array(self._initial), final

    def _look_up(self, search: Callable[..., None], given: Array) -> Array:
        starts, ages, knots, initial, final = self._path
        given, out = np.broadcast_to(floats(given), len(final)), np.empty(len(final))

        def look_up(part: slice) -> None:
            bounds = starts[part.start : part.stop + 1]
            search(bounds, ages, knots, initial[part], final[part], given[part].copy(), out[part])

        in_slices(look_up, len(out), size=_LOOKED_UP_TOGETHER)
        return out


@inlined
def _between(ages: Array, knots: Knots, left: int, fraction: float) -> float:
    """√(x_0/x) within an interval. Slopes held to three times the chord's keep it monotone."""
    span, start = ages[left + 1] - ages[left], np.float64(knots[left, 0])
    fall = larger(start - knots[left + 1, 0], 0.0)
    first = smaller(span * knots[left, 1], 3 * fall)
    last = smaller(span * knots[left + 1, 1], 3 * fall)
    square, cube = 3 * fall - 2 * first - last, first + last - 2 * fall
    return start - fraction * (first + fraction * (square + fraction * cube))


@kernel
def _sizes(
    starts: Starts, ages: Array, knots: Knots, initial: Array, final: Array, at: Array, out: Array
) -> None:
    for i in range(len(out)):
        left, age = starts[i], at[i]
        if age >= ages[starts[i + 1] - 1]:
            out[i] = final[i]
            continue
        while ages[left + 1] <= age:
            left += 1
        root = _between(ages, knots, left, (age - ages[left]) / (ages[left + 1] - ages[left]))
        out[i] = smaller(initial[i] / (root * root), final[i])


@kernel
def _ages(
    starts: Starts, ages: Array, knots: Knots, initial: Array, final: Array, to: Array, out: Array
) -> None:
    for i in range(len(out)):
        left, last = starts[i], starts[i + 1] - 1
        if to[i] <= initial[i] or to[i] > final[i]:
            out[i] = 0.0 if to[i] <= initial[i] else np.inf
            continue
        root = np.sqrt(initial[i] / to[i])
        while left < last - 1 and knots[left + 1, 0] > root:
            left += 1
        fraction, step = 1.0, 0.5
        for _ in range(0 if to[i] == final[i] else 32):
            reached = _between(ages, knots, left, fraction - step) <= root
            fraction, step = fraction - step * reached, step / 2
        left = last - 1 if to[i] == final[i] else left
        out[i] = ages[left + 1] - (1 - fraction) * (ages[left + 1] - ages[left])
