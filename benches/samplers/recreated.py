"""Faults of libraries that cannot run here, each written anew from its report's description."""

import numpy as np
from numpy.random import Generator
from scipy import stats

from libraries import Values

LAYERS = 128
TAIL_START = 3.442619855899  # Where the tail of a ziggurat of 128 layers begins.


def binomial_with_extra_zeros(rng: Generator, n: int) -> Values:
    """Candidates between -1 and 0 were truncated to 0. Their share gives the reported mean."""
    return rng.binomial(1000, 0.001238, n) * (rng.random(n) < 0.99696 / 1.238)


def ziggurat(rng: Generator, layer: Values, across: Values, tail_layer: int) -> Values:
    """The normal values that remain of candidates with a layer and a place in (-1, 1) across it.

    The tail belongs to the bottom layer, which is layer 0.
    """
    density = stats.norm.pdf
    area = TAIL_START * density(TAIL_START) + stats.norm.sf(TAIL_START)
    widths = [area / density(TAIL_START), TAIL_START]
    while len(widths) < LAYERS:
        height = density(widths[-1]) + area / widths[-1]
        widths.append(np.sqrt(-2 * np.log(height / density(0))))
    edges = np.array([*widths, 0])
    x: Values = across * edges[layer]
    outside = np.flatnonzero(abs(x) >= edges[layer + 1])
    tail, wedge = outside[layer[outside] == tail_layer], outside[layer[outside] != tail_layer]
    x[tail] = np.copysign(
        stats.norm.isf(rng.random(len(tail)) * stats.norm.sf(TAIL_START)), x[tail]
    )
    heights = rng.uniform(density(edges[layer[wedge]]), density(edges[layer[wedge] + 1]))
    return np.delete(x, wedge[heights > density(x[wedge])])


def ziggurat_with_tail_on_top(rng: Generator, n: int) -> Values:
    spare = n + n // 8 + 64
    return ziggurat(rng, rng.integers(LAYERS, size=spare), rng.uniform(-1, 1, spare), LAYERS - 1)[
        :n
    ]


def ziggurat_of_one_word(rng: Generator, n: int) -> Values:
    words = rng.integers(-(2**31), 2**31, n + n // 8 + 64)
    return ziggurat(rng, words % LAYERS, words / 2**31, 0)[:n]


def linear_feistel_shuffle(rng: Generator, n: int, cards: int = 150) -> Values:
    """Eight Feistel rounds on 8 bits, whose round function is linear in the bits and the key."""
    left, right = np.divmod(np.tile(np.arange(256, dtype=np.uint8), (n, 1)), 16)
    for keys in rng.integers(16, size=(8, n, 1), dtype=np.uint8):
        left, right = right, left ^ ((right ^ right << 1 ^ right >> 2 ^ keys) & 15)
    order: Values = left * 16 + right
    return order[order < cards].reshape(n, cards)


def rounded_quotient(rng: Generator, n: int) -> Values:
    """A 32-bit word over 2^32 in float32, which rounds to 1 once in 2^25 draws."""
    return rng.integers(2**32, size=n, dtype=np.uint32).astype(np.float32) / np.float32(2**32)


def uniform_angles(rng: Generator, n: int) -> Values:
    pitch, yaw = rng.uniform(-np.pi, np.pi, (2, n))
    return np.column_stack(
        [np.cos(pitch) * np.cos(yaw), np.cos(pitch) * np.sin(yaw), np.sin(pitch)]
    )


def normalised(points: Values) -> Values:
    directions: Values = points / np.linalg.norm(points, axis=1, keepdims=True)
    return directions
