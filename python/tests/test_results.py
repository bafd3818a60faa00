"""Reports, against the command's and against outside values."""

import csv
import json
import math
import pickle
import re
from pathlib import Path

import numpy as np
import pytest
import scipy.stats

import rngauge

BATTERY = [{"kind": "ks", "n": 500, "r": 40}, {"kind": "bit-frequency", "n": 1000}]
TOML = 'test = [{kind="ks", n=500, r=40}, {kind="bit-frequency", n=1000}]'


def test_a_verdict_prints_as_its_name_and_equals_it():
    verdict = rngauge.run("pcg64", BATTERY).verdict
    assert verdict == "PASS" and verdict is pickle.loads(pickle.dumps(rngauge.Verdict.PASS))
    assert {str(verdict), repr(verdict), f"{verdict}"} == {"PASS"}


def test_assert_pass_raises_with_the_report():
    report = rngauge.run({"good": "pcg64", "bad": "randu"}, BATTERY)
    report["good"].assert_pass()
    assert not report
    for failed in (report, report["bad"]):
        with pytest.raises(AssertionError, match="FAIL"):
            failed.assert_pass()


def test_saved_files_are_the_commands(command):
    Path("b.toml").write_text(TOML)
    extras = ["--tables", "md", "--plots", "--threads", "2"]
    command("run", "-b", "b.toml", "-g", "randu", "-g", "pcg64", "-o", "theirs", *extras)
    rngauge.run(["randu", "pcg64"], "b.toml", threads=2).save("ours", tables="md", plots=True)

    def files(folder):
        paths = filter(Path.is_file, Path(folder).rglob("*"))
        return {str(path.relative_to(folder)): path.read_bytes() for path in paths}

    ours, theirs = files("ours"), files("theirs")
    assert ours.keys() == theirs.keys() and len(ours) > 10
    with_times = {"run.json", "report.html", "comparison.md"}
    assert {name for name in ours if ours[name] != theirs[name]} <= with_times
    records = [json.loads(it["run.json"]) for it in (ours, theirs)]
    for record in records:
        for part in (record, *record["sources"]):
            del part["seconds"]
    assert records[0] == records[1]


def test_rows_and_blocks_are_those_of_the_files():
    report = rngauge.run("pcg64", BATTERY)
    folder = report.save("out")

    def p_values(name):
        lines = csv.DictReader((folder / name).read_text().splitlines())
        return [float(line["p_value"]) for line in lines]

    assert report.to_pandas().p_value.tolist() == p_values("summary.csv")
    assert [p for series in report.series for p in series.p_values] == p_values("blocks.csv")
    assert rngauge.load(folder).rows == report.rows


@pytest.mark.parametrize(
    ("options", "flags"),
    [
        ({"mode": "reference", "alpha": 0.3}, "--mode reference --alpha 0.3"),
        ({"only": ["ks"], "view": ["low:8", "every:2"]}, "--only ks --view low:8,every:2"),
        ({"seed": 2**70, "streams": 3, "threads": 1}, f"--seed {2**70} --streams 3"),
        ({"until": 2**20}, "--until 1MiB"),
        ({"alpha": 1e-9, "retest": True, "length": 1e5}, "--alpha 1e-9 --retest --length 1e5"),
        ({"seeds": range(1, 5), "layout": "consecutive"}, "--seeds 1..4 --layout consecutive"),
    ],
)
def test_options_mean_what_the_flags_do(options, flags, command_json):
    Path("b.toml").write_text(TOML.replace("n=1000", 'n="1000..2^20"'))
    theirs = command_json("run", "-b", "b.toml", "-g", "pcg64", *flags.split())
    ours = json.loads(rngauge.run("pcg64", Path("b.toml"), **options).to_json())
    assert ours == theirs | {"report": None}


def test_a_baseline_accepts_known_failures_only():
    failing, passing = rngauge.run("randu", BATTERY), rngauge.run("pcg64", BATTERY)
    rngauge.run("randu", BATTERY, baseline=failing).assert_pass()
    worse = rngauge.run("randu", BATTERY, baseline=passing.save("good"))
    assert worse.status == 1 and worse.rows[-1].baseline_verdict == "PASS"


