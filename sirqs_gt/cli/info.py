"""`sirqs info`."""

from __future__ import annotations

from typing import Any

import sirqs_gt as sq
from sirqs_gt.cli.network_options import add_network_options, load
from sirqs_gt.cli.parser import Given, add_command
from sirqs_gt.cli.terminal import print_json


def register(commands: Any) -> None:
    """Add the command."""
    summary = "describe a network, and how it was read"
    parser = add_command(commands, "info", summary, "polblogs --largest-component", _info)
    add_network_options(parser)
    parser.add_argument("--json", action="store_true", help="print the figures as JSON")


def _info(given: Given) -> None:
    from sirqs_gt.common.text import printable

    facts = sq.describe_network(load(given, announce=False))
    if given.get("json"):
        print_json(facts)
        return
    shown = {name: value for name, value in facts.items() if value not in (None, [], {}, (), "")}
    width = max(map(len, shown))
    for name, value in shown.items():
        print(f"{name.replace('_', ' '):{width}}  {printable(_in_words(value))}")


def _in_words(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, dict):
        return ", ".join(f"{name}: {_in_words(each)}" for name, each in value.items())
    if isinstance(value, list | tuple):
        return ", ".join(map(_in_words, value))
    if isinstance(value, float):
        return f"{value:.0f}" if value.is_integer() else f"{value:.8g}"
    return (
        repr(value)
        if isinstance(value, str) and len(value) == 1 and not value.isalnum()
        else str(value)
    )
