"""Sweeps the samplers of NumPy, Python's `random`, rand_distr and libstdc++, and lists what FAILs.

    python benches/samplers/current_libraries.py [LIBRARY[:FAMILY] ...]

It needs the package installed, NumPy, cargo and g++. It takes the newest rand_distr.
"""

import functools
import platform
import random
import shutil
import subprocess
import sys
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

import rngauge
from libraries import CACHE, Values

Samplers = dict[str, Callable[..., Any]]
DRIVERS = Path(__file__).parent / "drivers"
SIZE = 200_000
PATIENCE = 10  # Seconds for one run's values.
REAL = "uniform normal lognormal exponential cauchy gumbel weibull gamma chi2 student-t f"
WHOLE = "bernoulli binomial geometric uniform-int weights shuffle"


def of_numpy() -> tuple[str, Samplers]:
    rng = np.random.default_rng(1)
    named = "uniform normal lognormal laplace gumbel weibull beta f binomial poisson geometric zipf"
    return np.__version__, {
        **{name: getattr(rng, name) for name in named.split()},
        "exponential": lambda rate, size: rng.exponential(1 / rate, size),
        "pareto": lambda shape, size: rng.pareto(shape, size) + 1,
        "triangular": lambda low, high, mode, size: rng.triangular(low, mode, high, size),
        "gamma": rng.standard_gamma,
        "chi2": rng.chisquare,
        "student-t": rng.standard_t,
        "negative-binomial": rng.negative_binomial,
        "hypergeometric": rng.hypergeometric,
        "uniform-int": lambda low, high, size: rng.integers(low, high, size, endpoint=True),
        "weights": lambda w, size: rng.choice(len(w), size, p=np.divide(w, sum(w))),
        "shuffle": lambda n, size: rng.permuted(np.tile(np.arange(n), (size, 1)), axis=1),
        "draw": lambda n, k, size: np.array([rng.choice(n, k, False) for _ in range(size)]),
    }


def of_random() -> tuple[str, Samplers]:
    rng = random.Random(1)

    def shuffled(n: int) -> list[int]:
        deck = list(range(n))
        rng.shuffle(deck)
        return deck

    def repeated(draw: Callable[..., Any], *arguments: Any) -> Values:
        *parameters, size = arguments
        return np.array([draw(*parameters) for _ in range(size)])

    singles: Samplers = {
        "uniform": rng.uniform,
        "normal": rng.normalvariate,
        "lognormal": rng.lognormvariate,
        "exponential": rng.expovariate,
        "weibull": lambda shape: rng.weibullvariate(1, shape),
        "pareto": rng.paretovariate,
        "triangular": rng.triangular,
        "gamma": lambda shape: rng.gammavariate(shape, 1),
        "beta": rng.betavariate,
        "uniform-int": rng.randint,
        "weights": lambda w: rng.choices(range(len(w)), w)[0],
        "shuffle": shuffled,
        "draw": lambda n, k: rng.sample(range(n), k),
    }
    if hasattr(rng, "binomialvariate"):
        singles["binomial"] = rng.binomialvariate
    each = {name: functools.partial(repeated, draw) for name, draw in singles.items()}
    return platform.python_version(), dict(each)


def of_program(program: Path, reals: str, wholes: str) -> Samplers:
    def draw(family: str, dtype: str, *arguments: Any) -> Values:
        call = [str(program), family, *map(repr, np.hstack(arguments).tolist())]
        try:
            done = subprocess.run(call, capture_output=True, timeout=PATIENCE)
        except subprocess.TimeoutExpired:
            raise ValueError(f"it takes more than {PATIENCE} s") from None
        if done.returncode:
            raise ValueError(f"status {done.returncode}")
        return np.frombuffer(done.stdout, dtype)

    kinds = dict.fromkeys(reals.split(), "f8") | dict.fromkeys(wholes.split(), "i8")
    return {family: functools.partial(draw, family, dtype) for family, dtype in kinds.items()}


def built(name: str, command: str) -> tuple[Path, str]:
    """A folder in which the command has run, and its output."""
    folder = CACHE / "current" / name
    shutil.copytree(DRIVERS, folder, dirs_exist_ok=True)
    return folder, subprocess.check_output(command, shell=True, cwd=folder, text=True).strip()


def of_rand_distr() -> tuple[str, Samplers]:
    folder, version = built(
        "rand_distr",
        "{ [ -e Cargo.toml ] || cargo init -q --vcs none --name draw; } && cp *.rs src/main.rs && "
        "cargo add -q rand rand_distr && cargo build -q --release --target-dir target && "
        "cargo pkgid rand_distr | sed 's/.*@//'",
    )
    reals = f"{REAL} pareto triangular beta poisson zipf sphere ball"
    return version, of_program(
        folder / "target/release/draw", reals, f"{WHOLE} hypergeometric draw"
    )


def of_libstdcxx() -> tuple[str, Samplers]:
    folder, version = built("libstdc++", "g++ -O2 -std=c++17 *.cpp -o draw && g++ -dumpfullversion")
    return version, of_program(folder / "draw", REAL, f"{WHOLE} poisson negative-binomial")


LIBRARIES = {
    "numpy": of_numpy,
    "random": of_random,
    "rand_distr": of_rand_distr,
    "libstdc++": of_libstdcxx,
}


def main() -> None:
    warnings.showwarning = lambda message, *_, **__: print(" ", *str(message).splitlines())
    for wanted in sys.argv[1:] or LIBRARIES:
        name, _, only = wanted.partition(":")
        version, samplers = LIBRARIES[name]()
        verdicts: list[rngauge.Verdict] = []
        for family in [only] if only else samplers:
            for source in rngauge.sweep(samplers[family], family, size=SIZE).sources:
                verdicts.append(source.verdict)
                if source.verdict == rngauge.Verdict.FAIL:
                    print(f"{name} {source.name}: {source.diagnosis[0]}", flush=True)
        failed = verdicts.count(rngauge.Verdict.FAIL)
        print(f"{name} {version}: {failed} of {len(verdicts)} runs FAIL\n")


if __name__ == "__main__":
    main()
