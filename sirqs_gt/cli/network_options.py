"""The options that say which network to read, and how."""

from __future__ import annotations

from dataclasses import fields
from typing import Any

import sirqs_gt as sq
from sirqs_gt.cli.parser import Given, Parser, take
from sirqs_gt.cli.terminal import tell
from sirqs_gt.cli.values import yes_or_no
from sirqs_gt.common.reading_options import ReadingOptions

_OPTIONS = {option.name: option.metadata for option in fields(ReadingOptions)}
_TYPES = {"yes|no": yes_or_no, "COLUMN|no": lambda text: False if text == "no" else text}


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
    for name, option in _OPTIONS.items():
        value = option["value"]
        takes = {"metavar": value, "type": _TYPES.get(value)} if value else {"action": "store_true"}
        group.add_argument(f"--{name.replace('_', '-')}", help=option["text"], **takes)


def load(given: Given, *, announce: bool = True, recorded: Given | None = None) -> Any:
    """Take NETWORK and its options, or else the recorded ones, and return the graph."""
    from sirqs_gt.networks.generators import with_seed

    source = with_seed(given.pop("network"), given.get("seed"))
    graph = sq.load_network(source, **(take(given, *_OPTIONS) or recorded or {}))
    reading = sq.reading_of(graph)
    if announce and reading is not None:
        tell(reading.summary())
    return graph
