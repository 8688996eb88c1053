"""A model's inputs from a user's measurements."""

from lcm_core.fitting.fit import Fit, sample_file

__all__ = [
    "Fit",
    "sample_file",
]
