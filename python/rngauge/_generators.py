"""The built-in generators: their outputs, and the spectral test."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from . import _arguments, _native, _source_options
from ._report import data_frame

if TYPE_CHECKING:
    import pandas


def generate(
    spec: str,
    count: int | float,
    *,
    seed: int = 1,
    skip: int = 0,
    floats: bool = False,
    distribution: str | None = None,
) -> list[Any]:
    """Return the outputs of a built-in generator, as a list of integers or floats.

    Args:
        spec: The generator, such as "mt19937" or "lcg(m=2^31-1,a=48271)".
        count: How many outputs to return.
        seed: The generator's seed.
        skip: How many outputs to drop first.
        floats: Divide each output by the generator's range, which gives floats in [0, 1).
        distribution: Draw from one, such as "normal(0,1)" or "uniform-int(1,6)".
    """
    return _native.generate(
        _arguments.text("spec", spec),
        _source_options.as_keys("generate", {"seed": seed}),
        _arguments.whole("skip", skip),
        _arguments.whole("count", count),
        bool(floats) and distribution is None,
        _arguments.optional_text("distribution", distribution),
    )


@dataclass(frozen=True)
class Lattice:
    """The spectral test's figures in one dimension."""

    dimension: int
    nu_squared: int
    distance: float
    """Between neighbouring hyperplanes, in the unit cube."""
    planes: int
    marsaglia_bound: float
    mu: float
    merit: float | None
    """1 for the best possible lattice; None in a dimension in which that is not known."""
    vector: tuple[int, ...]
    """The shortest vector, oldest output first."""
    modulus: int


@dataclass(frozen=True, repr=False)
class SpectralReport:
    """The result of `spectral`. `report[3]` holds the figures of dimension 3."""

    lattices: list[Lattice]
    _text: str = field(compare=False)

    def __getitem__(self, dimension: int) -> Lattice:
        return {lattice.dimension: lattice for lattice in self.lattices}[dimension]

    def __iter__(self) -> Iterator[Lattice]:
        return iter(self.lattices)

    def __len__(self) -> int:
        return len(self.lattices)

    def to_pandas(self) -> "pandas.DataFrame":
        """One line for each dimension."""
        return data_frame(Lattice, self.lattices)

    def __repr__(self) -> str:
        return self._text.rstrip()


def spectral(spec: str, dims: int | range | tuple[int, int] = (2, 8)) -> SpectralReport:
    """Run Knuth's spectral test on a congruential generator, such as "lcg(m=2^31-1,a=48271)".

    `dims` is one dimension, a range, or the first and the last, from 2 to 24.
    """
    ends = _arguments.ends("dims", dims if isinstance(dims, range | tuple | list) else (dims, dims))
    first, last = (_arguments.whole("dims", end, bits=32) for end in ends)
    lattices, text = _native.spectral(_arguments.text("spec", spec), first, last)
    return SpectralReport([Lattice(*fields) for fields in lattices], text)
