"""Prediction functions and system exceedance of the I-39 bridge (Kim 2011, chapter 3)."""

from lcm_core.studies.bridge_assessment.inputs import GIRDERS, LANES, MODELS, Inputs
from lcm_core.studies.bridge_assessment.probabilities import (
    exceedance,
    form_percentages,
    girder_table,
    system_percentages,
)
from lcm_core.studies.bridge_assessment.results import STUDY
from lcm_core.studies.bridge_assessment.synthetic import (
    correlation_table,
    fit_table,
    synthetic_maxima,
    synthetic_predictions,
    synthetic_record,
    synthetic_trucks,
)

__all__ = [
    "GIRDERS",
    "LANES",
    "MODELS",
    "STUDY",
    "Inputs",
    "correlation_table",
    "exceedance",
    "fit_table",
    "form_percentages",
    "girder_table",
    "synthetic_maxima",
    "synthetic_predictions",
    "synthetic_record",
    "synthetic_trucks",
    "system_percentages",
]
