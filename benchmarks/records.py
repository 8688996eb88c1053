"""A four-gauge record of 10 million rows, from its file to daily maxima.

The file is synthetic: ISO time stamps a second apart, some NANs and a gap. Each measurement is a
new process, and times are CPU seconds after the imports. The record's time includes its notes.
"""

import multiprocessing
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks import Figure, peak_memory

DAYS, ROWS_A_DAY = 125, 80_000


def measure() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "record.csv")
        _write(path)
        yield Figure(f"File of {DAYS * ROWS_A_DAY:,} rows", path.stat().st_size / 1e6, "MB")
        costs = []
        for ours in (False, True):
            with multiprocessing.get_context("spawn").Pool(1) as pool:
                costs.append(pool.apply(_cost, (path, ours)))
    (plain, plain_memory), (whole, memory) = costs
    yield Figure("pandas.read_csv", plain, "s")
    yield Figure("pandas.read_csv, peak memory", plain_memory, "MB")
    yield Figure("File to daily maxima", whole, "s")
    yield Figure("Against pandas", whole / plain, "x", at_most=2)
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


def _cost(path: Path, ours: bool) -> tuple[float, float]:
    import pandas as pd

    from lcm_core.monitoring import Record
    from lcm_core.tables import read_table

    start = time.process_time()
    if ours:
        record = Record.from_table(read_table(path))
        assert record.notes and len(record.block_maxima().values("G4")) == DAYS
    else:
        pd.read_csv(path)
    elapsed = time.process_time() - start
    return elapsed, 1000 * peak_memory()
