"""The probability that a limit state g of random variables is below zero."""

from lcm_core.reliability._asis import AsisResult, asis
from lcm_core.reliability._form import FormResult, form
from lcm_core.reliability._importance import importance_sampling
from lcm_core.reliability._monte_carlo import monte_carlo
from lcm_core.reliability._ram import RamResult, ram
from lcm_core.reliability._subset import subset_simulation
from lcm_core.reliability.methods import failure_probability
from lcm_core.reliability.results import Convergence, Reliability
from lcm_core.reliability.systems import System, adjacent, k_out_of_n, parallel, series

__all__ = [
    "AsisResult",
    "Convergence",
    "FormResult",
    "RamResult",
    "Reliability",
    "System",
    "adjacent",
    "asis",
    "failure_probability",
    "form",
    "importance_sampling",
    "k_out_of_n",
    "monte_carlo",
    "parallel",
    "ram",
    "series",
    "subset_simulation",
]
