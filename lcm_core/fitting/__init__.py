"""A model's inputs from a user's measurements."""

from lcm_core.fitting._profile import ChlorideProfile, chloride_profile
from lcm_core.fitting.chloride import ChlorideFit, fit_chloride
from lcm_core.fitting.cycles import CyclesFit, cycles_from_readings, fit_cycles
from lcm_core.fitting.extremes import MaximaFit, fit_maxima
from lcm_core.fitting.fit import Fit, sample_file
from lcm_core.fitting.growth import GrowthFit
from lcm_core.fitting.growth_curves import fit_growth, fit_growth_curves
from lcm_core.fitting.pod import PodFit
from lcm_core.fitting.pod_table import fit_pod
from lcm_core.fitting.pod_trials import hit_miss_pod, signal_pod

__all__ = [
    "ChlorideFit",
    "ChlorideProfile",
    "CyclesFit",
    "Fit",
    "GrowthFit",
    "MaximaFit",
    "PodFit",
    "chloride_profile",
    "cycles_from_readings",
    "fit_chloride",
    "fit_cycles",
    "fit_growth",
    "fit_growth_curves",
    "fit_maxima",
    "fit_pod",
    "hit_miss_pod",
    "sample_file",
    "signal_pod",
]
