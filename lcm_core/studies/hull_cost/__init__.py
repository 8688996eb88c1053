"""Cost-based inspection and monitoring of a crack in a ship's hull (Kim 2011, chapter 6)."""

from lcm_core.studies.hull_cost.inputs import COUNTS, DURATIONS, QUALITIES, Inputs
from lcm_core.studies.hull_cost.paper import eq68_failure_probability, expected_detection_time
from lcm_core.studies.hull_cost.results import FAILURE_COSTS, STUDY
from lcm_core.studies.hull_cost.schedules import (
    Schedule,
    best_exact_schedule,
    best_schedule,
    cheapest,
    exact_outcome,
    price,
    simulate,
)

__all__ = [
    "COUNTS",
    "DURATIONS",
    "FAILURE_COSTS",
    "QUALITIES",
    "STUDY",
    "Inputs",
    "Schedule",
    "best_exact_schedule",
    "best_schedule",
    "cheapest",
    "eq68_failure_probability",
    "exact_outcome",
    "expected_detection_time",
    "price",
    "simulate",
]
