"""From a monitoring record to extremes, exceedance and monitoring plans."""

from lcm_core.monitoring.availability import CASES, Criterion
from lcm_core.monitoring.budgets import BudgetPeriod, SharedBudget, share_budget
from lcm_core.monitoring.campaigns import (
    Campaigns,
    MonitoringEffort,
    Programme,
    best_effort,
    monetary_value,
)

__all__ = [
    "CASES",
    "BudgetPeriod",
    "Campaigns",
    "Criterion",
    "MonitoringEffort",
    "Programme",
    "SharedBudget",
    "best_effort",
    "monetary_value",
    "share_budget",
]
