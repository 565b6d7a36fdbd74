"""`sirqs threshold`."""

from __future__ import annotations

from typing import Any

import sirqs_gt as sq
from sirqs_gt.cli import model_options as shared
from sirqs_gt.cli.network_options import add_network_options, load
from sirqs_gt.cli.parser import Given, add_command, flags
from sirqs_gt.cli.terminal import (
    files_of,
    output_folder,
    print_json,
    save,
    tell,
)
from sirqs_gt.errors import SettingError


def register(commands: Any) -> None:
    """Add the command."""
    summary = "find the beta above which the rumor persists, or its tipping point"
    example = "football --supervisors 5 --simulate --spreaders 10%"
    parser = add_command(commands, "threshold", summary, example, _threshold)
    add = parser.add_argument_group("the threshold").add_argument
    text = "also find the threshold by simulating the process, and plot it"
    add("--simulate", action="store_true", help=text)
    text = "with --simulate, search over beta (the default), spreaders or supervisors"
    add("--over", metavar="NAME", help=text)
    text = "the chance that a vertex is supervised in a step, for the paper's formula"
    add("--rho-star", type=float, metavar="P", help=text)
    add_network_options(parser)
    shared.add_model_options(parser)
    shared.add_run_options(parser, engine=None, replicates=100, steps="300")
    output = shared.add_output_options(parser, "the tables and plot", "threshold-N with --simulate")
    output.add_argument("--json", action="store_true", help="print the figures as JSON")


def _threshold(given: Given) -> None:
    if "beta" in given and given.get("over", "beta") == "beta":
        raise SettingError("--beta would be ignored: the threshold is the beta to be found.")
    if "simulate" not in given and (unused := given.keys() & {"gamma2", "w_p"}):
        tell(f"Note: the formulas do not depend on {flags(sorted(unused))}.")
    if not given.keys() & {"out", "force", "simulate"}:
        _find(given)
        return
    with output_folder(given, "threshold", files_of(sq.Threshold)) as out:
        save(_find(given), *out)


def _find(given: Given) -> sq.Threshold:
    as_json, graph = given.pop("json", False), load(given)
    result = sq.threshold(graph, **shared.model_arguments(given, graph))
    if as_json:
        print_json(result.as_dict())
        for note in result.notes:
            tell(note)
    else:
        print(result)
    return result
