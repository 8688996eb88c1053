"""The sampled parts that pass through an event tree, and the two loops over them."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from functools import cached_property

import numpy as np
from numba import njit

from lcm_core._arrays import Array
from lcm_core.damage import Curves
from lcm_core.inspection import Method, Repair
from lcm_core.probability.estimates import REPLICATES

_CACHE_BYTES = 2**28


class ColumnCache:
    """The most recently used per-sample arrays, up to a fixed amount of memory."""

    def __init__(self, samples: int) -> None:
        self._capacity = max(_CACHE_BYTES // (8 * samples), 8)
        self._columns: OrderedDict[Hashable, Array] = OrderedDict()

    def get(self, key: Hashable, compute: Callable[[], Array]) -> Array:
        try:
            known = key in self._columns
        except TypeError:  # a user's own POD curve need not be hashable
            return compute()
        if known:
            self._columns.move_to_end(key)
        else:
            if len(self._columns) >= self._capacity:
                self._columns.popitem(last=False)
            self._columns[key] = compute()
        return self._columns[key]


class Parts:
    """One generation of parts: the original ones, or those that a repair installs."""

    def __init__(self, curves: Curves, name: Hashable, rate: float, cache: ColumnCache) -> None:
        self.curves = curves
        self.life = np.ascontiguousarray(curves.life, dtype=np.float64)
        self._name, self._rate, self._cache = name, rate, cache

    def installed_at(self, time: float) -> "Parts":
        curves = self.curves.installed_at(time)
        if curves is self.curves:
            return self
        return Parts(curves, (self._name, time), self._rate, self._cache)

    @cached_property
    def worth_at_failure(self) -> Array:
        """The discount factor from each part's failure back to its installation."""
        return (1.0 + self._rate) ** -self.life

    def passed_over(self, age: float, method: Method, repair: Repair) -> Array:
        """The probability that an inspection at this age leaves each part as it is."""

        def compute() -> Array:
            size = self.curves.size_at(np.broadcast_to(age, len(self.life)))
            return np.where(self.life > age, repair.passed_over(size, method), 1.0)

        # Ages are differences of times, so equal ones may differ in their last bits.
        return self._cache.get((self._name, np.float32(age), method, repair.above), compute)


@njit(cache=True, nogil=True)
def inspect(
    mass: Array, life: Array, age: float, passed_over: Array, repaired: Array, totals: Array
) -> None:
    """Move the probability of repair from `mass` to `repaired`.

    The two rows of `totals` gain each replicate's probability of standing and of repair.
    """
    standing, repairs = np.zeros(REPLICATES), np.zeros(REPLICATES)
    for row in range(0, len(mass), REPLICATES):
        for replicate in range(REPLICATES):
            i = np.uint64(row + replicate)  # unsigned, so that the loop is vectorised
            before = mass[i]
            mass[i] = before * passed_over[i]
            repaired[i] += before - mass[i]
            standing[replicate] += before if life[i] > age else 0.0
            repairs[replicate] += before - mass[i]
    totals[0] += standing
    totals[1] += repairs


@njit(cache=True, nogil=True)
def failed(mass: Array, life: Array, age: float, factor: Array | None) -> Array:
    """Each replicate's probability of failure by `age`, weighted by `factor` if there is one."""
    totals = np.zeros(REPLICATES)
    for row in range(0, len(mass), REPLICATES):
        for replicate in range(REPLICATES):
            i = np.uint64(row + replicate)
            share = mass[i] if factor is None else mass[i] * factor[i]
            totals[replicate] += share if life[i] <= age else 0.0
    return totals
