"""A distribution of the user's own."""

import functools
import math
from collections.abc import Callable
from typing import Any

from . import _native

_LARGEST = 2**63 - 1
# SciPy takes about as long for so many values as for one.
_AT_ONCE = 1024


class Distribution:
    """A distribution by its CDF, for real numbers, or by its PMF, for integers.

    The function is tabulated at once, and is not called again.

    Args:
        cdf: Gives P(X ≤ x) for a float x.
        pmf: Gives P(X = k) for an integer k. Nearly all must lie on the 2^22 values nearest to 0.
        support: The least and the greatest value, which may be infinite. A value outside FAILs.
        name: What reports call it.

    Raises:
        ValueError: The function is not that of a distribution.
    """

    def __init__(
        self,
        *,
        cdf: Callable[[float], float] | None = None,
        pmf: Callable[[int], float] | None = None,
        support: tuple[float, float] = (-math.inf, math.inf),
        name: str = "distribution",
    ) -> None:
        low, high = support
        if cdf is not None and pmf is None:
            self._table = _native.Table.of_cdf(name, float(low), float(high), cdf)
        elif pmf is not None and cdf is None:
            first, last = (int(max(-_LARGEST, min(end, _LARGEST))) for end in (low, high))
            self._table = _native.Table.of_pmf(name, first, last, pmf)
        else:
            raise TypeError("give either `cdf` or `pmf`")


def table_of(distribution: Any) -> _native.Table | None:
    """The table of a `Distribution` or of SciPy's; None for a SPEC."""
    if distribution is None or isinstance(distribution, str):
        return None
    if isinstance(distribution, Distribution):
        return distribution._table
    if not all(hasattr(distribution, name) for name in ("cdf", "support", "median")):
        raise TypeError(
            '`distribution` must be a text such as "poisson(4)", one of SciPy\'s or a '
            f"rngauge.Distribution, not {type(distribution).__name__}"
        )
    return _of_scipy(distribution)._table


def _of_scipy(peer: Any) -> Distribution:
    import numpy as np

    name, support = _name_of(peer), peer.support()
    if np.ndim(support[0]) or np.isnan(support).any():
        raise ValueError(f"{name} has invalid parameters, or arrays of them; give one of each")

    @functools.lru_cache(maxsize=2)
    def masses(block: int) -> list[float]:
        return list(peer.pmf(np.arange(block * _AT_ONCE, (block + 1) * _AT_ONCE)).tolist())

    # The table reaches far into the tails, where SciPy overflows on its way to a right result.
    with np.errstate(all="ignore"):
        if not hasattr(peer, "pmf") or not peer.pmf(peer.median()) > 0:
            return Distribution(cdf=peer.cdf, support=support, name=name)
        return Distribution(
            pmf=lambda k: masses(k // _AT_ONCE)[k % _AT_ONCE], support=support, name=name
        )


def _name_of(peer: Any) -> str:
    if not hasattr(peer, "dist"):
        return str(getattr(peer, "name", peer))
    arguments = [*map(str, peer.args), *(f"{key}={value}" for key, value in peer.kwds.items())]
    return f"{peer.dist.name}({', '.join(arguments)})"