def test_the_diagnosis_tells_structure_from_bias():
    sources = {"twister": np.random.MT19937(1), "randu": rngauge.generate("randu", 50_000)}
    report = rngauge.run(sources, only=["lattice", "coin-complexity"])
    [flaw] = report["twister"].diagnosis
    assert (flaw.cause, flaw.harm) == ("linear-mod-2", "structure") and "19937" in str(flaw)
    assert {row.test for row in flaw.rows} == {"coin-complexity"}
    assert "15 planes" in report["randu"].diagnosis[0].text
    assert report["randu"].fails_from_bytes < report["twister"].fails_from_bytes
    rngauge.run(np.random.MT19937(1), only="coin-complexity", ignore="structure").assert_pass()


def test_a_notebook_gets_verdicts_and_figures_and_names_stay_text():
    page = rngauge.run({"<script>": "randu"}, BATTERY)._repr_html_()
    assert "FAIL" in page and page.count("<svg") > 3 and "<script" not in page
    assert "<svg" in rngauge.entropy(bytes(range(256)) * 20)._repr_html_()


def test_a_battery_that_the_data_cannot_feed_is_warned_of():
    with pytest.warns(UserWarning, match="rows were skipped"):
        report = rngauge.run(np.random.default_rng(1).integers(1, 7, 50_000), "quick")
    assert "little was tested" in " ".join(str(report).split())


def test_the_text_names_no_flags():
    text = str(rngauge.run(np.random.default_rng(1).integers(1, 7, 5000)))
    assert "`range`" in text and not re.search(r"--\w", text)


def test_single_tests_agree_with_scipy_and_nist():
    data = np.random.default_rng(5).random(5000)
    theirs = scipy.stats.kstest(data, "uniform")
    assert tuple(rngauge.test("ks", data)) == pytest.approx((theirs.statistic, theirs.pvalue), 1e-4)
    # The example of NIST SP 800-22, section 2.3.8.
    bits = "11001001000011111101101010100010001000010110100011"
    bits += "00001000110100110001001100011001100010100010111000"
    assert rngauge.test("runs", bits, mode="reference").pvalue == pytest.approx(0.500798, abs=1e-6)
    assert rngauge.test("monobit", "pcg64", n=1000).rows[0].n == 1000


def test_generate_gives_published_outputs():
    # The C++ standard fixes the 10,000th output.
    assert rngauge.generate("mt19937", 1, seed=5489, skip=9999) == [4123659995]
    assert rngauge.generate("randu", 1, floats=True) == [65539 / 2**31]
    assert set(rngauge.generate("pcg64", 1e3, distribution="uniform-int(-1,1)")) == {-1, 0, 1}
    normal = rngauge.generate("pcg64", 5000, distribution="normal(0,1)")
    assert scipy.stats.kstest(normal, "norm").pvalue > 1e-6


def test_spectral_gives_knuths_figures_for_randu():
    report = rngauge.spectral("randu", range(2, 5))
    assert [lattice.nu_squared for lattice in report] == [536936458, 118, 116]
    assert report[3].vector == (9, -6, 1)


def test_entropy_is_the_commands(command_json):
    data = bytes(np.random.default_rng(1).binomial(15, 0.5, 20_000).tolist())
    Path("noise.bin").write_bytes(data)
    theirs = command_json("entropy", "-i", "noise.bin", "-o", "theirs")["sources"][0]
    report = rngauge.entropy("noise.bin", at_least=3)
    assert report.min_entropy == rngauge.entropy(data).min_entropy == theirs["min_entropy"]
    assert report.min_entropy < -math.log2(math.comb(15, 7) / 2**15) and report.status == 1
    ours = report.save("ours") / "entropy.csv"
    assert ours.read_bytes() == Path("theirs/entropy.csv").read_bytes()


def test_a_claim_and_a_conditioning_function_give_nists_figure():
    data = np.random.default_rng(1).bytes(20_000)
    report = rngauge.entropy(data, claimed=5, conditioning="vetted(samples=33,bits=160)")
    assert report.sources[0].conditioned_entropy == pytest.approx(159.955605880642, abs=1e-9)
    with pytest.raises(ValueError, match="takes its own claim"):
        rngauge.entropy(data, claimed=5, restart=True)


def test_the_command_gives_its_exit_status(command):
    assert command("run", "-g", "randu", "--only", "bit-frequency").returncode == 1
    assert command("run", "--no-such-flag").returncode == 2
    assert command("--version").stdout == f"rngauge {rngauge.__version__}\n"
