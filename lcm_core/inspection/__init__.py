"""How damage is looked for, and what is done about it."""

from lcm_core.inspection.methods import Method
from lcm_core.inspection.pod import (
    CertainPod,
    ExponentialPod,
    IntensityPod,
    LogLogisticPod,
    LognormalPod,
    Pod,
)
from lcm_core.inspection.repair import Repair

__all__ = [
    "CertainPod",
    "ExponentialPod",
    "IntensityPod",
    "LogLogisticPod",
    "LognormalPod",
    "Method",
    "Pod",
    "Repair",
]
