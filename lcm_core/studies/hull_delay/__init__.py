"""The detection delay of fatigue cracks in hulls and a bridge (Kim 2011, Secs. 5.8 and 5.9)."""

from lcm_core.studies.hull_delay.designs import DESIGNS, compare_delays, dominated
from lcm_core.studies.hull_delay.fronts import final_front, front, fronts_by_count, price, window
from lcm_core.studies.hull_delay.inputs import STRUCTURES, Inputs
from lcm_core.studies.hull_delay.paper import closing_wait, delay_model, fit_damage_time, simulate
from lcm_core.studies.hull_delay.results import STUDY
from lcm_core.studies.hull_delay.rigorous import exact_delay, exact_plan, outcome

__all__ = [
    "DESIGNS",
    "STRUCTURES",
    "STUDY",
    "Inputs",
    "closing_wait",
    "compare_delays",
    "delay_model",
    "dominated",
    "exact_delay",
    "exact_plan",
    "final_front",
    "fit_damage_time",
    "front",
    "fronts_by_count",
    "outcome",
    "price",
    "simulate",
    "window",
]
