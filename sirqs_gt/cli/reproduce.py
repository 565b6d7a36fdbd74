"""`sirqs reproduce`."""

from __future__ import annotations

from typing import Any

import sirqs_gt as sq
from sirqs_gt.cli import model_options as shared
from sirqs_gt.cli.parser import Given, add_command
from sirqs_gt.cli.terminal import output_folder
from sirqs_gt.cli.values import list_of


def register(commands: Any) -> None:
    """Add the command."""
    summary = "make the paper's figures and table, and test its claims"
    parser = add_command(commands, "reproduce", summary, "--only table2 --quick", _reproduce, "")
    parts = "fig1 to fig6, table2, engines, thresholds or bistability (default: all)"
    parser.add_argument("--only", type=list_of(str), action="extend", metavar="PART", help=parts)
    parser.add_argument("--quick", action="store_true", help="make a small version, in seconds")
    shared.add_run_options(parser, engine="monte-carlo", replicates=20, steps=None)
    shared.add_output_options(parser, "figures, data and claims.md", "paper-N")


def _reproduce(given: Given) -> None:
    shared.note_understatement(given.get("engine", ""), supervised=True)
    with output_folder(given, "paper", ()) as (folder, force):
        print(sq.reproduce(folder, force=force, **given))
