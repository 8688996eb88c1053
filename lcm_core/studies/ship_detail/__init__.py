"""Inspection planning and updating for a ship's side shell (Soliman and Frangopol 2014)."""

from lcm_core.studies.ship_detail.inputs import METHODS, Inputs
from lcm_core.studies.ship_detail.management import (
    Action,
    Advice,
    advise,
    outlook,
    second_readings,
    table_readings,
    thresholds,
)
from lcm_core.studies.ship_detail.paper import eq6_detection, eq17_r_hat
from lcm_core.studies.ship_detail.results import STUDY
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
    "eq6_detection",
    "eq17_r_hat",
    "outlook",
    "price",
    "second_readings",
    "simulate",
    "table_readings",
    "thresholds",
    "total_cost",
]
