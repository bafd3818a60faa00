"""Runs `--until` and PractRand on generators that are made up from a seed.

cargo build --release && PRACTRAND=path/to/RNG_test python3 benches/population/compare.py SEED COUNT

Add `timed` to time both on the generators that PractRand fails, each alone on two threads.
"""

import csv
import json
import math
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from designs import Design, design

HERE = Path(__file__).resolve().parent
BINARY = os.environ.get("RNGAUGE", str(HERE.parents[1] / "target/release/rngauge"))
RECORDS = HERE / "referee.csv"
LEAST, MOST = 24, 31
"""A generator is kept if either program first fails it from 2^LEAST to 2^MOST bytes."""
WRITER = """#include <stdio.h>
int main(void) {
    static uintBITS_t words[1 << 14];
    set_seed(1);
    do for (int i = 0; i < 1 << 14; i++) words[i] = next();
    while (fwrite(words, sizeof words, 1, stdout));
}
"""


@dataclass
class Finding:
    size: int | None
    """log2 of the bytes at the first FAIL."""
    tests: list[str]
    seconds: float = 0


@dataclass
class Case:
    number: int
    family: str
    design: Design
    file: Path

    def ours(self, most: int, threads: int) -> Finding:
        flags = f"--bits {self.design.bits} --until {2**most}B --threads {threads} --json".split()
        folder, started = self.file.with_suffix(".report"), time.perf_counter()
        command = [BINARY, "run", "--plugin", str(self.file), "-o", str(folder), *flags]
        run = subprocess.run(command, capture_output=True, check=False)
        seconds, source = time.perf_counter() - started, json.loads(run.stdout)["sources"][0]
        if source["verdict"] != "FAIL":
            return Finding(None, [], seconds)
        with (folder / "summary.csv").open() as rows:
            failing = [it for it in csv.DictReader(rows) if it["verdict"] == "FAIL"]
        sizes = re.compile(r"\b(n|bits|r|after)=\S+ ?")
        tests = {f"{it['test']} {sizes.sub('', it['params'])}".strip() for it in failing}
        size = round(math.log2(source["outputs_read"] * self.design.bits / 8))
        return Finding(size, sorted(tests), seconds)

    def referee(self, least: int, most: int, *flags: str) -> Finding:
        """PractRand looks at each doubling, and is stopped at its first FAIL."""
        writer, bits = self.file.with_suffix(".writer"), str(self.design.bits)
        code = self.design.source() + WRITER.replace("BITS", bits)
        subprocess.run(["cc", "-O2", "-xc", "-", "-o", writer], input=code.encode(), check=True)
        limits = ["-tlmin", str(least), "-tlmax", str(most)]
        command = [os.environ["PRACTRAND"], f"stdin{bits}", *limits, *flags]
        size, found, started = 0, Finding(None, []), time.perf_counter()
        with (
            subprocess.Popen([writer], stdout=subprocess.PIPE, pipesize=1 << 20) as feed,
            subprocess.Popen(command, stdin=feed.stdout, stdout=subprocess.PIPE, text=True) as run,
        ):
            for line in run.stdout or []:
                if length := re.search(r"\(2\^(\d+) bytes", line):
                    size = int(length[1])
                elif "FAIL" in line:
                    found.size = size
                    found.tests.append(re.split(r"[(:]", line.split()[0])[0])
                elif found.size and not line.strip():
                    break
            found.seconds = time.perf_counter() - started
            run.kill()
            feed.kill()
        if not found.size and size != most:
            sys.exit(f"PractRand stopped early on {self.file.name}")
        return Finding(found.size, sorted(set(found.tests)), found.seconds)

    def recorded(self, seed: int, is_likely_sound: bool) -> Finding:
        """The referee's first look is at 2^(LEAST - 1), so that size stands for any less too."""
        key = [str(seed), str(self.number), self.design.digest()]
        with RECORDS.open() as rows:
            for *other, size, tests in csv.reader(rows):
                if other == key:
                    return Finding(int(size) if size else None, tests.split())
        # A look costs PractRand seconds, so one at the end comes first where it may be enough.
        found = self.referee(MOST, MOST) if is_likely_sound else None
        if found is None or found.size:
            found = self.referee(LEAST - 1, MOST)
        with RECORDS.open("a") as rows:
            csv.writer(rows, lineterminator="\n").writerow(
                [*key, found.size, " ".join(found.tests)]
            )
        return found


def made_up(seed: int, number: int, folder: Path) -> Case:
    case = Case(number, *design(seed, number), folder / f"{number}.c")
    case.file.write_text(case.design.source())
    return case


def compare(seed: int, case: Case) -> tuple[Case, Finding, Finding]:
    ours = case.ours(MOST, threads=1)
    theirs = case.recorded(seed, is_likely_sound=ours.size is None)
    if ours.size is None and theirs.size == MOST:
        ours = case.ours(MOST + 1, threads=1)
    cells = [f"{it.size or '-':2} {', '.join(it.tests[:3])}" for it in (theirs, ours)]
    print(
        f"{case.number:4} {case.family:15} {case.design.bits:2} {cells[0]:50} {cells[1]}",
        flush=True,
    )
    return case, ours, theirs


def count_finds(seed: int, cases: list[Case]) -> None:
    with ThreadPoolExecutor(2) as pool:
        results = list(pool.map(lambda case: compare(seed, case), cases))
    kept = [it for it in results if any(LEAST <= (own.size or 0) <= MOST for own in it[1:])]
    failed = [(case, ours.size, theirs.size) for case, ours, theirs in kept if theirs.size]
    # A size below LEAST is only a bound, so it is not counted in our favour.
    matched = sum(0 < (ours or 0) <= theirs + (theirs >= LEAST) for _, ours, theirs in failed)
    print(f"Of {len(cases)} generators, {len(kept)} are kept.")
    print(f"PractRand fails {len(failed)}; we fail {matched} of those from at most twice its data.")
    print(f"Only we fail {len(kept) - len(failed)}. These rows failed first and alone:")
    alone = Counter(ours.tests[0] for _, ours, _ in results if len(ours.tests) == 1)
    print("\n".join(f"{times:4} {test}" for test, times in alone.most_common()))


def time_finds(seed: int, cases: list[Case]) -> None:
    """PractRand looks only at the size where it fails. That favours it."""
    ratios = []
    for case in cases:
        size = case.recorded(seed, is_likely_sound=False).size or 0
        if size >= LEAST:
            theirs = case.referee(size, size, "-multithreaded")
            ours = case.ours(MOST + 1, threads=2)
            print(f"{case.number:4} {theirs.seconds:6.2f} s {ours.seconds:6.2f} s", flush=True)
            ratios += [theirs.seconds / ours.seconds] if ours.size else []
    mean = statistics.geometric_mean(ratios)
    print(f"On the {len(ratios)} that both fail, PractRand takes {mean:.1f} times as long.")


if __name__ == "__main__":
    seed, count = map(int, sys.argv[1:3])
    with tempfile.TemporaryDirectory() as scratch:
        cases = [made_up(seed, number, Path(scratch)) for number in range(count)]
        (time_finds if "timed" in sys.argv else count_finds)(seed, cases)
