"""The default battery's time beside `scipy.stats.kstest`, and its memory on an endless sampler.

    python benches/samplers/speed.py

It needs the package installed, NumPy and SciPy, on Linux.
"""

import resource
import statistics
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import numpy as np
from scipy import stats

import rngauge

RUNS = 5
THREADS = 2
VALUES = 10**7
ENDLESS_LENGTHS = [10**7, 10**8]
PIECE = 2**16
SAMPLERS = {"normal(0,1)": stats.norm(), "poisson(4)": stats.poisson(4)}


def seconds(call: Callable[..., object], *arguments: Any, **options: Any) -> float:
    started = time.perf_counter()
    call(*arguments, **options)
    return time.perf_counter() - started


def compare(distribution: str) -> str:
    sampler = SAMPLERS[distribution]
    values = sampler.rvs(VALUES, random_state=np.random.default_rng(1))
    rounds = [
        (
            seconds(rngauge.run, values, distribution=distribution, threads=THREADS),
            seconds(stats.kstest, values, sampler.cdf),
        )
        for _ in range(RUNS)
    ]
    ours, theirs = (statistics.median(times) for times in zip(*rounds, strict=True))
    return f"{ours:.2f} s on {THREADS} threads, kstest {theirs:.2f} s on 1, {ours / theirs:.2f}x"


def peak_memory(distribution: str, length: int) -> str:
    rng = np.random.default_rng(1)
    report = rngauge.run(
        lambda: SAMPLERS[distribution].rvs(PIECE, random_state=rng),
        distribution=distribution,
        length=length,
        threads=THREADS,
    )
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return f"{peak:.0f} MiB at most, Python included, for {report[0].outputs_read:,} values"


def main() -> None:
    # A process starts with its parent's peak, so this comes before any large array.
    for distribution in SAMPLERS:
        for length in ENDLESS_LENGTHS:
            with ProcessPoolExecutor(1) as process:
                peak = process.submit(peak_memory, distribution, length).result()
            print(f"{distribution}, endless: {peak}", flush=True)
    for distribution in SAMPLERS:
        print(f"{distribution}, {VALUES:,} values: {compare(distribution)}", flush=True)


if __name__ == "__main__":
    main()
