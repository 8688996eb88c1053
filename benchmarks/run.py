"""`lcm run ship-detail` at its defaults, from the command to the report.

Memory is the resident size of the command and its kernel together, read every 20 ms. Libraries that
both have loaded count twice.
"""

import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress

import psutil

from benchmarks import Figure


def measure() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile("w+") as log:
        command = [sys.executable, "-m", "lcm_core", "run", "ship-detail", "--out", folder]
        began, peak = time.perf_counter(), 0
        process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=log)
        while process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
            time.sleep(0.02)
        elapsed = time.perf_counter() - began
        if process.returncode:
            log.seek(0)
            raise RuntimeError(f"The run failed: {log.read()}")
    yield Figure("Time", elapsed, "s")
    yield Figure("Peak memory", peak / 1e6, "MB", at_most=1000)
