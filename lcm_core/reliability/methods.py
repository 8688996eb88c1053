"""One entry to every method."""

import inspect
from collections.abc import Callable
from typing import Any

from lcm_core.errors import unknown_name
from lcm_core.reliability._asis import asis
from lcm_core.reliability._form import form
from lcm_core.reliability._importance_sampling import importance_sampling
from lcm_core.reliability._limit_state import Correlations, Function, Variables
from lcm_core.reliability._monte_carlo import monte_carlo
from lcm_core.reliability._ram import ram
from lcm_core.reliability._subset import subset_simulation
from lcm_core.reliability.results import Reliability

_METHODS: dict[str, Callable[..., Reliability]] = {
    "importance_sampling": importance_sampling,
    "monte_carlo": monte_carlo,
    "form": form,
    "subset_simulation": subset_simulation,
    "asis": asis,
    "ram": ram,
}


def failure_probability(
    g: Function,
    variables: Variables,
    *,
    seed: int,
    method: str = "importance_sampling",
    correlations: Correlations = (),
    **options: Any,
) -> Reliability:
    """The probability that a limit state g is below zero, by any of the methods.

    `variables` maps names to distributions or numbers, and `g` takes them as keyword arrays. The
    default method needs no tuning and aims at a standard error of 2%. `method` names any of this
    package's functions, and `options` go to it. See `converged` and `message` in the result.
    """
    if not isinstance(method, str) or method not in _METHODS:
        raise unknown_name("method", method, _METHODS)
    known = list(inspect.signature(_METHODS[method]).parameters)[2:]
    for option in options:
        if option not in known:
            raise unknown_name(f"{method} option", option, known)
    return _METHODS[method](g, variables, seed=seed, correlations=correlations, **options)
