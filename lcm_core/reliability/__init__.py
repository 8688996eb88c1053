"""The probability that a limit state g of random variables is below zero."""

from lcm_core.reliability._asis import AsisResult, asis
from lcm_core.reliability._form import FormResult, form
from lcm_core.reliability._importance import importance_sampling
from lcm_core.reliability._monte_carlo import monte_carlo
from lcm_core.reliability._ram import RamResult, ram
from lcm_core.reliability._subset import subset_simulation
from lcm_core.reliability.methods import failure_probability
from lcm_core.reliability.results import Convergence, Reliability

__all__ = [
    "AsisResult",
    "Convergence",
    "FormResult",
    "RamResult",
    "Reliability",
    "asis",
    "failure_probability",
    "form",
    "importance_sampling",
    "monte_carlo",
    "ram",
    "subset_simulation",
]
