"""The small languages of option values: shares, lists and ranges."""

from __future__ import annotations

import re
from argparse import ArgumentTypeError
from collections.abc import Callable
from typing import Any

_LONGEST_RANGE = 1_000_000


def number_or_text(text: str) -> int | float | str:
    """Return a count or a number as such. Anything else, as "2%", is for the library to judge."""
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            continue
    return text


def rate(text: str) -> int | float | str:
    """Return a number, a fraction as in 1/3, or the name of a vertex attribute."""
    above, _, below = text.partition("/")
    try:
        return float(above) / float(below)
    except (ValueError, ZeroDivisionError):
        return number_or_text(text)


def list_of(kind: Callable[[str], Any]) -> Callable[[str], list[Any]]:
    """Return a reader of values between commas."""
    return lambda text: [kind(part.strip()) for part in text.split(",")]


def series(text: str) -> list[Any]:
    """Read 0,10,20, or first:last:count. Whole numbers come back as integers."""
    if ":" not in text:
        return list_of(rate)(text)
    try:
        *ends, how_many = text.split(":")
        (first, last), count = map(float, ends), int(how_many)
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not first:last:count") from None
    if not 2 <= count <= _LONGEST_RANGE:
        raise ArgumentTypeError(f"the count in {text!r} must be from 2 to {_LONGEST_RANGE:,}")
    # Twelve digits make 0.1:0.8:8 hold the same 0.3 that a user would type.
    values = [float(f"{first + (last - first) * n / (count - 1):.12g}") for n in range(count)]
    return [int(value) if value.is_integer() else value for value in values]


def counts(text: str) -> list[Any]:
    """Read numbers of supervisors. Those of a range between whole numbers are rounded."""
    values = series(text)
    if ":" in text and isinstance(values[0], int) and isinstance(values[-1], int):
        return list(dict.fromkeys(round(value) for value in values))
    return values


def axis(text: str) -> tuple[str, list[Any]]:
    """Read NAME=VALUES."""
    name, equals, values = text.partition("=")
    if not equals:
        raise ArgumentTypeError(f"{text!r} is not NAME=first:last:count or NAME=a,b,c")
    name = name.strip().replace("-", "_")
    if name == "network":  # The commas of a generator are followed by its parameters.
        return name, re.split(r",(?!\s*\w+=)", values)
    counted = ("supervisors", "spreaders", "vigilant", "distance_sample", "burn_in", "network.n")
    whole = name in counted or "_step" in name
    words = {"none": None, "true": True, "false": False}
    return name, [words.get(each, each) for each in (counts if whole else series)(values)]


def event(text: str) -> dict[str, Any]:
    """Read KEY=VALUE,KEY=VALUE. Each at=LABEL adds a vertex to `who`."""
    keys: dict[str, Any] = {}
    for part in re.split(r",(?=\s*[\w-]+=)", text):
        key, equals, value = (each.strip() for each in part.partition("="))
        key = key.replace("-", "_")
        if not equals:
            raise ArgumentTypeError(f"{text!r} is not KEY=VALUE,KEY=VALUE")
        if key == "at" and isinstance(keys.setdefault("who", []), list):
            keys["who"].append(value)
        elif key in keys or key == "at":
            raise ArgumentTypeError(f"{text!r} gives {'who' if key == 'at' else key} twice")
        else:
            keys[key] = list_of(rate)(value) if key == "w_p" else rate(value)
    return keys


def columns_by_role(text: str) -> dict[str, str]:
    """Read ROLE=COLUMN,ROLE=COLUMN."""
    pairs = [part.partition("=") for part in re.split(r",(?=\s*[\w-]+=)", text)]
    found = {role.strip().replace("-", "_"): column for role, equals, column in pairs if equals}
    if len(found) < len(pairs):
        raise ArgumentTypeError(f"{text!r} is not ROLE=COLUMN,ROLE=COLUMN with each role once")
    return found


def assignment(text: str) -> tuple[str, Any]:
    """Read NAME=RATE."""
    name, equals, value = text.partition("=")
    if not equals:
        raise ArgumentTypeError(f"{text!r} is not NAME=RATE")
    return name.strip(), rate(value.strip())


def layer_weight(text: str) -> tuple[str, Any]:
    """Read LAYER=WEIGHT."""
    layer, equals, weight = text.rpartition("=")
    if not equals:
        raise ArgumentTypeError(f"{text!r} is not LAYER=WEIGHT")
    return layer, rate(weight)


def yes_or_no(text: str) -> bool:
    """Read yes or no."""
    if text.lower() not in ("yes", "no", "true", "false"):
        raise ArgumentTypeError(f"{text!r} is not yes or no")
    return text.lower() in ("yes", "true")
