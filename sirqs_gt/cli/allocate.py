"""`sirqs allocate`."""

from __future__ import annotations

from typing import Any

import sirqs_gt as sq
from sirqs_gt.cli import model_options as shared
from sirqs_gt.cli.network_options import add_network_options, load
from sirqs_gt.cli.parser import Given, add_command
from sirqs_gt.cli.terminal import files_of, output_folder, report
from sirqs_gt.cli.values import counts, list_of
from sirqs_gt.model.setup.options import OPTIONS


def register(commands: Any) -> None:
    """Add the command."""
    summary = "measure what each number of supervisors achieves, or find the fewest for a target"
    example = "football --spreaders 10 --patrol importance,coordinated --target-efficiency 0.8"
    parser = add_command(commands, "allocate", summary, example, _allocate)
    add = parser.add_argument_group("the question").add_argument
    add("--supervisors", type=counts, metavar="N,N,...", help="or first:last:count (1%% to 8%%)")
    patrols = f"{OPTIONS['patrol'].meaning.partition(';')[0]}; several are compared"
    add("--patrol", type=list_of(str), action="extend", metavar="NAME[,...]", help=patrols)
    add("--target-efficiency", type=float, metavar="C_E", help="find the fewest that reach this")
    add("--target-density", type=float, metavar="I", help="or that hold final I down to this")
    add("--measure", metavar="NAME", help="what supervisors should lower: final_I, or reach")
    add("--confidence", type=float, metavar="P", help="of the intervals and the answer (0.95)")
    add("--max-supervisors", type=int, metavar="N", help="the search's bound (the vertices)")
    add("--max-replicates", type=int, metavar="N", help="where it is unclear (32 x --replicates)")
    add_network_options(parser)
    shared.add_model_options(parser, own_supervisors=True)
    running = shared.add_run_options(parser, engine="monte-carlo", replicates=20)
    shared.add_measuring_options(running, "scheduler")
    shared.add_output_options(parser, "for the table and plot (sirqs-results/allocate-N)")


def _allocate(given: Given) -> None:
    with output_folder(given, "allocate", files_of(sq.Allocation)) as out:
        graph = load(given)
        result = sq.allocate(graph, **shared.model_arguments(given, graph))
        shared.note_understatement(result.record["settings"]["engine"], supervised=True)
        report(result, *out)
