"""A synthetic four-gauge record of 10 million rows, and what it costs to work on it.

It has ISO time stamps a second apart, some NANs and a gap each day.
"""

import multiprocessing
import tempfile
import time
from collections.abc import Callable, Iterator
from importlib import import_module
from pathlib import Path

import numpy as np

from benchmarks import Figure, peak_memory

DAYS, ROWS_A_DAY = 125, 80_000


def against_pandas(name: str, work: Callable[[Path], object], at_most: float) -> Iterator[Figure]:
    """Each measurement is a new process, and times are CPU seconds after the imports."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "record.csv")
        _write(path)
        yield Figure(f"File of {DAYS * ROWS_A_DAY:,} rows", path.stat().st_size / 1e6, "MB")
        costs = []
        for job in (_read, work):
            with multiprocessing.get_context("spawn").Pool(1) as pool:
                costs.append(pool.apply(_cost, (job, path)))
    (plain, plain_memory), (whole, memory) = costs
    yield Figure("pandas.read_csv", plain, "s")
    yield Figure("pandas.read_csv, peak memory", plain_memory, "MB")
    yield Figure(name, whole, "s")
    yield Figure("Against pandas", whole / plain, "x", at_most=at_most)
    yield Figure("Peak memory", memory, "MB", at_most=2000)


def _write(path: Path) -> None:
    readings = np.random.default_rng(1).gumbel(20, 4, (ROWS_A_DAY, 4))
    readings[::5000, 1] = np.nan
    day = "".join(
        f"@ {at // 3600:02}:{at // 60 % 60:02}:{at % 60:02},{a:.3f},{b:.3F},{c:.3f},{d:.3f}\n"
        for at, (a, b, c, d) in enumerate(readings.tolist())
    )
    with path.open("w", encoding="utf-8") as file:
        file.write("time,G1 (MPa),G2 (MPa),G3 (MPa),G4 (MPa)\n")
        for date in np.datetime64("2024-01-01") + np.arange(DAYS):
            file.write(day.replace("@", str(date)))


def _read(path: Path) -> None:
    import_module("pandas").read_csv(path)


def _cost(work: Callable[[Path], object], path: Path) -> tuple[float, float]:
    import_module("pandas")
    start = time.process_time()
    work(path)
    return time.process_time() - start, 1000 * peak_memory()
