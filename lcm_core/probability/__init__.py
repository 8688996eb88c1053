"""Random variables, their dependence, seeded samples, and estimates with a sampling error."""

from lcm_core.probability.distributions import (
    exponential,
    gev,
    gumbel,
    lognormal,
    normal,
    uniform,
    weibull,
)
from lcm_core.probability.estimates import Estimate
from lcm_core.probability.joint import Correlation, Joint
from lcm_core.probability.sampling import Weights, standard_normals
from lcm_core.probability.variables import Constant, Distribution, Variable

__all__ = [
    "Constant",
    "Correlation",
    "Distribution",
    "Estimate",
    "Joint",
    "Variable",
    "Weights",
    "exponential",
    "gev",
    "gumbel",
    "lognormal",
    "normal",
    "standard_normals",
    "uniform",
    "weibull",
]
