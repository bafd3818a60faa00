"""Installs each library at its faulty version in a cache folder, and draws from it."""

import hashlib
import os
import shlex
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Values = NDArray[Any]

CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "rngauge" / "samplers"
CONDA = "micromamba create --quiet --yes --prefix ./env --override-channels --channel conda-forge"
PIP = f"{shlex.quote(sys.executable)} -m venv env && env/bin/pip install --quiet"
OLD_PIP = f"{CONDA} python=3.8 pip && env/bin/pip install --quiet"


@dataclass(frozen=True)
class Library:
    """The commands run in the library's own folder."""

    name: str
    install: str
    file: str
    program: str
    """Writes COUNT draws of CODE, from SEED if it takes one, to the file `out`."""
    run: str
    dtype: str | None = None
    """The type of the raw values in `out`, unless that is a NumPy file."""

    def draw(self, code: str, count: int, seed: int) -> Values:
        folder = CACHE / self.name.replace(" ", "-")
        program = self.program.replace("CODE", code)
        program = program.replace("COUNT", str(count)).replace("SEED", str(seed))
        saved = folder / f"{hashlib.sha256(program.encode()).hexdigest()[:16]}-{seed}"
        if not (folder / "installed").exists():
            folder.mkdir(parents=True, exist_ok=True)
            subprocess.run(self.install, shell=True, check=True, cwd=folder, stdout=sys.stderr)
            (folder / "installed").touch()
        if not saved.exists():
            (folder / self.file).write_text(program)
            subprocess.run(self.run, shell=True, check=True, cwd=folder, stdout=sys.stderr)
            (folder / "out").rename(saved)
        values: Values = np.fromfile(saved, self.dtype) if self.dtype else np.load(saved)
        return values if values.size == count else values.reshape(count, -1)


def python(name: str, install: str, setup: str) -> Library:
    program = f"import numpy as np\nn = COUNT\n{setup}\nnp.save(open('out', 'wb'), CODE)"
    return Library(name, install, "main.py", program, "env/bin/python main.py")


def numpy(version: str) -> Library:
    install = f"{OLD_PIP if version < '2' else PIP} numpy=={version}"
    return python(f"NumPy {version}", install, "rng = np.random.default_rng(SEED)")


def crates(name: str, versions: str) -> Library:
    install = f"cargo init --quiet --vcs none --name draw && cargo add --quiet {versions}"
    program = """use rand::prelude::*;
        fn main() {
            let rng = &mut StdRng::seed_from_u64(SEED);
            let bytes = (0..COUNT).flat_map(|_| ((CODE) as i64).to_le_bytes());
            std::fs::write("out", bytes.collect::<Vec<u8>>()).unwrap();
        }"""
    return Library(name, install, "src/main.rs", program, "cargo run --quiet --release", "<i8")


def npm(package: str, version: str) -> Library:
    install = f"npm install --silent --ignore-scripts --prefix . {package}@{version}"
    return node(f"{package} {version}", install, f"const library = require('{package}');")


def node(name: str, install: str, setup: str) -> Library:
    program = f"""{setup}
        const deck = (cards) => [...Array(cards).keys()];
        const values = Array.from({{ length: COUNT }}, () => CODE).flat();
        require('fs').writeFileSync('out', Int32Array.from(values));"""
    return Library(name, install, "main.js", program, "node main.js", "i4")


SCIPY = python("SciPy 1.5.2", f"{CONDA} python=3.8 scipy=1.5.2", "from scipy import stats")
TORCH = python(
    "PyTorch 2.6.0",
    f"{CONDA} python=3.11 numpy pytorch-cpu=2.6.0",
    "import torch; torch.manual_seed(SEED)",
)
JAX = python("JAX 0.5.3", f"{PIP} jax==0.5.3", "import jax; key = jax.random.key(SEED)")
MLX = python(
    "MLX 0.31.2",
    f"{PIP} numpy 'mlx[cpu]==0.31.2'",
    "import mlx.core as mx; mx.random.seed(SEED)",
)
OPENDP = python(
    "OpenDP 0.14.1",
    f"{PIP} numpy opendp==0.14.1",
    "import opendp.prelude as dp; dp.enable_features('contrib')\n"
    "integers = dp.vector_domain(dp.atom_domain(T=int)), dp.l1_distance(T=int)",
)
RAND_8 = crates("rand 0.8.5 and rand_distr 0.4.3", "rand@=0.8.5 rand_distr@=0.4.3")
RAND_9 = crates("rand_distr 0.5.1", "rand@0.9 rand_distr@=0.5.1")
NODE = node("Node", "node --version", "")
LIBSTDCXX = Library(
    "libstdc++",
    "g++ --version",
    "main.cpp",
    """#include <fstream>
    #include <random>
    int main() {
        std::mt19937 rng(SEED);
        std::ofstream out("out", std::ios::binary);
        for (int i = 0; i < COUNT; i++) {
            long long value = CODE;
            out.write(reinterpret_cast<char *>(&value), sizeof value);
        }
    }""",
    "g++ -O2 main.cpp -o main && ./main",
    "i8",
)
R = Library(
    "R 3.5.1",
    f"{CONDA} r-base=3.5.1",
    "main.R",
    "set.seed(SEED); n <- COUNT; writeBin(as.integer(CODE), 'out')",
    "env/bin/Rscript main.R",
    "i4",
)
DOTNET = Library(
    ".NET 8",
    f"{CONDA} dotnet-sdk=8",
    "main.fsx",
    """let rng = System.Random(SEED)
let values: int[] = Array.init COUNT (fun _ -> CODE)
// In their own order they would FAIL far sooner, for a flaw of the generator and not the sampler.
System.Random.Shared.Shuffle values
let out = new System.IO.BinaryWriter(System.IO.File.Create "out")
for value in values do out.Write value
out.Close()""",
    "DOTNET_CLI_TELEMETRY_OPTOUT=1 DOTNET_NOLOGO=1 micromamba run -p ./env dotnet fsi main.fsx",
    "<i4",
)
