"""Plans, what they lead to, and the best one."""

from lcm_core.planning.fronts import Front, FrontPoint, pareto_front, trace_front
from lcm_core.planning.objectives import (
    Limit,
    Objective,
    annual_failure_probability,
    detection_delay,
    expected_cost,
    expected_life,
    failure_probability,
    maximised,
    reliability_index,
    scheduled_cost,
)
from lcm_core.planning.optimum import Optimum, optimise
from lcm_core.planning.outcome import Outcome
from lcm_core.planning.plans import Costs, Inspection, Plan
from lcm_core.planning.policy import ChartRow, DecisionChart, PricedChart, decision_chart
from lcm_core.planning.tree import EventTree, evaluate

__all__ = [
    "ChartRow",
    "Costs",
    "DecisionChart",
    "EventTree",
    "Front",
    "FrontPoint",
    "Inspection",
    "Limit",
    "Objective",
    "Optimum",
    "Outcome",
    "Plan",
    "PricedChart",
    "annual_failure_probability",
    "decision_chart",
    "detection_delay",
    "evaluate",
    "expected_cost",
    "expected_life",
    "failure_probability",
    "maximised",
    "optimise",
    "pareto_front",
    "reliability_index",
    "scheduled_cost",
    "trace_front",
]
