"""Python's values in the spelling of a configuration."""

import datetime
import decimal
import itertools
import json
import numbers
import operator
import os
import re
from collections.abc import Iterable, Mapping, Set
from typing import Any, SupportsIndex

_SECOND = 10**9
_NANOSECONDS = {"y": 365 * 86400 * _SECOND, "d": 86400 * _SECOND, "h": 3600 * _SECOND,
                "min": 60 * _SECOND, "s": _SECOND, "ms": 10**6, "us": 10**3, "ns": 1}
# Past the program's own limits. They end an endless iterator, and a dict that holds itself.
_MOST_ITEMS = 200_000
_MOST_DEPTH = 40


def whole(name: str, value: SupportsIndex, least: int = 0) -> int:
    """The value, if it is a whole number that the library can take."""
    number = operator.index(value)
    if not least <= number < 2**64:
        raise ValueError(f"{name} is out of range; give a whole number from {least}, below 2^64")
    return number


def _numpy_kind(value: Any) -> str:
    return str(getattr(getattr(value, "dtype", None), "kind", ""))


def _duration(value: Any) -> str:
    if isinstance(value, datetime.timedelta):
        length = ((value.days * 86400 + value.seconds) * _SECOND + value.microseconds * 1000
                  + getattr(value, "nanoseconds", 0))  # pandas has these too.
    else:
        # NumPy's own conversion overflows after 292 years, and its months have no fixed length.
        count, _, name = str(value).partition(" ")
        units = {"years": "y", "days": "d", "hours": "h", "minutes": "min", "seconds": "s",
                 "milliseconds": "ms", "microseconds": "us", "nanoseconds": "ns"}
        known = {"weeks": 7 * _NANOSECONDS["d"], **{k: _NANOSECONDS[v] for k, v in units.items()}}
        if name not in known:
            raise ValueError(f"{value} is no definite time; give it in days or seconds")
        length = int(count) * known[name]
    unit = next(name for name, size in _NANOSECONDS.items() if length % size == 0)
    return f"{length // _NANOSECONDS[unit]} {unit if length else 's'}"


def seconds(time: str | float | datetime.timedelta) -> float:
    """A duration in seconds, from a label of the results such as "28 d", or from a timedelta."""
    if isinstance(time, numbers.Real) and _numpy_kind(time) != "m":
        return float(time)
    found = re.fullmatch(r"\s*([-+0-9._eE]+)\s*([a-z]+)\s*", scalar(time) or "")
    if not found or found[2] not in _NANOSECONDS:
        raise ValueError(
            f"{time!r} is no duration; give a number and one of {', '.join(_NANOSECONDS)}")
    return float(found[1]) * _NANOSECONDS[found[2]] / _SECOND


def scalar(value: Any) -> str | None:
    """The text of a single value; None for anything else."""
    kind = _numpy_kind(value)
    if kind and getattr(value, "ndim", 0) > 0:
        return None
    if kind and isinstance(value, Iterable) and not isinstance(value, (str, bytes)):
        return scalar(value[()])  # type: ignore[index]  # An array of no dimensions.
    if isinstance(value, (str, os.PathLike)):
        return os.fsdecode(value)
    if isinstance(value, bool) or kind == "b":
        return "true" if value else "false"
    if isinstance(value, datetime.timedelta) or kind == "m":
        return _duration(value)
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if isinstance(value, decimal.Decimal) or kind == "f":
        return str(value)  # A float32 of 0.1 stays 0.1.
    return repr(float(value)) if isinstance(value, numbers.Real) else None


def to_yaml(value: Any, key: str = "", depth: int = 0) -> str:
    """One line of YAML. Scalars are quoted, since a key's declaration gives them their type."""
    if value is None:
        return "null"
    if (text := scalar(value)) is not None:
        if re.search("[\ud800-\udfff]", text):
            raise ValueError(f"{key}: {text!r} is not valid Unicode; rename it")
        return json.dumps(text, ensure_ascii=False)
    if depth > _MOST_DEPTH:
        raise ValueError(f"{key}: nested too deeply; see that it does not hold itself")
    if isinstance(value, Mapping):
        entries = (f"{to_yaml(name, key, depth + 1)}: "
                   f"{to_yaml(item, f'{key}.{name}' if key else str(name), depth + 1)}"
                   for name, item in value.items())
        return "{" + ", ".join(entries) + "}"
    unordered = isinstance(value, Set) and not hasattr(value, "mapping")  # A dict's keys have one.
    if unordered or isinstance(value, (bytes, bytearray)) or not isinstance(value, Iterable):
        raise ValueError(f"{key}: cannot use a value of type {type(value).__name__}; give a "
                         "number, text, a path, a timedelta, a list or a dict")
    items: Iterable[Any] = value.to_numpy() if hasattr(value, "to_numpy") else value
    return "[" + ", ".join(to_yaml(item, key, depth + 1)
                           for item in itertools.islice(items, _MOST_ITEMS)) + "]"


def without_lines(message: str) -> str:
    """A message of the program, without places in text that the user never saw."""
    return re.sub(r"<(?:dict|text)>:\d+: ", "", message)
