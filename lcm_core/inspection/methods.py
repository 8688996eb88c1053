"""An inspection method."""

from dataclasses import dataclass

from lcm_core.errors import InputError, check_number
from lcm_core.inspection.pod import Pod


@dataclass(frozen=True, kw_only=True)
class Method:
    """What a technique finds, how well it measures, and what one inspection costs.

    Detections are independent given the size. A reading is the true size plus a normal error with
    the standard deviation `sizing_error`.
    """

    pod: Pod
    sizing_error: float = 0.0
    cost: float = 0.0
    name: str = "inspection"

    def __post_init__(self) -> None:
        if not isinstance(self.pod, Pod):
            raise InputError(
                f"pod is {self.pod!r}; it must be a curve such as LognormalPod(a50=1, a90=2).",
                field="pod",
            )
        check_number("sizing_error", self.sizing_error, at_least=0)
        check_number("cost", self.cost, at_least=0)
