"""When a find is repaired, and what the repair leaves behind."""

from collections.abc import Collection
from dataclasses import dataclass

from scipy.special import ndtr

from lcm_core._arrays import Array, floats
from lcm_core.errors import InputError, check_number
from lcm_core.inspection.methods import Method
from lcm_core.probability import Variable
from lcm_core.probability.variables import as_positive


@dataclass(frozen=True, kw_only=True)
class Repair:
    """The repair rule. A repair happens at once, restarts the age and redraws the inputs.

    A find that is not repaired changes nothing later.
    """

    cost: float = 0.0
    above: float | None = None
    """Repair only where the reading is at least this; by default, every find."""
    keep: Collection[str] = ()
    """The inputs that a repair leaves as they were, such as the loads."""
    initial_size: Variable | None = None
    """The size that a repair leaves; by default, that of a new part."""
    ideal: bool = False
    """An ideally repaired part is never damaged again, and is inspected no more."""

    def __post_init__(self) -> None:
        check_number("cost", self.cost, at_least=0)
        if self.above is not None:
            check_number("above", self.above, at_least=0)
        keep = (self.keep,) if isinstance(self.keep, str) else tuple(self.keep)
        object.__setattr__(self, "keep", keep)
        if self.initial_size is not None:
            as_positive("initial_size", self.initial_size)
            if "initial_size" in keep:
                raise InputError("A repair cannot both keep initial_size and set it.", field="keep")
        if self.ideal and (keep or self.initial_size is not None):
            raise InputError(
                "An ideal repair leaves no damage, so it takes neither keep nor initial_size.",
                field="ideal",
            )

    def passed_over(self, size: Array, method: Method) -> Array:
        """The probability that an inspection leaves damage of this size unrepaired."""
        missed = method.pod.miss(size)
        if self.above is None:
            return missed
        if method.sizing_error:
            read_low = ndtr((self.above - size) / method.sizing_error)
        else:
            read_low = floats(size < self.above)
        return missed + (1 - missed) * read_low
