"""Measures the batteries `seeding` and `mixer`.

cargo build --release && PRACTRAND=path/to/RNG_test python3 benches/seeds/measure.py [PART]...

The parts are seedings, mixers, rounds and false-alarms.
"""

import itertools
import os
import subprocess
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

HERE = Path(__file__).resolve().parent
BINARY = os.environ.get("RNGAUGE", str(HERE.parents[1] / "target/release/rngauge"))
THREADS = 2
SEEDINGS = {
    "nim": 64,
    "godot-3.0": 32,
    "godot-3.1": 32,
    "microsoft": 15,
    "lua-5.2": 15,
    "pcg64-halves": 64,
}
"""The bits of each one's outputs."""
WEAK_MIXERS = ["murmur3", "variant13", "mx3", "rrmxmx", "moremur"]
STRONG_MIXERS = ["rrxmrrxmsx_0", "nasam"]
PEER_LIMIT = "4MB"
"""The most that any of the weak mixers is published to need. PractRand looks only once, as each
look costs it seconds."""
PEER_SECONDS = 30
PUBLISHED_ROUNDS = {
    ("speck", "counter"): 9,
    ("speck", "few-ones"): 8,
    ("sha256", "counter"): 7,
    ("sha256", "few-ones"): 13,
}
"""The most that four batteries together reject in 100 MiB, by Sýs, Klinec and others."""
SOUND_RUNS = {"-b seeding": 300, "-b mixer --until 1MiB": 100}
"""So many keys of a full cipher are tried with each width."""


def ours(folder: Path, *flags: str) -> tuple[float | None, float, str]:
    """The seconds to the first FAIL and to the end, and the verdict with its first flaw."""
    command = [BINARY, "run", "--threads", str(THREADS), "-o", str(folder / "report"), *flags]
    started, first, lines = time.perf_counter(), None, []
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    ) as run:
        for line in run.stdout or []:
            if first is None and "FAIL" in line:
                first = time.perf_counter() - started
            lines.append(line)
    at = next(at for at, line in enumerate(lines) if line.startswith(("FAIL", "PASS", "SUSPECT")))
    return first, time.perf_counter() - started, f"{lines[at].split()[0]} {lines[at + 1].strip()}"


def peer(folder: Path, program: str, mixer: str) -> tuple[float | None, int]:
    """The seconds to PractRand's first FAIL, and the counters that it has started by then."""
    started, failures = time.perf_counter(), list[float]()

    def run(counter: tuple[int, int, int]) -> bool:
        if failures or time.perf_counter() - started > PEER_SECONDS:
            return False
        feed = [str(folder / "mixers"), mixer, *map(str, reversed(counter))]
        test = [program, "stdin64", "-tf", "2", "-tlmin", PEER_LIMIT, "-tlmax", PEER_LIMIT]
        with (
            subprocess.Popen(feed, stdout=subprocess.PIPE) as feeder,
            subprocess.Popen(
                test, stdin=feeder.stdout, stdout=subprocess.PIPE, text=True
            ) as tester,
        ):
            if any("FAIL" in line for line in tester.stdout or []):
                failures.append(time.perf_counter() - started)
            tester.kill()
            feeder.kill()
        return True

    with ThreadPoolExecutor(THREADS) as pool:
        tried = sum(pool.map(run, itertools.product((0, 1), (0, 1), range(64))))
    return min(failures, default=None), tried


def seedings(folder: Path) -> None:
    plugin = ["-b", "seeding", "--plugin", str(folder / "seedings.so")]
    sources = {
        name: [*plugin, "--param", name, "--bits", str(bits)] for name, bits in SEEDINGS.items()
    }
    sources |= {name: ["-b", "seeding", "-g", name] for name in ("dotnet", "chacha20")}
    for name, flags in sources.items():
        _, seconds, verdict = ours(folder, *flags)
        print(f"{name:14} {seconds:5.2f} s  {verdict}", flush=True)


def mixers(folder: Path) -> None:
    program = os.environ.get("PRACTRAND")
    plugins = {name: ("mixers.so", name) for name in WEAK_MIXERS + STRONG_MIXERS}
    for name, (file, param) in (plugins | {"speck": ("ciphers.so", "32")}).items():
        first, seconds, verdict = ours(
            folder, "-b", "mixer", "--plugin", str(folder / file), "--param", param
        )
        line = f"{name:14} {seconds:5.2f} s  {verdict.split()[0]}"
        if first is not None:
            line += f" after {first:.3f} s"
        if program and first is not None and name in WEAK_MIXERS:
            theirs, tried = peer(folder, program, name)
            ending = (
                f"{theirs:.2f} s, {theirs / first:.0f} times as long"
                if theirs
                else f"no FAIL in {PEER_SECONDS} s"
            )
            line += f"; PractRand on {tried} counters: {ending}"
        print(line, flush=True)


def rounds(folder: Path) -> None:
    for (cipher, inputs), published in PUBLISHED_ROUNDS.items():
        for count in (published, published + 1):
            commands = [f"{folder / 'ciphers'} {cipher} {count} {inputs} {it}" for it in range(3)]
            flags = ["--format", "u64le", "-b", "auto", "--length", "100MiB"]
            verdicts = [ours(folder, "--command", it, *flags)[2].split()[0] for it in commands]
            print(f"{cipher:7} {inputs:9} {count:2} rounds  {' '.join(verdicts)}", flush=True)


def false_alarms(folder: Path) -> None:
    plugin = ["--plugin", str(folder / "ciphers.so"), "--alpha", "0.1"]
    for (flags, runs), bits in itertools.product(SOUND_RUNS.items(), (32, 64)):
        verdicts = Counter(
            ours(folder, *flags.split(), *plugin, f"--param=22:{key}:{bits}", f"--seed={key}")[2][
                :4
            ]
            for key in range(runs)
        )
        print(f"{flags:22} {bits} bits: {verdicts['FAIL']} of {runs} FAIL at alpha 0.1", flush=True)


def main(folder: Path) -> None:
    for name in ("seedings", "mixers", "ciphers"):
        compiler = ["cc", "-O2", str(HERE / f"{name}.c"), "-lm", "-o"]
        subprocess.run([*compiler, folder / f"{name}.so", "-shared", "-fPIC"], check=True)
        if name != "seedings":
            subprocess.run([*compiler, folder / name], check=True)
    parts = {"seedings": seedings, "mixers": mixers, "rounds": rounds, "false-alarms": false_alarms}
    for name in sys.argv[1:] or parts:
        parts[name](folder)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
