"""`sirqs sweep`."""

from __future__ import annotations

from typing import Any

import sirqs_gt as sq
from sirqs_gt.cli import model_options as shared
from sirqs_gt.cli.network_options import add_network_options, load
from sirqs_gt.cli.parser import Given, Parser, add_command, flags, take
from sirqs_gt.cli.terminal import carrying_on, lasting_folder, report_job, with_plots
from sirqs_gt.cli.values import axis
from sirqs_gt.errors import SettingError


def register(commands: Any) -> None:
    """Add the command."""
    summary = "run a grid of settings; the same command carries on after a stop"
    example = "football --vary beta=0.1:0.8:8 --vary supervisors=0,5,10 --out grid"
    parser = add_command(commands, "sweep", summary, example, _sweep)
    add = add_axes(parser, "give one for each axis").add_argument
    text = "the column of results.csv to print and plot (default: final_I, or steady_I if measured)"
    add("--measure", metavar="NAME", help=text)
    add("--curves", metavar="NAME", help="plot a curve for each value of NAME, not a heatmap")
    add_network_options(parser, required=False)
    shared.add_model_options(parser, steady_state=True)
    running = shared.add_run_options(parser, engine="monte-carlo", replicates=20)
    shared.add_measuring_options(running, "containment", "scheduler")
    shared.add_output_options(parser, "the cells, results.csv and plot", "sweep-ID")


def add_axes(parser: Parser, how_many: str) -> Any:
    """Add --vary, and return its group for more."""
    group = parser.add_argument_group("the grid")
    text = (
        "a setting and its values, as first:last:count or a,b,c. NAME is a rate, an option, "
        f"network, or a generator's parameter such as network.m; {how_many}"
    )
    how: Given = {"type": axis, "action": "append", "required": True}
    group.add_argument("--vary", metavar="NAME=VALUES", help=text, **how)
    return group


def grid_arguments(command: str, given: Given) -> tuple[Any, Given]:
    """Return the network of a command with --vary, and its library function's keywords."""
    given["vary"] = shared.unique_pairs("--vary", given["vary"])
    if both := {*given, *dict(given.get("set", ()))} & given["vary"].keys():
        raise SettingError(f"{flags(sorted(both))} would be ignored, as it is varied.")
    given["out"] = given.get("out") or lasting_folder(command, given)
    if "network" in given["vary"]:
        graph, sources = None, given["vary"]["network"]
        each_given = [{**given, "network": source} for source in sources]
        networks = shared.unique_pairs("--vary", zip(sources, map(load, each_given), strict=True))
        given = {**each_given[0], "vary": {**given["vary"], "network": networks}}
    elif "network" in given:
        graph = load(given)
    else:
        raise SettingError(f"'sirqs {command}' needs a NETWORK, or --vary network=A,B.")
    return graph, shared.model_arguments(given, graph)


def _sweep(given: Given) -> None:
    from sirqs_gt.analysis.display import as_text
    from sirqs_gt.analysis.simulate.steady_state import steady_measure_names
    from sirqs_gt.analysis.simulate.trace import measure_names
    from sirqs_gt.drawing.sweeps import with_curves_second
    from sirqs_gt.model.setup.checks import one_of

    steady = steady_measure_names({**given, **dict(given["vary"])})
    measures = [*measure_names(shared.model_of(given)), "reach", *steady]
    if steady:
        given.setdefault("measure", "steady_I")
    plot: Given = {
        name: one_of(name, value, measures) for name, value in take(given, "measure").items()
    }
    if curves := given.pop("curves", "").replace("-", "_") or False:
        with_curves_second([name for name, each in given["vary"] if len(each) > 1], curves)
    graph, arguments = grid_arguments("sweep", given)
    folder = arguments["out"]
    with carrying_on("cells", folder), with_plots(sq.Sweep, curves=curves, **plot):
        result = sq.sweep(graph, **arguments)
    settings = result.record["settings"]
    supervised = settings["supervisors"] or any(result.axes.get("supervisors", ()))
    for engine in result.axes.get("engine", [settings["engine"]]):
        shared.note_understatement(engine, supervised)
    print(as_text(*result._summary_parts(**plot)))
    report_job(result, folder)
