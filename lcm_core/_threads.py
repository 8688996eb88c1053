"""Work on slices of the samples, spread over threads. It pays for code that releases the GIL."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from numba import config


def in_slices(work: Callable[[slice], object], count: int, *, size: int) -> None:
    """Call `work` on consecutive slices of `range(count)`, on up to NUMBA_NUM_THREADS threads.

    The slices depend on `size` alone, so the results do not depend on the number of threads.
    """
    slices = [slice(start, min(start + size, count)) for start in range(0, count, size)]
    threads = min(vars(config)["NUMBA_NUM_THREADS"], len(slices))
    if threads <= 1:
        for part in slices:
            work(part)
        return
    # A pool for each call survives a fork, and lets one piece of work start another.
    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(work, slices))
