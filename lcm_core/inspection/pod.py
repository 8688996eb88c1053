"""Probability of detection (POD) against the size of the damage."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit, ndtr, ndtri

from lcm_core._arrays import Array, floats
from lcm_core._columns import check_columns
from lcm_core.errors import InputError, check_number

_Z90 = float(ndtri(0.9))


class Pod(ABC):
    """A POD curve. Call it with sizes."""

    @abstractmethod
    def __call__(self, size: ArrayLike) -> Array:
        """The probability that damage of this size is found."""

    def miss(self, size: ArrayLike) -> Array:
        """1 − POD. The curves here keep it accurate where it is tiny."""
        return 1 - self(size)


@dataclass(frozen=True, kw_only=True)
class _LogSizePod(Pod):
    a50: float
    """The size found half the time."""
    a90: float
    """The size found nine times in ten."""

    def __post_init__(self) -> None:
        check_number("a50", self.a50, above=0)
        if check_number("a90", self.a90) <= self.a50:
            raise InputError(
                f"a90 is {self.a90:g}; it must be above a50, {self.a50:g}.", field="a90"
            )

    def _position(self, size: ArrayLike) -> Array:
        """0 at a50 and 1 at a90."""
        with np.errstate(divide="ignore"):
            return np.log(np.maximum(size, 0) / self.a50) / math.log(self.a90 / self.a50)


class LognormalPod(_LogSizePod):
    """POD = Φ(ln(a/a50) / σ), with σ = ln(a90/a50) / Φ⁻¹(0.9)."""

    @classmethod
    def from_log(cls, *, location: float, scale: float) -> Self:
        """POD = Φ((ln a − location) / |scale|).

        These are μ and σ of MIL-HDBK-1823A, and λ and β of Soliman and Frangopol (2014, Eq. 5),
        who write the same rising curve with a negative β.
        """
        a50 = math.exp(check_number("location", location, above=-100, below=100))
        if not 1e-9 < abs(check_number("scale", scale)) < 100:
            raise InputError(
                f"scale is {scale:g}; its size must be between 1e-9 and 100.", field="scale"
            )
        return cls(a50=a50, a90=a50 * math.exp(_Z90 * abs(scale)))

    def __call__(self, size: ArrayLike) -> Array:
        return ndtr(_Z90 * self._position(size))

    def miss(self, size: ArrayLike) -> Array:
        return ndtr(-_Z90 * self._position(size))


class LogLogisticPod(_LogSizePod):
    """The odds of detection are a power of the size: 1 at a50 and 9 at a90."""

    def __call__(self, size: ArrayLike) -> Array:
        return expit(math.log(9) * self._position(size))

    def miss(self, size: ArrayLike) -> Array:
        return expit(-math.log(9) * self._position(size))


@dataclass(frozen=True, kw_only=True)
class ExponentialPod(Pod):
    """The shifted exponential: POD = 1 − exp(−(a − min_size) / scale), and 0 below `min_size`."""

    scale: float
    min_size: float = 0.0

    def __post_init__(self) -> None:
        check_number("scale", self.scale, above=0)
        check_number("min_size", self.min_size, at_least=0)

    def __call__(self, size: ArrayLike) -> Array:
        return -np.expm1(-np.maximum(floats(size) - self.min_size, 0) / self.scale)

    def miss(self, size: ArrayLike) -> Array:
        return np.exp(-np.maximum(floats(size) - self.min_size, 0) / self.scale)


@dataclass(frozen=True, kw_only=True)
class IntensityPod(Pod):
    """Normal in the damage intensity δ: POD = Φ((δ − quality) / (cov × quality)).

    δ runs from 0 at `min_size` to 1 at `max_size`. `quality` is the intensity found half the time,
    so a smaller one is a better inspection (Kim 2011, Eq. 5.15).
    """

    quality: float
    cov: float = 0.1
    min_size: float = 0.0
    max_size: float = 1.0

    def __post_init__(self) -> None:
        check_number("quality", self.quality, above=0, at_most=1)
        check_number("cov", self.cov, above=0)
        check_number("min_size", self.min_size, at_least=0)
        check_number("max_size", self.max_size, above=self.min_size)

    @property
    def a50(self) -> float:
        """The size found half the time."""
        return self.min_size + self.quality * (self.max_size - self.min_size)

    def __call__(self, size: ArrayLike) -> Array:
        return ndtr(self._score(size))

    def miss(self, size: ArrayLike) -> Array:
        return ndtr(-self._score(size))

    def _score(self, size: ArrayLike) -> Array:
        intensity = np.clip((floats(size) - self.min_size) / (self.max_size - self.min_size), 0, 1)
        return (intensity / self.quality - 1) / self.cov


@dataclass(frozen=True, kw_only=True)
class CertainPod(Pod):
    """All damage above `min_size` is found, and no other."""

    min_size: float = 0.0

    def __post_init__(self) -> None:
        check_number("min_size", self.min_size, at_least=0)

    def __call__(self, size: ArrayLike) -> Array:
        return floats(floats(size) > self.min_size)


@dataclass(frozen=True, kw_only=True)
class TabulatedPod(Pod):
    """A POD table: linear between its rows, 0 below them, and the last value above."""

    sizes: Sequence[float]
    probabilities: Sequence[float]

    def __post_init__(self) -> None:
        columns = check_columns(
            sizes=self.sizes, probabilities=self.probabilities, may_fall=["probabilities"]
        )
        for name, column in columns.items():
            object.__setattr__(self, name, column)
        if (highest := max(self.probabilities)) > 1:
            raise InputError(
                f"probabilities reaches {highest:g}; it must be at most 1, so 90% is 0.9.",
                field="probabilities",
            )

    def __call__(self, size: ArrayLike) -> Array:
        return np.interp(floats(size), self.sizes, self.probabilities, left=0.0)
