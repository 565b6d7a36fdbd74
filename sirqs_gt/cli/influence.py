"""`sirqs influence`."""

from __future__ import annotations

from typing import Any

import sirqs_gt as sq
from sirqs_gt.cli import model_options as shared
from sirqs_gt.cli.network_options import add_network_options, load
from sirqs_gt.cli.parser import Given, add_command
from sirqs_gt.cli.terminal import carrying_on, lasting_folder, report_job, with_plots


def register(commands: Any) -> None:
    """Add the command."""
    summary = "rank vertices by how many people the rumor reaches from each"
    example = "lesmis --beta 0.1 --mu 1 --gamma2 0 --xi 1 --out ranking"
    parser = add_command(commands, "influence", summary, example, _influence)
    parser.add_argument_group("the ranking").add_argument(
        "--vertices", action="append", metavar="LABEL[,...]", help="rank only these (default: all)"
    )
    add_network_options(parser)
    shared.add_model_options(parser, own_spreaders=True)
    running = shared.add_run_options(parser, engine=None, replicates=None)
    add = running.add_argument
    add("--replicates", type=int, metavar="N", help="how many runs from each vertex (default: 100)")
    add("--engine", help="it must be monte-carlo, as a mean field does not know who ever spread")
    shared.add_measuring_options(running, "scheduler")
    shared.add_output_options(parser, "the runs, tables and plot", "influence-ID")


def _influence(given: Given) -> None:
    from sirqs_gt.model.setup.vertices import Vertices

    folder = given["out"] = given.get("out") or lasting_folder("influence", given)
    graph = load(given)
    if "vertices" in given:
        labels = set(Vertices(graph).labels)  # A label may have commas of its own.
        lists = ([text] if text in labels else text.split(",") for text in given["vertices"])
        given["vertices"] = [label.strip() for each in lists for label in each]
    with carrying_on("runs", folder), with_plots(sq.Influence):
        result = sq.influence(graph, **shared.model_arguments(given, graph))
    print(result)
    report_job(result, folder)
