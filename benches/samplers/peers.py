"""SciPy's chi-squared and Kolmogorov-Smirnov tests, set up in one way for all cases.

Each gives a p-value. Points are tested by each coordinate, with Bonferroni's correction.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import stats

from libraries import Values

CLASSES = 100
LEAST_EXPECTED = 5
MOST_VALUES = 1000  # With no more likely values than these, each is a class.
TINY_DECK = 5  # Up to this many cards, each order is a class.


@dataclass(frozen=True)
class Peers:
    marginal: Any
    """The SciPy distribution of one value, or of one coordinate of a point."""
    is_deck: bool = False
    missing_bits: int = 0
    """The low bits that the values' real type lacks, as bfloat16 does in a float32."""

    def chi_squared(self, values: Values) -> float:
        if self.is_deck:
            return orders(values) if values.shape[1] <= TINY_DECK else cards_by_place(values)
        return bonferroni([self.column_chi_squared(column) for column in columns(values)])

    def kolmogorov_smirnov(self, values: Values) -> float:
        tests = (stats.kstest(self.uniform(column), "uniform") for column in columns(values))
        return bonferroni([test.pvalue for test in tests])

    def column_chi_squared(self, x: Values) -> float:
        least, most = self.marginal.support()
        if x.min() < least or x.max() > most:
            return 0  # A class in which nothing is expected makes the statistic infinite.
        if hasattr(self.marginal, "pmf"):
            low, high = self.marginal.ppf([1e-9, 1 - 1e-9]).astype(int)
            high += 1  # SciPy's quantile can be one short.
            if high - low < MOST_VALUES:
                counts = np.bincount(np.clip(x, low, high) - low, minlength=high - low + 1)
                shares = np.diff(self.marginal.cdf(np.arange(low, high)), prepend=0, append=1)
                return pooled(counts, shares * len(x))
        classes = max(1, min(CLASSES, len(x) // LEAST_EXPECTED))
        counts = np.histogram(self.uniform(x), classes, (0, 1))[0]
        return pooled(counts, np.full(classes, len(x) / classes))

    def uniform(self, x: Values) -> Values:
        """A random point in the probability that each value stands for.

        So a correct sampler gives uniform values, even if its own are discrete or rounded.
        """
        if x.dtype.kind == "f":
            steps = (np.nextafter(x, end) - x for end in (-math.inf, math.inf))
            ends = [x.astype(float) + step * 2**self.missing_bits for step in steps]
        else:
            ends = [x.astype(np.int64) - 1, x]
        below, above = map(self.marginal.cdf, ends)
        points: Values = below + np.random.default_rng(0).random(len(x)) * (above - below)
        return points


def columns(values: Values) -> Values:
    return values.reshape(len(values), -1).T


def bonferroni(p_values: list[float]) -> float:
    return min(p_values) * len(p_values)


def pooled(counts: Values, expected: Values) -> float:
    """Joins neighbouring classes until each expects enough values."""
    starts, gathered = [0], 0.0
    for index, (here, rest) in enumerate(zip(expected, expected[::-1].cumsum()[::-1], strict=True)):
        if min(gathered, rest) >= LEAST_EXPECTED:
            starts.append(index)
            gathered = 0
        gathered += here
    if len(starts) == 1:
        return 1
    test = stats.chisquare(np.add.reduceat(counts, starts), np.add.reduceat(expected, starts))
    return float(test.pvalue)


def orders(decks: Values) -> float:
    classes = math.factorial(decks.shape[1])
    if len(decks) < LEAST_EXPECTED * classes:
        return 1
    counts = np.unique(decks, axis=0, return_counts=True)[1]
    return float(stats.chisquare(np.pad(counts, (0, classes - len(counts)))).pvalue)


def cards_by_place(decks: Values) -> float:
    cards = decks.shape[1]
    if len(decks) < LEAST_EXPECTED * cards:
        return 1
    counts = np.array([np.bincount(place, minlength=cards) for place in decks.T])
    # Each deck puts one count in every row and column, which widens the statistic by this factor.
    statistic = stats.chisquare(counts, axis=None).statistic * (cards - 1) / cards
    return float(stats.chi2.sf(statistic, (cards - 1) ** 2))
