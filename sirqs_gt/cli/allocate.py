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
    text = "the numbers to try, as a list or as first:last:count (default: 1%% to 8%% of vertices)"
    add("--supervisors", type=counts, metavar="N,N,...", help=text)
    patrols = f"{OPTIONS['patrol'].meaning.partition(';')[0]}; several are compared"
    add("--patrol", type=list_of(str), action="extend", metavar="NAME[,...]", help=patrols)
    text = "find the fewest supervisors who cut the final spreader density by this share"
    add("--target-efficiency", type=float, metavar="C_E", help=text)
    text = "find the fewest supervisors who hold the final spreader density down to this"
    add("--target-density", type=float, metavar="I", help=text)
    text = "what supervisors should lower: final_I (the default), or the rumor's reach"
    add("--measure", metavar="NAME", help=text)
    text = "the confidence of the intervals and of the answer (default: 0.95)"
    add("--confidence", type=float, metavar="P", help=text)
    text = "the most supervisors that the search tries (default: the number of vertices)"
    add("--max-supervisors", type=int, metavar="N", help=text)
    text = "the most runs to make where the answer is unclear (default: 32 times --replicates)"
    add("--max-replicates", type=int, metavar="N", help=text)
    add_network_options(parser)
    shared.add_model_options(parser, own_supervisors=True)
    running = shared.add_run_options(parser, engine="monte-carlo", replicates=20)
    shared.add_measuring_options(running, "scheduler")
    shared.add_output_options(parser, "the table and plot", "allocate-N")


def _allocate(given: Given) -> None:
    with output_folder(given, "allocate", files_of(sq.Allocation)) as out:
        graph = load(given)
        result = sq.allocate(graph, **shared.model_arguments(given, graph))
        shared.note_understatement(result.record["settings"]["engine"], supervised=True)
        report(result, *out)
