"""`sirqs phases`."""

from __future__ import annotations

from typing import Any

import sirqs_gt as sq
from sirqs_gt.cli import model_options as shared
from sirqs_gt.cli.network_options import add_network_options
from sirqs_gt.cli.parser import Given, add_command
from sirqs_gt.cli.sweep import add_axes, grid_arguments
from sirqs_gt.cli.terminal import carrying_on, report_job, with_plots


def register(commands: Any) -> None:
    """Add the command."""
    summary = "find where the rumor dies, where it spreads, and where that depends on its start"
    example = "football --supervisors 3 --vary beta=0.08:0.24:9 --seed 1"
    parser = add_command(commands, "phases", summary, example, _phases)
    add_axes(parser, "give one or two")
    add_network_options(parser, required=False)
    shared.add_model_options(parser, defaults={"spreaders": 5})
    running = shared.add_run_options(parser, engine=None, replicates=20, steps="300")
    text = "measure the steady state after this step (default: half of the steps)"
    running.add_argument("--burn-in", type=int, metavar="N", help=text)
    shared.add_measuring_options(running, "scheduler")
    shared.add_output_options(parser, "the cells, tables and plot", "phases-ID")


def _phases(given: Given) -> None:
    graph, arguments = grid_arguments("phases", given)
    with carrying_on("cells", arguments["out"]), with_plots(sq.Phases):
        result = sq.phases(graph, **arguments)
    print(result)
    report_job(result, arguments["out"])
