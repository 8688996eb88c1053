"""Monitoring plans and budgets for the I-39 bridge (Kim 2011, chapter 4)."""

from lcm_core.studies.bridge_monitoring.girders import MODELS, YEARS, assess, spend, yearly_nrif
from lcm_core.studies.bridge_monitoring.inputs import GIRDERS, Inputs
from lcm_core.studies.bridge_monitoring.paper import criterion, gumbel_rate, printed_plans
from lcm_core.studies.bridge_monitoring.results import STUDY

__all__ = [
    "GIRDERS",
    "MODELS",
    "STUDY",
    "YEARS",
    "Inputs",
    "assess",
    "criterion",
    "gumbel_rate",
    "printed_plans",
    "spend",
    "yearly_nrif",
]
