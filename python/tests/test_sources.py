"""Each kind of source gives the outputs that it should, which equal fingerprints show."""

import array
import gzip
import io
import os
import random
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import rngauge

COUNT = 20_000
BATTERY = [{"kind": "chi2", "n": COUNT, "bins": 2}]
DICE = np.random.default_rng(1).integers(1, 7, COUNT)


def stream(source, **options):
    found = rngauge.run(source, BATTERY, **options).sources[0]
    assert found.outputs_read == COUNT
    return found.range, found.fingerprint


def stream_of_words(words, size):
    return stream(np.asarray(words, f"<u{size}").tobytes(), format=f"u{8 * size}le")


@pytest.mark.parametrize(
    ("kind", "size"), [("PCG64", 8), ("PCG64DXSM", 8), ("Philox", 8), ("SFC64", 8), ("MT19937", 4)]
)
def test_a_bit_generator_gives_its_raw_outputs_in_their_true_width(kind, size):
    make = getattr(np.random, kind)
    expected = stream_of_words(make(1).random_raw(COUNT), size)
    assert stream(make(1)) == stream(np.random.Generator(make(1))) == expected


def test_the_twisters_of_numpy_and_python_are_those_built_in():
    assert stream(np.random.RandomState(5489)) == stream("mt19937", seed=5489)
    twin = random.Random(7)
    words = [twin.getrandbits(32) for _ in range(COUNT)]
    assert stream(random.Random(7)) == stream_of_words(words, 4)


def test_a_subclass_of_random_is_tested_through_what_it_replaces():
    class Squared(random.Random):
        def random(self):
            return super().random() ** 2

    class Even(random.Random):
        def getrandbits(self, bits):
            return super().getrandbits(bits) & ~1

    assert rngauge.run(Squared(1), BATTERY).verdict == "FAIL"
    assert rngauge.run(Even(1), [{"kind": "bit-frequency", "n": 1000}]).verdict == "FAIL"


def test_a_list_of_generators_is_interleaved():
    def jumped():
        return [np.random.PCG64(1).jumped(jumps) for jumps in range(3)]

    words = np.column_stack([one.random_raw(COUNT) for one in jumped()]).ravel()
    assert stream(jumped()) == stream_of_words(words, 8)
    twins = [random.Random(seed) for seed in range(3)]
    words = [twin.getrandbits(32) for _ in range(COUNT) for twin in twins]
    assert stream([random.Random(seed) for seed in range(3)]) == stream_of_words(words, 4)


def test_interleaving_finds_streams_that_are_the_same():
    battery = [{"kind": "repeats", "n": 10_000}]
    assert rngauge.run(np.random.default_rng(1).spawn(4), battery).verdict == "PASS"
    assert rngauge.run([np.random.PCG64(1), np.random.PCG64(1)], battery).verdict == "FAIL"


@pytest.mark.parametrize(
    "convert",
    [
        lambda dice: dice,
        lambda dice: dice.astype(">i2"),
        lambda dice: dice.astype(object),
        lambda dice: np.asfortranarray(dice.reshape(100, -1)),
        lambda dice: np.repeat(dice, 2)[::2],
        lambda dice: pd.Series(dice, dtype="Int64"),
        lambda dice: pd.DataFrame({"roll": dice}),
        lambda dice: dice.tolist(),
        lambda dice: pd.Series([None, *dice], dtype=float).dropna(),
        lambda dice: dice.astype(float).tolist(),
        lambda dice: list(dice),
        lambda dice: dice.reshape(-1, 4).tolist(),
        lambda dice: array.array("h", dice.tolist()),
        lambda dice: iter(dice),
        lambda dice: iter(np.split(dice, 10)),
        lambda dice: iter(np.tile(dice, 9).tolist()).__next__,
        lambda dice: io.StringIO("roll\n" + "\n".join(map(str, dice))),
    ],
)
def test_dice_in_any_form_are_the_dice_that_the_command_reads(convert):
    np.savetxt("dice.txt", DICE, fmt="%d")
    assert stream(convert(DICE)) == stream("dice.txt")
    assert stream("dice.txt")[0] == "6"


def test_floats_keep_their_precision():
    rng = np.random.default_rng(2)
    doubles, singles = rng.random(COUNT), rng.random(COUNT, np.float32)
    assert stream(doubles) == stream(doubles.tolist()) == stream(iter(doubles))
    assert (stream(doubles)[0], stream(singles)[0]) == ("2^53", "2^24")


def test_booleans_are_bits_even_if_all_are_equal():
    coins = DICE > 3
    text = "".join(map(str, coins.astype(int)))
    assert stream(coins) == stream(coins.tolist()) == stream(iter(coins)) == stream(text)
    assert rngauge.run(np.zeros(COUNT, bool), BATTERY).verdict == "FAIL"


def test_bytes_files_and_open_files_agree():
    data = random.Random(3).randbytes(COUNT)
    Path("data.bin").write_bytes(data)
    Path("data.gz").write_bytes(gzip.compress(data))
    pieces = [data[:7], data[7:]]
    with open("data.bin", "rb") as file:
        forms = [data, bytearray(data), memoryview(data), pieces, file, Path("data.bin"), "data.gz"]
        assert {stream(form) for form in forms} == {stream(np.frombuffer(data, np.uint8))}


def test_bytes_are_never_taken_for_text():
    assert stream(b"1\n0\n" * COUNT)[0] == "256"


def test_the_systems_generator_passes():
    battery = [{"kind": "monobit", "n": 10**6}]
    rngauge.run({"urandom": os.urandom, "system": random.SystemRandom()}, battery).assert_pass()


def test_a_dict_names_its_sources_and_they_may_share_a_generator():
    rng = np.random.default_rng(1)
    sources = {"raw": rng, "floats": rng.random, "stuck": [1] * COUNT + [0], 4: "pcg32"}
    sources["stuck"] = np.array(sources["stuck"], bool)
    report = rngauge.run(sources, BATTERY)
    verdicts = {source.name: source.verdict for source in report.sources}
    assert verdicts == {"raw": "PASS", "floats": "PASS", "stuck": "FAIL", "4": "PASS"}


def test_data_get_auto_and_generators_quick():
    assert rngauge.run(DICE).battery == rngauge.run(iter(DICE)).battery == "auto"
    rng = np.random.default_rng(1)
    assert rngauge.run(rng, only="lattice").battery == "quick"
    assert rngauge.run(rng.random, only="lattice").battery == "quick"
    assert rngauge.run(rng.random, length=COUNT).battery == "auto"


def test_a_config_brings_its_sources_and_battery():
    Path("c.toml").write_text('test = [{kind="monobit",n=1000}]\n[[source]]\ngenerator="pcg32"')
    assert [(row.source, row.test) for row in rngauge.run("c.toml").rows] == [("pcg32", "monobit")]
