"""The options for reading a network, declared once for `load_network` and the command line.

They stand here because `sirqs --help` shows them without loading graph-tool.
"""

# ruff: noqa: RUF009

from __future__ import annotations

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, Concatenate, ParamSpec, TypeVar

from sirqs_gt.common.keywords import described

_P = ParamSpec("_P")
_R = TypeVar("_R")


def _option(value: str | None, text: str) -> Any:
    """Declare an option by the kind of its value, as the help shows it. A switch has none."""
    return field(default=None if value else False, metadata={"value": value, "text": text})


@dataclass(frozen=True, kw_only=True)
class ReadingOptions:
    """How to read a source. A column is named by its header, or by its number from 1."""

    format: str | None = _option("FORMAT", "the file's format, if its content does not tell")
    columns: str | Sequence[str | int] | None = _option(
        "A,B", "the two endpoint columns, from and to, by name or by number from 1"
    )
    header: bool | None = _option("yes|no", "whether the first row names the columns")
    delimiter: str | None = _option("DELIMITER", "the character that separates the columns")
    encoding: str | None = _option("ENCODING", "the text's encoding, such as cp1252")
    weights: str | int | None = _option(
        "COLUMN", "the column of edge weights in (0, 1]; a repeated edge keeps its largest"
    )
    scale_weights: bool = _option(None, "divide the weights by the largest")
    largest_component: bool = _option(None, "keep only the largest component, ignoring direction")
    directed: bool = _option(None, "keep direction: the rumor follows the arrows")
    layers: str | int | None = _option("COLUMN", "the column that holds each edge's layer")
    times: str | int | None = _option("COLUMN", "the column that holds each contact's time")
    vertex_table: Any = _option(
        "FILE", "a table of labels and vertex attributes; it may add people who have no edge"
    )
    end_times: str | int | bool | None = _option(
        "COLUMN|no",
        "the column of each contact's end. By default it is found by its header, and 'no' (False "
        "in Python) leaves it out",
    )
    time_format: str | None = _option(
        "dmy|mdy|ymd|number",
        "the order of day, month and year in the times, or that they are plain numbers",
    )


def takes_keywords_of(
    options: Callable[_P, Any],
) -> Callable[[Callable[..., _R]], Callable[Concatenate[Any, _P], _R]]:
    """Spell out the `**options` of a function of a source, in its signature and its docstring."""

    def spell_out(function: Any) -> Any:
        signature = inspect.signature(function)
        keywords = inspect.signature(options).parameters.values()
        function.__signature__ = signature.replace(
            parameters=[signature.parameters["source"], *keywords]
        )
        meanings = {option.name: option.metadata["text"] for option in fields(ReadingOptions)}
        function.__doc__ = described(function.__doc__, meanings)
        return function

    return spell_out
