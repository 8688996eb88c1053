"""The delay in detecting corrosion in a concrete bridge deck (Kim 2011, Sec. 5.7)."""

from lcm_core.studies.rc_corrosion.chloride import (
    eq532_chloride,
    onset_moments,
    onset_times,
    posterior_chloride,
    refitted,
    simulate,
)
from lcm_core.studies.rc_corrosion.inputs import Inputs
from lcm_core.studies.rc_corrosion.plans import (
    Schedule,
    best_schedule,
    best_within,
    delay_model,
    front,
    per_sample_delay,
)
from lcm_core.studies.rc_corrosion.results import STUDY, dominance

__all__ = [
    "STUDY",
    "Inputs",
    "Schedule",
    "best_schedule",
    "best_within",
    "delay_model",
    "dominance",
    "eq532_chloride",
    "front",
    "onset_moments",
    "onset_times",
    "per_sample_delay",
    "posterior_chloride",
    "refitted",
    "simulate",
]
