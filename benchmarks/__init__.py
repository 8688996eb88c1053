"""Speed and memory against their targets: `python -m benchmarks [NAME]...`.

Each module here is one topic. Its docstring's first line is the heading, and its `measure()` yields
`Figure`s. Add a file and it is run.
"""

import resource
import sys
import time
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from pathlib import Path
from statistics import median


@dataclass(frozen=True)
class Figure:
    """A measured number, with a target if it has one."""

    name: str
    value: float
    unit: str = ""
    _: KW_ONLY
    at_least: float | None = None
    at_most: float | None = None

    @property
    def missed(self) -> bool:
        too_low = self.at_least is not None and not self.value >= self.at_least
        return too_low or (self.at_most is not None and not self.value <= self.at_most)

    def __str__(self) -> str:
        value = f"{self.value:,.0f}" if self.value >= 100 else f"{self.value:.3g}"
        bounds = {">=": self.at_least, "<=": self.at_most}
        target = ", ".join(f"{sign} {x:g}" for sign, x in bounds.items() if x is not None)
        verdict = f"{target}: {'MISSED' if self.missed else 'met'}" if target else ""
        return f"  {self.name:<46}{value:>11} {self.unit:<3} {verdict}".rstrip()


def seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """The median wall time of some work."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return median(times)


def peak_memory() -> float:
    """This process's peak so far in GB, interpreter and libraries included."""
    if (status := Path("/proc/self/status")).exists():  # ru_maxrss would include the parent's peak
        return int(status.read_text().partition("VmHWM:")[2].split()[0]) * 1024 / 1e9
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (1e9 if sys.platform == "darwin" else 1e9 / 1024)
