"""A model's inputs from a user's measurements."""

from lcm_core.fitting.cycles import CyclesFit, cycles_from_readings, fit_cycles
from lcm_core.fitting.extremes import MaximaFit, fit_maxima
from lcm_core.fitting.fit import Fit, sample_file

__all__ = [
    "CyclesFit",
    "Fit",
    "MaximaFit",
    "cycles_from_readings",
    "fit_cycles",
    "fit_maxima",
    "sample_file",
]
