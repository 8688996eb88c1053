"""Life-cycle management of deteriorating structures.

One loop runs through the package: uncertain inputs (`probability`) drive a damage model
(`damage`) whose sampled histories price a plan of inspections (`inspection`, `planning`), and
what the inspections find changes the histories (`updating`).
"""

from importlib import import_module
from types import ModuleType

from lcm_core.errors import InputError

__all__ = ["InputError"]
__version__ = "0.1.0"

_SUBPACKAGES = (
    "cases",
    "damage",
    "fitting",
    "inspection",
    "monitoring",
    "planning",
    "plots",
    "probability",
    "reliability",
    "runs",
    "studies",
    "tables",
    "updating",
)


def __getattr__(name: str) -> ModuleType:
    # On demand, because SciPy, Numba and Bokeh would add seconds to every `lcm --help`.
    if name in _SUBPACKAGES:
        return import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
