"""The draws that rngauge and SciPy's tests need to find real faults of samplers.

    python benches/samplers/real_bugs.py [--diagnoses FILE] [CASE ...]

It needs the package installed, NumPy and SciPy, and micromamba, cargo, npm and g++ for the
libraries. These and their draws take some GB in $XDG_CACHE_HOME/rngauge/samplers.

A figure is the least length, in steps of the square root of 2, at which a tool rejects most of five
independent stretches, as it also does at the next two lengths. All tools read the same values. A
deck or a point is one draw. A find does not count if the tool also rejects a correct sampler there.
"""

import argparse
import functools
import math
import warnings
from collections.abc import Callable

import numpy as np

import rngauge
from cases import CASES, Case, Faulty
from libraries import Values

ALPHA = 1e-6  # rngauge's default.
SEEDS = range(1, 6)
SIZES = [2**10, 2**16, 2**20, 2**24, 2**26]  # A stretch is drawn only as far as it is needed.
CONTROL_DRAWS = 2**20
MISSED = math.inf

Tool = Callable[[Values], bool]


@functools.lru_cache(maxsize=len(SEEDS))
def draw(sampler: Faulty, size: int, seed: int) -> Values:
    if isinstance(sampler, tuple):
        library, code = sampler
        return library.draw(code, size, seed)
    return sampler(np.random.default_rng(seed), size)


def stretch(sampler: Faulty, n: int, seed: int) -> Values:
    return draw(sampler, next(size for size in SIZES if size >= n), seed)[:n]


def rejects_most(tool: Tool, sampler: Faulty, n: int) -> bool:
    votes = {True: 0, False: 0}
    for seed in SEEDS:
        votes[tool(stretch(sampler, n, seed))] += 1
        if max(votes.values()) > len(SEEDS) / 2:
            break
    return votes[True] > votes[False]


def draws_needed(tool: Tool, case: Case) -> float:
    lengths = {round(2 ** (step / 2)) for step in range(2 * case.most_draws.bit_length() - 1)}
    rejected: list[int] = []
    for n in sorted(lengths):
        rejected = [*rejected, n] if rejects_most(tool, case.sampler, n) else []
        if len(rejected) == 3:
            break
    return min(rejected, default=MISSED)


def measure(tool: Tool, case: Case) -> tuple[float, str]:
    """The draws that count, and their cell of the table."""
    n = draws_needed(tool, case)
    if n == MISSED:
        return n, f"missed in 2^{case.most_draws.bit_length() - 1}"
    if any(tool(stretch(case.target.correct, int(n), seed)) for seed in SEEDS):
        return MISSED, f"false alarm at {n:,}"
    return n, f"{n:,}"


def verdict(case: Case, values: Values) -> str:
    try:
        return rngauge.run(values, **case.target.options).verdict
    except ValueError as error:
        warnings.warn(f"{case.name}: {error}", stacklevel=1)
        return "refused"


def tools(case: Case) -> list[Tool]:
    peers = case.target.peers
    return [
        lambda values: verdict(case, values) == "FAIL",
        lambda values: peers.chi_squared(values) < ALPHA,
        lambda values: peers.kolmogorov_smirnov(values) < ALPHA,
    ]


def diagnoses(case: Case, needed: float) -> str:
    """rngauge's reports on the first stretch: soon after it FAILs, and on much more data."""
    lengths = sorted({int(min(factor * needed, case.most_draws)) for factor in (2, 64)})
    reports = (rngauge.run(stretch(case.sampler, n, 1), **case.target.options) for n in lengths)
    return "".join(
        f"== {case.name}, {n:,} draws\n{report}\n\n"
        for n, report in zip(lengths, reports, strict=True)
    )


def main() -> None:
    named = {case.name: case for case in CASES}
    parser = argparse.ArgumentParser(description="Draws needed to find real faults of samplers.")
    parser.add_argument("cases", nargs="*", metavar="CASE", help=", ".join(named))
    parser.add_argument("--diagnoses", help="a file for rngauge's reports")
    arguments = parser.parse_args()
    if unknown := set(arguments.cases) - set(named):
        parser.error(f"no case is named {', '.join(sorted(unknown))}; --help lists the cases")

    print("| case | report | sampler | rngauge | χ² | KS | ratio | rngauge on a correct sampler |")
    print("| --- | --- | --- | ---: | ---: | ---: | ---: | --- |")
    results = []
    for case in [named[name] for name in arguments.cases] or CASES:
        needed, cells = zip(*(measure(tool, case) for tool in tools(case)), strict=True)
        results.append(needed)
        ratio = (
            f"{needed[0] / min(needed[1:]):.2g}" if max(needed[0], min(needed[1:])) < MISSED else ""
        )
        correct = stretch(case.target.correct, min(CONTROL_DRAWS, case.most_draws), 1)
        control = verdict(case, correct)
        origin = case.sampler[0].name if isinstance(case.sampler, tuple) else "re-created"
        row = [case.name, case.report, origin, *cells, ratio, control]
        print(f"| {' | '.join(row)} |", flush=True)
        if arguments.diagnoses and control != "refused":
            with open(arguments.diagnoses, "a", encoding="utf-8") as file:
                file.write(diagnoses(case, needed[0]))

    ours, chi_squared, ks = np.isfinite(results).sum(axis=0)
    behind = sum(draws > 2 * min(theirs) for draws, *theirs in results)
    print(
        f"\nOf {len(results)} faults rngauge finds {ours}, χ² {chi_squared} and KS {ks}. "
        f"For {behind} rngauge needs more than twice the draws of the better peer."
    )


if __name__ == "__main__":
    main()
