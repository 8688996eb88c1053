"""The probability that a limit state is below zero, or that a system fails, now and over time."""

from lcm_core.reliability._asis import AsisResult, asis
from lcm_core.reliability._form import FormResult, form
from lcm_core.reliability._importance_sampling import importance_sampling
from lcm_core.reliability._monte_carlo import monte_carlo
from lcm_core.reliability._ram import RamResult, ram
from lcm_core.reliability._subset import subset_simulation
from lcm_core.reliability.correlated import (
    Importance,
    component_importance,
    cornell_bounds,
    ditlevsen_bounds,
    system_index,
    system_reliability,
)
from lcm_core.reliability.costs import LifeCycleCost, expected_failure_cost, monitoring_benefit
from lcm_core.reliability.lifetime import (
    Essential,
    MaintenanceProfile,
    Preventive,
    maintenance_profile,
    service_life,
)
from lcm_core.reliability.methods import failure_probability
from lcm_core.reliability.replacement import ReplacementPlan, ReplacementRule, replacement_plan
from lcm_core.reliability.results import Convergence, Reliability
from lcm_core.reliability.systems import System, adjacent, k_out_of_n, parallel, series

__all__ = [
    "AsisResult",
    "Convergence",
    "Essential",
    "FormResult",
    "Importance",
    "LifeCycleCost",
    "MaintenanceProfile",
    "Preventive",
    "RamResult",
    "Reliability",
    "ReplacementPlan",
    "ReplacementRule",
    "System",
    "adjacent",
    "asis",
    "component_importance",
    "cornell_bounds",
    "ditlevsen_bounds",
    "expected_failure_cost",
    "failure_probability",
    "form",
    "importance_sampling",
    "k_out_of_n",
    "maintenance_profile",
    "monitoring_benefit",
    "monte_carlo",
    "parallel",
    "ram",
    "replacement_plan",
    "series",
    "service_life",
    "subset_simulation",
    "system_index",
    "system_reliability",
]
