"""NumPy's and the standard library's generators, alone or interleaved, in their own words."""

import array
import copy
import random
import sys
from collections.abc import Sequence
from typing import Any

from ._supply import NextBytes, Supply

_WORDS_AT_ONCE = 1 << 14


def supply_of(source: object) -> Supply | None:
    """None if `source` is no such generator, and no list of them."""
    members = source if isinstance(source, list | tuple) else [source]
    if not members or not (_bit_generator(members[0]) or _has_words(members[0])):
        return None
    owners = [_bit_generator(member) for member in members]
    if all(owners):
        widths = {_width(owner) for owner in owners}
        if len(widths) > 1:
            raise ValueError("generators of 32 and of 64 bits cannot be interleaved; use one kind")
        return Supply(_name(owners), supplier=list(owners), bits=widths.pop())
    if all(map(_has_words, members)):
        return Supply(_name(members), supplier=_interleaved_words(members), bits=32)
    raise TypeError(
        "a list to interleave holds only NumPy's generators or only random.Random; "
        "to compare sources, pass a dict of them"
    )


def _name(members: Sequence[object]) -> str:
    name = "random" if members[0] is random else type(members[0]).__name__
    return name if len(members) == 1 else f"{len(members)} interleaved {name}"


def _bit_generator(source: Any) -> Any:
    # NumPy is optional, and until it is imported there is no generator of its own.
    module = sys.modules.get("numpy.random")
    if module is None:
        return None
    if source is module:
        return module.get_bit_generator()
    if isinstance(source, module.Generator):
        return source.bit_generator
    if isinstance(source, module.RandomState):
        return source._bit_generator
    return source if isinstance(source, module.BitGenerator) else None


def _width(bit_generator: Any) -> int:
    """MT19937 makes 32 bits at a time. A copy shows that, so that no output is lost."""
    try:
        first = copy.deepcopy(bit_generator).random_raw(64)
    except (TypeError, ValueError, NotImplementedError):
        return 64
    return 32 if int(first.max()) >> 32 == 0 else 64


def _has_words(source: object) -> bool:
    """A subclass that replaces only `random` would give the words of Python's own generator."""
    if not isinstance(source, random.Random):
        return source is random
    kind = type(source)
    return kind.random is random.Random.random or kind.getrandbits is not random.Random.getrandbits


def _words(generator: Any, count: int) -> "array.array[int]":
    if generator is random or type(generator) in (random.Random, random.SystemRandom):
        # A long result holds successive words, the first one lowest.
        return array.array("I", generator.getrandbits(32 * count).to_bytes(4 * count, "little"))
    words = array.array("I", [generator.getrandbits(32) for _ in range(count)])
    if sys.byteorder == "big":
        words.byteswap()
    return words


def _interleaved_words(generators: Sequence[object]) -> NextBytes:
    count = max(1, _WORDS_AT_ONCE // len(generators))
    joined = array.array("I", bytes(4 * count * len(generators)))

    def next_bytes() -> bytes:
        for turn, generator in enumerate(generators):
            joined[turn :: len(generators)] = _words(generator, count)
        return joined.tobytes()

    return next_bytes
