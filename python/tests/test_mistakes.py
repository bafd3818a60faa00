"""Bad input raises Python's own exceptions, in Python's terms."""

import random
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import rngauge
from rngauge import entropy, generate, run, spectral

DICE = np.random.default_rng(1).integers(1, 7, 5000)
PCG = np.random.PCG64


@pytest.mark.parametrize(
    ("call", "kind", "words"),
    [
        (lambda: run(None), TypeError, "cannot test NoneType"),
        (lambda: run(PCG), TypeError, "is a class"),
        (lambda: run({1, 2}), TypeError, "no order"),
        (lambda: run([1, "2"]), TypeError, "not str"),
        (lambda: run(lambda: None), TypeError, "not NoneType"),
        (lambda: run(np.ones(9, complex)), TypeError, "complex128"),
        (lambda: run(pd.DataFrame({"a": DICE, "b": DICE})), TypeError, "one column"),
        (lambda: run([PCG(1), random.Random(1)]), TypeError, "pass a dict"),
        (lambda: run([PCG(1), np.random.MT19937(1)]), ValueError, "32 and of 64"),
        (lambda: run([]), ValueError, "no values"),
        (lambda: run(np.array([])), ValueError, "no values"),
        (lambda: run(b""), ValueError, "empty"),
        (lambda: run({}), ValueError, "empty"),
        (lambda: run([2**64, 1]), ValueError, "64 bits"),
        (lambda: run(pd.Series([1, None], dtype="Int64")), ValueError, "missing"),
        (lambda: run([5, 900, 17]), ValueError, "`range=M`"),
        (lambda: run([1, 2, 9] * 99, range=(1, 6)), ValueError, "index 2: 9 is outside"),
        (lambda: run(iter([1, 2, 9]), range=(1, 6)), ValueError, "index 2: 9 is outside"),
        (lambda: run([0.5, float("nan")] * 99), ValueError, "NaN"),
        (lambda: run(DICE + 0.5), ValueError, r'`distribution="[a-z]'),
        (lambda: run("pgc64"), ValueError, "did you mean `pcg64`"),
        (lambda: run("no/such.bin"), FileNotFoundError, "such.bin"),
        (lambda: run(DICE, "quik"), ValueError, "did you mean `quick`"),
        (lambda: run(DICE, ["runs"]), TypeError, "list of dicts"),
        (lambda: run(DICE, [{"kind": "chi2", "n": 99, "bnis": 6}]), ValueError, "`bins`"),
        (lambda: run(DICE, batery="quick"), TypeError, "unexpected keyword"),
        (lambda: run(DICE, alpha="small"), TypeError, "`alpha`"),
        (lambda: run(DICE, alpha=2), ValueError, "alpha"),
        (lambda: run(DICE, mode="exat"), ValueError, "did you mean `exact`"),
        (lambda: run(DICE, ignore="bias"), ValueError, "structure"),
        (lambda: run(DICE, threads=-1), ValueError, "`threads`"),
        (lambda: run(DICE, view="lo:3"), ValueError, "low"),
        (lambda: run(DICE, range=range(6, 1)), ValueError, "upwards"),
        (lambda: run(DICE, format="u8"), ValueError, "files and bytes"),
        (lambda: run(PCG(1), seed=2), ValueError, "built-in generator"),
        (lambda: run(PCG(1), until="1s", retest=True), ValueError, "`until`.*`retest`"),
        (lambda: run(PCG(1), until="soon"), ValueError, "10min"),
        (lambda: rngauge.test("matrix-rank", DICE[:200]), ValueError, "cannot test"),
        (lambda: rngauge.load("."), ValueError, "not a report"),
        (lambda: generate("pcg64", -1), ValueError, "`count`"),
        (lambda: generate("pcg64", 2**60), MemoryError, "`count`"),
        (lambda: spectral("pcg64"), ValueError, "needs an LCG"),
        (lambda: spectral("randu", 25), ValueError, "2 to 24"),
        (lambda: entropy(DICE, at_least=9), ValueError, "`at_least`"),
    ],
)
def test_a_mistake_is_named(call, kind, words):
    with pytest.raises(kind, match=words) as raised:
        call()
    assert "--" not in str(raised.value) and "<<" not in str(raised.value)


def test_a_name_that_is_a_file_and_a_generator_must_be_settled():
    Path("randu").write_bytes(bytes(100))
    with pytest.raises(ValueError, match="both"):
        run("randu")
    assert run("./randu").sources[0].range == "256"
    assert run("randu()", only="bit-frequency").sources[0].range == "2^31"


@pytest.mark.parametrize("kind", [ZeroDivisionError, ValueError, StopIteration, SystemExit])
@pytest.mark.parametrize("good_calls", [0, 200_000])
def test_an_exception_in_the_users_function_comes_back_as_itself(kind, good_calls):
    problem, rng, left = kind("broken: line 3"), random.Random(1), [good_calls]

    def broken():
        left[0] -= 1
        if left[0] < 0:
            raise problem
        return rng.getrandbits(32)

    with pytest.raises(kind) as raised:
        run(broken)
    assert raised.value is problem and problem.args == ("broken: line 3",)
