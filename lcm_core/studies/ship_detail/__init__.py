"""Inspection planning and updating for a ship's side shell (Soliman and Frangopol 2014)."""

from lcm_core.studies.ship_detail.inputs import METHODS, Inputs
from lcm_core.studies.ship_detail.management import (
    Action,
    Advice,
    advise,
    management_plan,
    outlook,
    predicted_crack,
    second_readings,
    table_readings,
    thresholds,
)
from lcm_core.studies.ship_detail.paper import eq6_detection, eq14_findings, fixed_load_crack
from lcm_core.studies.ship_detail.results import STUDY
from lcm_core.studies.ship_detail.samplers import chain_starts, compare_samplers, eq17_r_hat
from lcm_core.studies.ship_detail.schedules import (
    Schedule,
    best_schedule,
    price,
    simulate,
    total_cost,
)

__all__ = [
    "METHODS",
    "STUDY",
    "Action",
    "Advice",
    "Inputs",
    "Schedule",
    "advise",
    "best_schedule",
    "chain_starts",
    "compare_samplers",
    "eq6_detection",
    "eq14_findings",
    "eq17_r_hat",
    "fixed_load_crack",
    "management_plan",
    "outlook",
    "predicted_crack",
    "price",
    "second_readings",
    "simulate",
    "table_readings",
    "thresholds",
    "total_cost",
]
