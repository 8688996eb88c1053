"""Two-component systems, their service lives and three replacement options (Kim 2011, Ch. 2)."""

from lcm_core.studies.system_reliability.inputs import CASES, OPTIONS, SYSTEMS, Inputs
from lcm_core.studies.system_reliability.paper import case_indices, cost, life, plan
from lcm_core.studies.system_reliability.results import STUDY

__all__ = ["CASES", "OPTIONS", "STUDY", "SYSTEMS", "Inputs", "case_indices", "cost", "life", "plan"]
