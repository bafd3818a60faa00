"""Statistical tests for random number generators.

>>> import random, rngauge
>>> rngauge.run(random.Random(1), battery="coursework", alpha=1e-6).verdict
PASS
"""

from ._distribution import Distribution
from ._entropy import Assessment, EntropyReport, Estimate, entropy
from ._generators import Lattice, SpectralReport, generate, spectral
from ._native import VERSION as __version__
from ._report import Flaw, Report, Row, Series, SourceReport, Verdict, load
from ._run import run
from ._single_test import TestResult, test
from ._sweep import sweep

__all__ = [
    "Assessment",
    "Distribution",
    "EntropyReport",
    "Estimate",
    "Flaw",
    "Lattice",
    "Report",
    "Row",
    "Series",
    "SourceReport",
    "SpectralReport",
    "TestResult",
    "Verdict",
    "__version__",
    "entropy",
    "generate",
    "load",
    "run",
    "spectral",
    "sweep",
    "test",
]
