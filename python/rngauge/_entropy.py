"""The min-entropy of a noise source, by NIST SP 800-90B."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _arguments, _distribution, _native, _source_options, _sources
from ._progress import Progress, ProgressLike
from ._report import data_frame

if TYPE_CHECKING:
    import pandas
    from typing_extensions import Unpack


@dataclass(frozen=True)
class Estimate:
    """One estimator's figure: a line of entropy.csv."""

    source: str
    estimator: str
    input: str
    min_entropy: float | None
    note: str


@dataclass(frozen=True)
class Assessment:
    """What SP 800-90B says of one source."""

    name: str
    min_entropy: float
    """The assessed figure, in bits for each sample."""
    samples: int
    bits: int
    set_by: Estimate | None
    is_iid: bool | None
    """None unless the IID tests were run."""
    passes_restart: bool | None
    remarks: list[str]
    estimates: list[Estimate] = field(repr=False)
    conditioned_entropy: float | None = None
    """The min-entropy of one output of the `conditioning` function."""


class EntropyReport:
    """The assessments of all the sources that `entropy` was given."""

    def __init__(self, results: _native.EntropyResults) -> None:
        found = json.loads(results.json())
        self._results = results
        self.sources: list[Assessment] = list(map(_assessment, found["sources"], results.remarks()))
        self.min_entropy: float = min(source.min_entropy for source in self.sources)
        """The least of any source, in bits for each sample."""
        self.status: int = found["status"]
        """1 if a source is below `at_least`, or failed the IID or the restart test; else 0."""

    def assert_pass(self) -> None:
        """Raise AssertionError, with the report, unless `status` is 0."""
        __tracebackhide__ = True
        if self.status != 0:
            raise AssertionError(str(self))

    def to_pandas(self) -> "pandas.DataFrame":
        """The estimates of all sources as a table."""
        return data_frame(Estimate, [it for source in self.sources for it in source.estimates])

    def to_json(self) -> str:
        """What the command prints with --json."""
        return self._results.json()

    def to_text(self, *, verbose: bool = False) -> str:
        """What the command prints. With `verbose` it lists every estimate and test."""
        return self._results.text(bool(verbose)).rstrip()

    def save(self, folder: _arguments.PathLike) -> Path:
        """Write entropy.csv and the page into `folder`, and return it."""
        path = _arguments.path("folder", folder)
        self._results.save(path)
        return Path(path)

    def __repr__(self) -> str:
        return self.to_text()

    def _repr_html_(self) -> str:
        return self._results.html()


def entropy(
    source: object,
    *,
    iid: bool = False,
    restart: bool | float = False,
    claimed: float | None = None,
    conditioning: str | None = None,
    at_least: float | None = None,
    sample_bits: int | None = None,
    threads: int | None = None,
    progress: ProgressLike = None,
    **source_options: "Unpack[_source_options.SourceOptions]",
) -> EntropyReport:
    """Estimate how many bits of min-entropy a noise source's samples hold.

    Args:
        source: Anything that `run` takes. An endless source is read for a million samples.
        iid: Test whether the samples are independent and identically distributed.
        restart: Run the restart test, on 1000 samples from each of 1000 restarts. A number is the
            min-entropy to check; True checks the samples' own.
        claimed: The min-entropy for which the health tests are run; by default the samples' own.
        conditioning: The function after the source, such as "vetted(samples=64,bits=256)".
        at_least: Count less min-entropy than this in the status.
        sample_bits: Cut the stream into samples of so many bits, from 1 to 8.
        threads: By default there is one for each core.
        progress: As for `run`.
        **source_options: As for `run`. `seed` also seeds the shuffles of `iid`.
    """
    keys = _source_options.as_keys("entropy", source_options)
    if restart is not False and claimed is not None:
        raise ValueError("`restart` takes its own claim; give restart=H, and leave out `claimed`")
    checked = None if isinstance(restart, bool) else _arguments.optional_real("restart", restart)
    settings: dict[str, object] = {
        "iid": bool(iid),
        "restart": restart is True or checked is not None,
        "claimed": checked if claimed is None else _arguments.optional_real("claimed", claimed),
        "conditioning": None
        if conditioning is None
        else _arguments.text("conditioning", conditioning),
        "at_least": _arguments.optional_real("at_least", at_least),
        "sample_bits": _arguments.optional_whole("sample_bits", sample_bits, bits=32),
        "threads": _arguments.optional_whole("threads", threads, least=1, bits=32),
    }
    supplies, settings["config"] = _sources.supplies_of(source)
    settings["table"] = _distribution.table_of(source_options.get("distribution"))
    settings["keys"] = _source_options.distribute(keys, supplies, takes_seed=True)
    with Progress(progress) as display, _sources.places_as_indices(supplies):
        return EntropyReport(_native.entropy(supplies, settings, display))


def _assessment(found: dict[str, Any], remarks: list[str]) -> Assessment:
    name = found["name"]
    return Assessment(
        name=name,
        min_entropy=found["min_entropy"],
        samples=found["samples"],
        bits=found["bits"],
        set_by=found["set_by"] and Estimate(name, **found["set_by"]),
        is_iid=found["iid"] and found["iid"]["passed"],
        passes_restart=found["restart"] and found["restart"]["passed"],
        remarks=remarks,
        estimates=[Estimate(name, **estimate) for estimate in found["estimates"]],
        conditioned_entropy=found["conditioned"] and found["conditioned"]["min_entropy"],
    )
