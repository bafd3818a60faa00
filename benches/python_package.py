"""`quick` on NumPy's PCG64 beside the built-in one: `python benches/python_package.py`.

It needs the package installed, and NumPy.
"""

import os
import random
import statistics
import time
from collections.abc import Callable

import numpy as np

import rngauge

RUNS = 9
SOURCES: dict[str, Callable[[], object]] = {
    "built-in pcg64": lambda: "pcg64",
    "NumPy's PCG64": lambda: np.random.PCG64(1),
    "random.Random": lambda: random.Random(1),
}


def seconds(source: object) -> float:
    started = time.perf_counter()
    rngauge.run(source, "quick")
    return time.perf_counter() - started


def main() -> None:
    rounds = [[seconds(make()) for make in SOURCES.values()] for _ in range(RUNS)]
    medians = [statistics.median(times) for times in zip(*rounds, strict=True)]
    for name, median in zip(SOURCES, medians, strict=True):
        print(f"{name}: {median:.2f} s on {os.cpu_count()} threads, {median / medians[0]:.2f}x")


if __name__ == "__main__":
    main()
