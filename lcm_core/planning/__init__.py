"""Plans, what they lead to, and the best one."""

from lcm_core.planning.objectives import Objective, expected_cost, failure_probability
from lcm_core.planning.optimum import Optimum, optimise
from lcm_core.planning.outcome import Outcome
from lcm_core.planning.plans import Costs, Inspection, Plan
from lcm_core.planning.tree import EventTree, evaluate

__all__ = [
    "Costs",
    "EventTree",
    "Inspection",
    "Objective",
    "Optimum",
    "Outcome",
    "Plan",
    "evaluate",
    "expected_cost",
    "failure_probability",
    "optimise",
]
