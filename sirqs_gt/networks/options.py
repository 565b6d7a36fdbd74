"""The options of `load_network`, checked and normalised once."""

from __future__ import annotations

import os
from dataclasses import dataclass, fields
from numbers import Integral
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from sirqs_gt.common.reading_options import ReadingOptions
from sirqs_gt.errors import SettingError, suggest
from sirqs_gt.networks.messages import quoted

LINE_FORMATS = (
    "edgelist",
    "matrix",
    "adjlist",
    "metis",
    "mtx",
    "pajek",
    "tgf",
)  # read line by line
FORMATS = (*LINE_FORMATS, "gml", "graphml", "gexf", "dot", "json", "gt", "mat")
# The edge property that each option fills. The graph property "sirqs_<option>" names it.
EDGE_PROPERTIES = {"weights": "weight", "layers": "layer", "times": "time", "end_times": "end_time"}
TIME_FORMATS = ("dmy", "mdy", "ymd", "number")
BLANKS = " "  # as a delimiter: any run of blanks and tabs
DELIMITER_NAMES = {",": "comma", ";": "semicolon", "\t": "tab", "|": "bar", BLANKS: "blanks"}

_FORMAT_ALIASES = {
    **dict.fromkeys(
        ("csv", "tsv", "txt", "edges", "edge-list", "snap", "konect", "xlsx"), "edgelist"
    ),
    "node-link": "json",
    **dict.fromkeys(("matrix-market", "matrixmarket"), "mtx"),
    **{"adjacency": "matrix", "net": "pajek", "xml": "graphml", "gv": "dot", "matlab": "mat"},
}
_DELIMITER_ALIASES = {
    **{name: mark for mark, name in DELIMITER_NAMES.items()},
    **dict.fromkeys(("blank", "space", "whitespace"), BLANKS),
    **{"\\t": "\t", "pipe": "|"},
}


@dataclass(frozen=True, kw_only=True)
class ReadOptions(ReadingOptions):
    """The options in their one spelling, in which a column is named by text."""

    @classmethod
    def checked(cls, **given: Any) -> ReadOptions:
        """Return the options, or raise SettingError."""
        kinds = {field.name: field.metadata["value"] for field in fields(cls)}
        for name in given.keys() - kinds:
            raise TypeError(f"load_network has no option {name!r}.{suggest(name, kinds)}")
        given = {name: value for name, value in given.items() if value is not None}
        options = cls(**{name: _NORMALISERS[kinds[name]](name, v) for name, v in given.items()})
        if options.scale_weights and options.weights is None:
            raise SettingError(
                "--scale-weights has nothing to scale. Name a column with --weights."
            )
        for name in ("end_times", "time_format"):
            if getattr(options, name) and options.times is None:
                raise SettingError(
                    f"{flag(name)} needs the contacts' times. Name their column with --times."
                )
        return options

    def given(self) -> dict[str, Any]:
        """Return the options that are not at their defaults."""
        values = {
            field.name: getattr(self, field.name)
            for field in fields(self)
            if getattr(self, field.name) is not field.default
        }
        return {name: list(v) if isinstance(v, tuple) else v for name, v in values.items()}

    def edge_roles(self) -> dict[str, str]:
        """Return the columns asked for as weights, layers, times and end times."""
        roles = {role: getattr(self, role) for role in EDGE_PROPERTIES}
        return {role: column for role, column in roles.items() if column}

    def endpoints(self) -> list[str]:
        """Return the two columns asked for as endpoints, or none."""
        return list(map(str, self.columns or ()))

    def named_columns(self) -> list[str]:
        """Return every column that an option names."""
        return [*self.endpoints(), *self.edge_roles().values()]

    def refuse_parsing_options(self, source: str, *, but: tuple[str, ...] = ()) -> None:
        """Refuse the options about a file's layout that this source would ignore."""
        for name in ("format", "columns", "header", "delimiter", "encoding"):
            if name not in but and getattr(self, name) is not None:
                raise SettingError(f"{flag(name)} has no meaning for {source}. Drop it.")


def flag(name: str) -> str:
    """Return an option as the command line spells it."""
    return "--" + name.replace("_", "-")


def _format(name: str, value: Any) -> str:
    word = str(value).lower().lstrip(".")
    word = _FORMAT_ALIASES.get(word, word)
    if word not in FORMATS:
        raise SettingError(
            f"{quoted(value)} is not a format.{suggest(word, FORMATS)} "
            f"{flag(name)} takes {', '.join(FORMATS)}."
        )
    return word


def _column(name: str, value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, str | Integral) or not str(value).strip():
        raise SettingError(
            f"{flag(name)} takes a column's name or its number from 1, not {quoted(value)}."
        )
    return str(value).strip()


def _columns(name: str, value: Any) -> tuple[str, str]:
    pair = value.split(",") if isinstance(value, str) else value
    if not isinstance(pair, list | tuple) or len(pair) != 2:
        raise SettingError(
            f"{flag(name)} takes the two endpoint columns, as in 'from,to' or '2,3', "
            f"not {quoted(value)}."
        )
    return _column(name, pair[0]), _column(name, pair[1])


def _switch(name: str, value: Any) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise SettingError(f"{name} must be True or False, not {quoted(value)}.")
    return bool(value)


def _delimiter(name: str, value: Any) -> str:
    mark = _DELIMITER_ALIASES.get(str(value).lower(), str(value))
    if len(mark) != 1 or mark in '"\r\n\0' or mark.isalnum():
        raise SettingError(
            f"{flag(name)} takes one punctuation mark, or one of "
            f"{', '.join(DELIMITER_NAMES.values())}; not {quoted(value)}."
        )
    return mark


def _encoding(name: str, value: Any) -> str:
    try:
        "a".encode(value)
    except (LookupError, TypeError, ValueError):
        raise SettingError(
            f"{quoted(value)} is not a text encoding. {flag(name)} takes Python's names, "
            "such as utf-8, utf-16, cp1252 or shift_jis."
        ) from None
    return value


def _time_format(name: str, value: Any) -> str:
    if str(value).lower() not in TIME_FORMATS:
        raise SettingError(f"{flag(name)} takes {', '.join(TIME_FORMATS)}; not {quoted(value)}.")
    return str(value).lower()


def _table(name: str, value: Any) -> Any:
    if isinstance(value, pd.DataFrame):
        return value
    if not isinstance(value, str | os.PathLike):
        raise SettingError(f"{name} takes a path or a DataFrame, not a {type(value).__name__}.")
    return str(Path(os.path.expanduser(value)).absolute())


# For each kind of value that ReadingOptions declares.
_NORMALISERS = {
    None: _switch,
    "yes|no": _switch,
    "COLUMN": _column,
    "COLUMN|no": lambda name, value: False if value is False else _column(name, value),
    "A,B": _columns,
    "FORMAT": _format,
    "DELIMITER": _delimiter,
    "ENCODING": _encoding,
    "FILE": _table,
    "|".join(TIME_FORMATS): _time_format,
}
