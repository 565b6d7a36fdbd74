"""The options that say which network to read, and how."""

from __future__ import annotations

from typing import Any

import sirqs_gt as sq
from sirqs_gt.cli.parser import Given, Parser, take
from sirqs_gt.cli.terminal import tell
from sirqs_gt.cli.values import yes_or_no

_SWITCH = {"action": "store_true"}
_OPTIONS: dict[str, tuple[str, dict[str, Any]]] = {
    "format": ("the file's format, if its content does not tell", {}),
    "columns": ("the two endpoint columns, by name or number from 1", {"metavar": "A,B"}),
    "header": (
        "whether the first row names the columns",
        {"metavar": "yes|no", "type": yes_or_no},
    ),
    "delimiter": ("what separates the columns", {}),
    "encoding": ("the text's encoding, as cp1252", {}),
    "weights": ("use this column as edge weights in (0, 1]", {"metavar": "COLUMN"}),
    "scale_weights": ("divide the weights by the largest", _SWITCH),
    "largest_component": ("keep only the largest component", _SWITCH),
    "directed": ("keep direction: the rumor follows the arrows", _SWITCH),
    "layers": ("this column holds each edge's layer", {"metavar": "COLUMN"}),
    "times": ("this column holds each contact's time", {"metavar": "COLUMN"}),
    "end_times": (
        "this column holds each contact's end; found by its header unless 'no'",
        {"metavar": "COLUMN", "type": lambda text: False if text == "no" else text},
    ),
    "time_format": (
        "the order of day, month and year in the times, or that they are plain numbers",
        {"metavar": "dmy|mdy|ymd|number"},
    ),
    "vertex_table": ("a table of labels and vertex attributes", {"metavar": "FILE"}),
}


def add_network_options(parser: Parser, *, required: bool = True) -> None:
    """Add NETWORK and the options of `load_network`."""
    optional: dict[str, Any] = {} if required else {"nargs": "?"}
    parser.add_argument(
        "network",
        metavar="NETWORK",
        help="a file, a name such as polblogs or caltech, or a generator such as ba:n=1000,m=6",
        **optional,
    )
    group = parser.add_argument_group("reading the network")
    for name, (text, settings) in _OPTIONS.items():
        group.add_argument(f"--{name.replace('_', '-')}", help=text, **settings)


def load(given: Given, *, announce: bool = True, recorded: Given | None = None) -> Any:
    """Take NETWORK and its options, or else the recorded ones, and return the graph."""
    from sirqs_gt.networks.generators import with_seed

    source = with_seed(given.pop("network"), given.get("seed"))
    graph = sq.load_network(source, **(take(given, *_OPTIONS) or recorded or {}))
    reading = sq.reading_of(graph)
    if announce and reading is not None:
        tell(reading.summary())
    return graph
