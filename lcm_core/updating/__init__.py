"""Bayesian updating: what inspections found changes the histories."""

from lcm_core.updating.chains import Chains, metropolis, slice_sample
from lcm_core.updating.findings import Finding, log_posterior
from lcm_core.updating.posterior import update

__all__ = ["Chains", "Finding", "log_posterior", "metropolis", "slice_sample", "update"]
