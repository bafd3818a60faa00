"""Samplers whose faults were reported in public, with the thread or the paper of each."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import stats

import libraries as lib
import recreated
import rngauge
from libraries import Library, Values
from peers import Peers

Sampler = Callable[[Generator, int], Values]
Faulty = tuple[Library, str] | Sampler


@dataclass(frozen=True)
class Target:
    """What the values should follow: rngauge's options, the peers' set-up and a correct sampler."""

    options: dict[str, Any]
    peers: Peers
    correct: Sampler


@dataclass(frozen=True)
class Case:
    name: str
    report: str
    sampler: Faulty
    """A real library and the code that draws from it, or the fault re-created."""
    target: Target
    most_draws: int = 2**24


def follows(distribution: object, truth: Any, correct: Sampler | None = None) -> Target:
    return Target(
        {"distribution": distribution},
        Peers(truth),
        correct or (lambda rng, n: np.asarray(truth.rvs(n, random_state=rng))),
    )


def below(end: int) -> Target:
    peers = Peers(stats.randint(0, end))
    return Target({"range": (0, end - 1)}, peers, lambda rng, n: rng.integers(end, size=n))


def binomial(trials: int, p: float) -> Target:
    def correct(rng: Generator, n: int) -> Values:
        # Libraries go wrong at a tiny p, and there the Poisson limit is as good as exact.
        return rng.poisson(trials * p, n) if p < 1e-15 else rng.binomial(trials, p, n)

    return follows(f"binomial({trials},{p})", stats.binom(trials, p), correct)


def huge(distribution: str, mean: int, variance: int) -> Target:
    """SciPy has no quantiles for such counts. The normal CDF is within 10^-8 of theirs."""
    sd = variance**0.5
    return follows(
        distribution,
        stats.norm(mean, sd),
        lambda rng, n: mean + np.rint(rng.normal(0, sd, n)).astype(np.int64),
    )


def weights(shares: Sequence[float]) -> Target:
    possible = np.flatnonzero(shares)
    return follows(
        f"weights({shares})",
        stats.rv_discrete(values=(possible, np.take(shares, possible))),
        lambda rng, n: rng.choice(len(shares), n, p=shares),
    )


def left_out(a: float, b: float, c: float) -> list[float]:
    """How often each of three items remains when two are drawn in proportion to these weights."""
    orders = (b, c, a), (a, c, b), (a, b, c)
    return [x * y / (a + b + c) * (1 / (y + z) + 1 / (x + z)) for x, y, z in orders]


def shuffle(cards: int) -> Target:
    return Target(
        {"distribution": f"shuffle({cards})"},
        Peers(stats.randint(0, cards), is_deck=True),
        lambda rng, n: rng.permuted(np.tile(np.arange(cards), (n, 1)), axis=1),
    )


def stable() -> Target:
    """SciPy takes a millisecond for each value of this CDF, so every tool gets a table."""
    truth = stats.levy_stable(1, -0.5)
    edges = np.tan(np.linspace(-np.pi / 2, np.pi / 2, 1001))
    shares = np.diff(truth.cdf(edges[1:-1]), prepend=0, append=1)
    table = stats.rv_histogram((shares, edges), density=False)
    own = rngauge.Distribution(cdf=truth.cdf)
    return follows(own, table, lambda rng, n: np.asarray(truth.rvs(n, random_state=rng)))


def wald(rng: Generator, n: int, mean: float = 1e9, shape: float = 2.25) -> Values:
    """The usual method without its subtraction, by which NumPy 2.4 still keeps only 26 bits."""
    y = mean * rng.normal(size=n) ** 2 / (2 * shape)
    factor = 1 + y + np.sqrt(y * (y + 2))
    return np.where(rng.random(n) < factor / (factor + 1), mean / factor, mean * factor)


def normal_bfloat16(rng: Generator, n: int) -> Values:
    fraction, exponent = np.frexp(rng.normal(size=n))
    values: Values = np.ldexp(np.rint(fraction * 256) / 256, exponent).astype(np.float32)
    return values


COVARIANCE = [[1, 0.8], [0.8, 1]]
TINY_WEIGHTS = [0.08**4, 0.0078**4, 0.012**4]
VOCABULARY = 151_936
NORMAL = follows("normal(0,1)", stats.norm())
BFLOAT16 = Target(NORMAL.options, Peers(stats.norm(), missing_bits=16), normal_bfloat16)
FLOAT32 = follows(
    "uniform(0,1,excludes=high)", stats.uniform(), lambda rng, n: rng.random(n, np.float32)
)
CORRELATED = follows(
    f"multivariate-normal([0,0],{COVARIANCE})",
    stats.norm(),
    lambda rng, n: rng.multivariate_normal([0, 0], COVARIANCE, n),
)
SPHERE = follows(
    "sphere(3)", stats.uniform(-1, 2), lambda rng, n: recreated.normalised(rng.normal(size=(n, 3)))
)
WALD = stats.invgauss(1e9 / 2.25, scale=2.25)

# fmt: off
CASES = [
    Case("numpy-int8", "numpy/numpy#14777",
         (lib.numpy("1.17.3"), "rng.integers(5, size=n, dtype=np.int8)"), below(5)),
    Case("numpy-float32", "numpy/numpy#20314",
         (lib.numpy("1.21.0"), "rng.random(n, np.float32)"), FLOAT32),
    Case("numpy-multivariate", "numpy/numpy#15872",
         (lib.numpy("1.18.2"),
          f"rng.multivariate_normal([0, 0], {COVARIANCE}, n, method='cholesky')"), CORRELATED),
    Case("numpy-beta", "numpy/numpy#27034",
         (lib.numpy("2.0.0"), "rng.beta(0.0025, 0.0025, n)"),
         follows("beta(0.0025,0.0025)", stats.beta(0.0025, 0.0025))),
    Case("numpy-binomial", "numpy/numpy#29522",
         (lib.numpy("2.3.0"), "rng.binomial(5 * 10**10, 5e-17, n)"), binomial(5 * 10**10, 5e-17)),
    Case("numpy-wald", "numpy/numpy#29609",
         (lib.numpy("2.3.3"), "rng.wald(1e9, 2.25, n)"), follows(WALD, WALD, wald)),
    Case("numpy-poisson", "numpy/numpy#31986",
         (lib.numpy("2.4.4"), "rng.poisson(1e16, n)"), huge("poisson(1e16)", 10**16, 10**16)),
    # The shift and the scale are undone, since SciPy has changed their meaning for this shape.
    Case("scipy-stable", "scipy/scipy#12870",
         (lib.SCIPY, "(stats.levy_stable(1, -0.5, 1000, 100).rvs(n, SEED) - 1000) / 100"),
         stable(), 2**16),
    Case("torch-randint", "pytorch/pytorch#148175",
         (lib.TORCH, "torch.randint(0, 3 * 10**9, (n,))"), below(3 * 10**9)),
    Case("torch-multinomial", "pytorch/pytorch#192812",
         (lib.TORCH, f"torch.eye(1, {VOCABULARY}).half().expand(n, -1).multinomial(1)[:, 0]"),
         weights([1] + [0] * (VOCABULARY - 1)), 2**10),
    Case("torch-bfloat16", "pytorch/pytorch#166853",
         (lib.TORCH, "torch.randn(n, dtype=torch.bfloat16).float()"), BFLOAT16),
    Case("jax-uint8", "jax-ml/jax#27702",
         (lib.JAX, "jax.random.randint(key, (n,), 0, 100, np.uint8)"), below(100)),
    Case("mlx-randint", "ml-explore/mlx#4190",
         (lib.MLX, "np.array(mx.random.randint(0, 2**25, (n,)))"), below(2**25)),
    Case("rand-hypergeometric", "rust-random/rand#1508",
         (lib.RAND_8, "rng.sample(rand_distr::Hypergeometric::new(100, 50, 49).unwrap())"),
         follows("hypergeometric(50,50,49)", stats.hypergeom(100, 50, 49))),
    Case("rand-poisson", "rust-random/rand#1515",
         (lib.RAND_8, "rng.sample(rand_distr::Poisson::new(1e15f64).unwrap())"),
         huge("poisson(1e15)", 10**15, 10**15)),
    Case("rand-binomial", "rust-random/rand_distr#22",
         (lib.RAND_9, "rng.sample(rand_distr::Binomial::new(1 << 54, 0.5).unwrap())"),
         huge(f"binomial({2**54},0.5)", 2**53, 2**52)),
    # Two of three items are chosen, and the value is the third.
    Case("rand-weighted", "rust-random/rand#1476",
         (lib.RAND_8, f"3 - [0, 1, 2].choose_multiple_weighted(rng, 2, |&i| {TINY_WEIGHTS}[i])"
                      ".unwrap().sum::<usize>()"),
         weights(left_out(*TINY_WEIGHTS))),
    Case("opendp-laplace", "opendp/opendp#2638",
         (lib.OPENDP, "dp.m.make_laplace(*integers, scale=3.0)([0] * n)"),
         follows("discrete-laplace(3)", stats.dlaplace(1 / 3)), 2**20),
    Case("msvc-zeros", "microsoft/STL#1001",
         recreated.binomial_with_extra_zeros, binomial(1000, 0.001238)),
    Case("msvc-poisson", "microsoft/STL#1530",
         lambda rng, n: rng.poisson(25 * 0.0396, n), binomial(25, 0.0396)),
    Case("libstdc++-binomial", "boostorg/random#81",
         (lib.LIBSTDCXX,
          "std::binomial_distribution<long long>(64279706454719456, 6.27043e-17)(rng)"),
         binomial(64279706454719456, 6.27043e-17)),
    Case("bmad-ziggurat", "bmad-sim/bmad-ecosystem#2075",
         recreated.ziggurat_with_tail_on_top, NORMAL),
    Case("one-word-ziggurat", "Doornik (2005)", recreated.ziggurat_of_one_word, NORMAL),
    Case("jstat-poisson", "jstat/jstat#243",
         (lib.npm("jstat", "1.8.3"), "library.poisson.sample(1000)"),
         follows("poisson(1000)", stats.poisson(1000)), 2**16),
    Case("cryptiles-digits", "hapijs/cryptiles#34",
         (lib.npm("cryptiles", "4.1.1"), "+library.randomDigits(1)"), below(10), 2**20),
    Case("radashi-shuffle", "radashi-org/radashi#338",
         (lib.npm("radashi", "12.3.1"), "library.shuffle(deck(52))"), shuffle(52), 2**16),
    Case("lazy-shuffle", "dtao/lazy.js#142",
         (lib.npm("lazy.js", "0.4.0"), "library(deck(52)).shuffle().toArray()"),
         shuffle(52), 2**16),
    Case("sort-shuffle", "Chalarangelo/30-seconds-of-code#357",
         (lib.NODE, "deck(3).sort(() => Math.random() - 0.5)"), shuffle(3), 2**16),
    # The registries have only later versions, with a better round function and more rounds.
    Case("thrust-shuffle", "NVIDIA/thrust#1256",
         recreated.linear_feistel_shuffle, shuffle(150), 2**16),
    Case("r-sample", "Ottoboni and Stark (2018)",
         (lib.R, f"sample({2**33 // 5}, n, replace = TRUE) - 1"), below(2**33 // 5)),
    Case("dotnet-next", "dotnet/corefx#23298",
         (lib.DOTNET, "rng.Next(0, System.Int32.MaxValue)"), below(2**31 - 1)),
    Case("upper-bound", "cupy/cupy#1614, vlang/v#16707",
         recreated.rounded_quotient, FLOAT32, 2**26),
    Case("directions", "Facepunch/sbox-issues#3959", recreated.uniform_angles, SPHERE),
]
# fmt: on
