"""A battery given as Python's lists and dicts, written as TOML."""

import json
import numbers
import os
from collections.abc import Mapping, Sequence

from . import _arguments

BatteryLike = _arguments.PathLike | Sequence[Mapping[str, object]] | Mapping[str, object]


def settings_of(battery: object) -> dict[str, str | None]:
    """Either the name or path to load, or the text to parse."""
    if battery is None or isinstance(battery, str | os.PathLike):
        return {"battery": None if battery is None else os.fsdecode(battery), "battery_toml": None}
    if isinstance(battery, Mapping):
        table = {"test": [battery]} if "kind" in battery else battery
    elif isinstance(battery, list | tuple) and all(isinstance(it, Mapping) for it in battery):
        table = {"test": battery}
    else:
        wanted = 'a name, a path or a list of dicts such as [{"kind": "runs", "n": 1000}]'
        raise _arguments.wrong_type("battery", wanted, battery)
    return {"battery": None, "battery_toml": "\n".join(_pairs(table))}


def _pairs(table: Mapping[str, object]) -> list[str]:
    given = [(key, value) for key, value in table.items() if value is not None]
    return [f"{_toml('battery', str(key))} = {_toml(key, value)}" for key, value in given]


def _toml(key: str, value: object) -> str:
    if isinstance(value, str | bool):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, numbers.Integral):
        # TOML's integers end at 2^63, and the library takes any number in quotes.
        return str(value) if int(value).bit_length() < 64 else f'"{value}"'
    if isinstance(value, numbers.Real):
        return repr(float(value))
    if isinstance(value, Mapping):
        return "{ " + ", ".join(_pairs(value)) + " }"
    if isinstance(value, list | tuple | range):
        return "[" + ", ".join(_toml(key, item) for item in value) + "]"
    raise _arguments.wrong_type(key, "a number, a string, a boolean or a list", value)
