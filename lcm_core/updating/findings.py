"""What an inspection found, and how likely that is for each sample."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from lcm_core._arrays import Array
from lcm_core.damage import Curves, DamageModel
from lcm_core.errors import InputError, check_number
from lcm_core.inspection import Method


@dataclass(frozen=True, kw_only=True)
class Finding:
    """One inspection of a part that still stood: the `size` read, or None for nothing found."""

    time: float
    method: Method
    size: float | None = None
    repaired: bool = False
    """Whether the part was repaired straight afterwards."""

    def __post_init__(self) -> None:
        check_number("time", self.time, at_least=0)
        if self.size is not None:
            check_number("size", self.size, above=0)
            if self.method.sizing_error == 0:
                raise InputError(
                    "A measured size needs a method whose sizing_error is above 0: no sample "
                    "matches an exact reading.",
                    field="sizing_error",
                )

    def __str__(self) -> str:
        found = "nothing found" if self.size is None else f"a reading of {self.size:g}"
        return f"{found} at time {self.time:g}"


def log_likelihood(curves: Curves, findings: Sequence[Finding]) -> Array:
    """Each sample's log-likelihood, less the constants that make a perfect fit score zero.

    Nothing found has the likelihood 1 − POD. A size has POD times the density of the reading.
    """
    total = np.zeros(len(curves.life))
    for finding in findings:
        method = finding.method
        size = curves.size_at(np.broadcast_to(float(finding.time), len(total)))
        with np.errstate(divide="ignore"):
            if finding.size is None:
                total += np.log(method.miss(size))
            else:
                total += np.log(method.pod(size))
                total -= ((finding.size - size) / (math.sqrt(2) * method.sizing_error)) ** 2
        total[curves.life <= finding.time] = -np.inf
    return total


def log_posterior(model: DamageModel, findings: Sequence[Finding]) -> Callable[[Array], Array]:
    """The posterior's log-density, up to a constant, for rows of standard normals.

    `model.joint.values` turns such rows into the model's inputs.
    """

    def log_density(normals: Array) -> Array:
        curves = model.grow(model.joint.values(normals))
        return log_likelihood(curves, findings) - (normals**2).sum(axis=-1) / 2

    return log_density
