"""Checks of arguments, and their values as the text that the library parses."""

import numbers
import operator
import os
from collections.abc import Iterable
from typing import Any

PathLike = str | os.PathLike[str]


def wrong_type(name: str, wanted: str, value: object) -> TypeError:
    return TypeError(f"`{name}` must be {wanted}, not {type(value).__name__}")


def whole(name: str, value: Any, least: int = 0, bits: int = 64) -> int:
    """An integer, which may also be written as a float such as 1e6."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise wrong_type(name, "an integer", value)
    if not isinstance(value, numbers.Integral) and not float(value).is_integer():
        raise ValueError(f"`{name}` must be a whole number, not {value}")
    number = operator.index(value) if isinstance(value, numbers.Integral) else int(float(value))
    if not least <= number < 1 << bits:
        limit = f"at least {least}" if number < least else f"below 2**{bits}"
        raise ValueError(f"`{name}` must be {limit}, not {value}")
    return number


def optional_whole(name: str, value: object, least: int = 0, bits: int = 64) -> int | None:
    return None if value is None else whole(name, value, least, bits)


def optional_real(name: str, value: object) -> float | None:
    if value is None:
        return None
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise wrong_type(name, "a number", value)
    return float(value)


def text(name: str, value: object) -> str:
    if not isinstance(value, str):
        raise wrong_type(name, "a string", value)
    return value


def optional_text(name: str, value: object) -> str | None:
    return None if value is None else text(name, value)


def number_or_text(name: str, value: object) -> str:
    """A string such as "2^31-1" as it is, and an integer as its digits."""
    if isinstance(value, str):
        return value
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise wrong_type(name, "an integer or a string", value)
    return str(whole(name, value, least=-(1 << 128), bits=256))


def path(name: str, value: object) -> str:
    if not isinstance(value, str | os.PathLike):
        raise wrong_type(name, "a path", value)
    return os.fsdecode(value)


def names(name: str, value: object) -> list[str]:
    """One name, several with commas between them, or any collection of names and numbers."""
    if value is None:
        return []
    if isinstance(value, str):
        return [part.strip() for part in value.split(",")]
    parts = value if isinstance(value, Iterable) else [value]
    return [number_or_text(name, part) for part in parts]


def ends(name: str, value: object) -> tuple[int, int]:
    """The first and the last of a `range`, or of a pair that includes both ends."""
    if isinstance(value, range):
        if value.step != 1 or value.start >= value.stop:
            raise ValueError(f"`{name}` must count upwards in steps of 1, which {value} does not")
        return value.start, value.stop - 1
    if isinstance(value, tuple | list) and len(value) == 2:
        first, last = (whole(name, end, least=-(1 << 64), bits=65) for end in value)
        return first, last
    raise wrong_type(name, "a range, or a pair of its first and last value", value)
