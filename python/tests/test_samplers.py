import math

import numpy as np
import pytest
from scipy import stats

import rngauge

N = 30_000


@pytest.mark.parametrize(
    ("distribution", "draw"),
    [
        ("gamma(0.02)", lambda rng: rng.gamma(0.02, size=N)),
        ("normal", lambda rng: rng.standard_normal(N, dtype=np.float32)),
        ("normal", lambda rng: rng.normal(size=N).astype(np.float16)),
        ("poisson(10)", lambda rng: rng.poisson(10, N)),
        ("bernoulli(0.3)", lambda rng: rng.random(N) < 0.3),
        ("shuffle(6)", lambda rng: [rng.permutation(6) for _ in range(2000)]),
    ],
)
def test_numpy_s_samplers_pass(distribution, draw):
    rngauge.run(draw(np.random.default_rng(1)), distribution=distribution).assert_pass()


def test_a_scale_for_a_rate_is_named():
    values = np.random.default_rng(1).exponential(2, N)
    with pytest.raises(AssertionError, match="takes a scale"):
        rngauge.run(values, distribution="exponential(2)").assert_pass()


@pytest.mark.parametrize(
    "peer",
    [stats.logistic(2, 3), stats.truncnorm(-1, 4), stats.skellam(30, 2), stats.betabinom(9, 1, 2)],
)
def test_a_distribution_of_scipy_tells_its_own_values_from_others(peer):
    values = peer.rvs(N, random_state=1)
    rngauge.run(values, distribution=peer).assert_pass()
    values[::10] = peer.median()
    assert rngauge.run(values, distribution=peer).verdict == rngauge.Verdict.FAIL


@pytest.mark.parametrize(
    "peer", [stats.poisson(3), stats.zipf(2.2), stats.gamma(0.02, loc=1), stats.beta(1, 0.02)]
)
def test_endless_tails_and_infinite_densities_are_tabulated(peer):
    rngauge.run(peer.rvs(100_000, random_state=1), distribution=peer).assert_pass()


def test_a_plain_function_is_a_distribution():
    rng = np.random.default_rng(1)
    rising = rngauge.Distribution(cdf=lambda x: x * x, support=(0, 1))
    rngauge.run(np.sqrt(rng.random(N)), distribution=rising).assert_pass()
    assert not rngauge.run(rng.random(N), distribution=rising)
    halving = rngauge.Distribution(pmf=lambda k: 0.5**k, support=(1, math.inf))
    rngauge.run(rng.geometric(0.5, N), distribution=halving).assert_pass()
    assert "index 1 is 0" in str(rngauge.run([1, 0, 2], distribution=halving))
    with pytest.raises(ZeroDivisionError):
        rngauge.Distribution(cdf=lambda x: 1 / x)
    with pytest.raises(TypeError, match="one of SciPy's"):
        rngauge.run([0.5], distribution=math.erf)


def test_a_sweep_finds_the_parameters_at_which_a_sampler_fails():
    rng = np.random.default_rng(1)

    def sampler(p, size):
        if p < 1e-16:
            raise ValueError("too small")
        # This rounds 1 - p, which shows only for a tiny p.
        return np.ceil(np.log(rng.random(size)) / np.log(np.float32(1 - p), dtype=float))

    with pytest.warns(UserWarning, match="too small"):
        report = rngauge.sweep(sampler, "geometric", values=[0.5, 1e-3, 1e-7, 1e-17], size=N)
    assert {source.name: source.verdict == "FAIL" for source in report.sources} == {
        "geometric(p=0.5)": False,
        "geometric(p=0.001)": False,
        "geometric(p=1e-7)": True,
    }


def test_a_sweep_counts_a_row_as_one_draw():
    rng = np.random.default_rng(1)
    report = rngauge.sweep(lambda n, size: rng.random((size, n)).argsort(), "shuffle", size=N)
    report.assert_pass()
    assert report["shuffle(n=100)"].outputs_read == N
    with pytest.raises(TypeError, match="a function of n, p, size"):
        rngauge.sweep(lambda p, size: [], "binomial")


def test_a_sweep_of_ranges_blames_the_sampler_and_not_its_generator():
    rng = np.random.Generator(np.random.MT19937(1))
    ranges = [(0, 255), (-1000, 1000), (0, 2**32 - 1), (0, 3 * 2**52)]

    def failures(sampler):
        report = rngauge.sweep(sampler, "uniform-int", values=ranges, size=100_000)
        return [source.diagnosis[0].cause for source in report.sources if source.diagnosis]

    assert failures(lambda low, high, size: rng.integers(low, high + 1, size)) == []
    scaled = failures(lambda low, high, n: low + (rng.random(n) * (high - low + 1)).astype(int))
    assert scaled in (["low-digits"], ["scaled-word"])


def test_a_tail_that_the_function_drops_is_left_out():
    def cdf(x):
        return 1 - 1e-14 if x > 100 else 0.5 + math.atan(x) / math.pi

    values, cut = np.random.default_rng(1).standard_cauchy(N), rngauge.Distribution(cdf=cdf)
    report = rngauge.run(values, distribution=cut)
    report.assert_pass()
    assert "lacks a tail of 3.2e-3" in " ".join(report[0].remarks)
    assert not rngauge.run(1.1 * values, distribution=cut)
