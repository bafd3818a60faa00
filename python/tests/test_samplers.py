import numpy as np
import pytest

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
