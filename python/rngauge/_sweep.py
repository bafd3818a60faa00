"""Tries a sampler at many parameters."""

import functools
import inspect
import tempfile
import warnings
from collections.abc import Callable, Iterable
from typing import Any

from . import _arguments, _data, _native
from ._report import Report
from ._run import run
from ._supply import Trials

# So many draws show how many values make one, as the cards of a deck do.
_PROBE = 4


def sweep(
    sampler: Callable[..., Any],
    family: str,
    *,
    values: Iterable[float | Iterable[float]] | None = None,
    size: int = 1_000_000,
    **options: Any,
) -> Report:
    """Test a sampler from tiny to huge parameters, with one verdict for all of them.

    Args:
        sampler: Takes the family's parameters and a number of draws, and returns those draws as an
            array or a list: `lambda mean, size: rng.poisson(mean, size)`. A scale or a rate that
            has a default is left out, unless all parameters have one. Parameters for which it
            raises ValueError or OverflowError are left out, with a warning.
        family: The distribution's name, such as "poisson", "uniform-int" or "shuffle".
        values: The parameters of each run, in place of the usual ones.
        size: How many values each run tests. All are drawn first, into a temporary file.
        **options: Those of `run`, such as `alpha` and `threads`.

    Raises:
        ValueError: The family is unknown, or the sampler takes none of the parameters.
    """
    size = _arguments.whole("size", size, least=1)
    names, usual = _native.trials(_arguments.text("family", family))
    _check_signature(sampler, names)
    with tempfile.TemporaryFile() as spool:
        trials, refused = Trials(family), []
        for trial in usual if values is None else map(_numbers, values):
            whole = [int(it) if it.is_integer() and abs(it) < 2**63 else it for it in trial]
            if names != ["weights"] and len(trial) != len(names):
                raise ValueError(f"each of the `values` must give {', '.join(names)}, not {whole}")
            draw = functools.partial(sampler, *([trial] if names == ["weights"] else whole))
            try:
                row = max(1, _data.count_of(draw(_PROBE)) // _PROBE)
                drawn = draw(max(1, size // row))
            except (ValueError, OverflowError) as error:
                refused.append(f"{family}({', '.join(map(str, whole))}): {error}")
                continue
            trials.values.append(trial)
            trials.supplies.append(_data.spooled(drawn, spool))
        if not trials.values:
            raise ValueError(f"the sampler took none of the parameters; {''.join(refused[:1])}")
        if refused:
            warnings.warn("the sampler refuses these:\n" + "\n".join(refused), stacklevel=2)
        # Without a length of its own, a run would stop at the usual one.
        return run(trials, **{"length": size, **options})


def _check_signature(sampler: Callable[..., Any], names: list[str]) -> None:
    try:
        inspect.signature(sampler).bind(*names, "size")
    except ValueError:
        pass  # A built-in function need not tell.
    except TypeError:
        raise TypeError(f"the sampler must be a function of {', '.join(names)}, size") from None


def _numbers(trial: float | Iterable[float]) -> list[float]:
    return [float(it) for it in trial] if isinstance(trial, Iterable) else [float(trial)]
