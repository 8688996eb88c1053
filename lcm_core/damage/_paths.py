"""Size against age for many cracks, each with its own number of knots.

A path is a cubic Hermite curve of √(x_0/x), which Paris's law with n = 3 makes a straight line.
"""

import numpy as np
from numpy.typing import NDArray

from lcm_core._arrays import Array, floats
from lcm_core._threads import in_slices
from lcm_core.damage._lanes import inlined, kernel, larger, smaller
from lcm_core.damage._stepping import Knots

Starts = NDArray[np.int64]
Guide = NDArray[np.uint8]

_TOGETHER = 2**15
_BATCH = 256
_BINS = 32


class Paths:
    """Crack i has the knots from `starts[i]` to before `starts[i + 1]`."""

    def __init__(
        self, starts: Starts, knots: Knots, initial: Array, final: Array, life: Array
    ) -> None:
        self._starts, self._knots = starts, knots
        self._initial, self._final = np.array(initial), final
        self._last_age = np.empty(len(life))
        self._guide = np.zeros((len(life), _BINS), np.uint8)

        def index(part: slice) -> None:
            _index(*self._of(part), life[part], self._last_age[part], self._guide[part])

        in_slices(index, len(life), size=_TOGETHER)

    def size_at(self, age: Array) -> Array:
        ages, out = np.broadcast_to(floats(age), len(self._final)), np.empty(len(self._final))

        def look_up(part: slice) -> None:
            index = self._last_age[part], self._guide[part]
            ends = self._initial[part], self._final[part]
            _sizes(*self._of(part), *index, *ends, ages[part].copy(), out[part])

        in_slices(look_up, len(out), size=_TOGETHER)
        return out

    def time_to(self, size: Array) -> Array:
        sizes, out = np.broadcast_to(floats(size), len(self._final)), np.empty(len(self._final))

        def look_up(part: slice) -> None:
            ends = self._initial[part], self._final[part]
            _ages(*self._of(part), *ends, sizes[part].copy(), out[part])

        in_slices(look_up, len(out), size=_TOGETHER // 4)
        return out

    def _of(self, part: slice) -> tuple[Starts, Knots]:
        return self._starts[part.start : part.stop + 1], self._knots


@kernel
def _index(starts: Starts, knots: Knots, life: Array, last_age: Array, guide: Guide) -> None:
    """Cut each path's time into equal bins, and note the last knot before each bin."""
    for i in range(len(life)):
        first, last = starts[i], starts[i + 1] - 1
        if life[i] < np.inf:
            knots[last].age = life[i]
        last_age[i] = knots[last].age
        for knot in range(1, min(last - first, 256)):
            following = _bin(knots[first + knot].age, last_age[i]) + 1
            if following < _BINS:
                guide[i, following] = knot
        latest = guide[i, 0]
        for column in range(_BINS):
            guide[i, column] = latest = max(latest, guide[i, column])


@inlined
def _bin(age: float, last_age: float) -> int:
    return int(larger(smaller(_BINS * age / last_age, _BINS - 1.0), 0.0))


@inlined
def _between(left: Knots, right: Knots, fraction: float) -> float:
    """√(x_0/x) within an interval. Slopes held to three times the chord's keep it monotone."""
    span, start = right.age - left.age, np.float64(left.root)
    drop = larger(start - right.root, 0.0)
    first, last = smaller(span * left.fall, 3 * drop), smaller(span * right.fall, 3 * drop)
    square, cube = 3 * drop - 2 * first - last, first + last - 2 * drop
    return start - fraction * (first + fraction * (square + fraction * cube))


@kernel
def _sizes(
    starts: Starts,
    knots: Knots,
    last_age: Array,
    guide: Guide,
    initial: Array,
    final: Array,
    at: Array,
    out: Array,
) -> None:
    # The time goes in waiting for memory. Passes without branches let the waits overlap.
    alive, places = np.empty(_BATCH, np.uint64), np.empty(_BATCH, np.uint64)
    one = np.uint64(1)
    for first in range(0, len(out), _BATCH):
        count = 0
        for i in range(np.uint64(first), np.uint64(min(first + _BATCH, len(out)))):
            out[i] = final[i]
            alive[count], places[count] = i, starts[i] + guide[i, _bin(at[i], last_age[i])]
            count += at[i] < last_age[i]
        for j in range(count):
            places[j] += np.uint64(knots[places[j] + one].age <= at[alive[j]])
        for j in range(count):
            sample, place = alive[j], places[j]
            while knots[place + one].age <= at[sample]:
                place += one
            left, right = knots[place], knots[place + one]
            root = _between(left, right, (at[sample] - left.age) / (right.age - left.age))
            out[sample] = smaller(initial[sample] / (root * root), final[sample])


@kernel
def _ages(
    starts: Starts, knots: Knots, initial: Array, final: Array, to: Array, out: Array
) -> None:
    for i in range(len(out)):
        place, last = starts[i], starts[i + 1] - 1
        if to[i] <= initial[i]:
            out[i] = 0.0
        elif to[i] >= final[i]:
            out[i] = knots[last].age if to[i] == final[i] else np.inf
        else:
            root = np.sqrt(initial[i] / to[i])
            while place < last - 1 and knots[place + 1].root > root:
                place += 1
            left, right = knots[place], knots[place + 1]
            fraction, step = 1.0, 0.5
            for _ in range(30):
                fraction -= step * (_between(left, right, fraction - step) <= root)
                step /= 2
            out[i] = left.age + fraction * (right.age - left.age)
