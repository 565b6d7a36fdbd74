"""`sirqs sweep`."""

from __future__ import annotations

import hashlib
from pathlib import Path
from typing import Any

import sirqs_gt as sq
from sirqs_gt.cli import model_options as shared
from sirqs_gt.cli.network_options import add_network_options, load
from sirqs_gt.cli.parser import Given, add_command, flags, take
from sirqs_gt.cli.terminal import RESULTS_HOME, report_files, tell
from sirqs_gt.cli.values import axis
from sirqs_gt.errors import SettingError


def register(commands: Any) -> None:
    """Add the command."""
    summary = "run a grid of settings; the same command carries on after a stop"
    example = "football --vary beta=0.1:0.8:8 --vary supervisors=0,5,10 --out grid"
    parser = add_command(commands, "sweep", summary, example, _sweep)
    add = parser.add_argument_group("the grid").add_argument
    text = "a rate or supervisors, as first:last:count or a,b,c; repeatable"
    add("--vary", type=axis, action="append", required=True, metavar="NAME=VALUES", help=text)
    add("--measure", help="the column of results.csv to plot (final_I)")
    add_network_options(parser)
    shared.add_model_options(parser)
    add = shared.add_run_options(parser, engine="monte-carlo", replicates=20).add_argument
    add("--containment", type=float, metavar="I", help="density that counts as contained (0.02)")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    shared.add_output_options(
        parser, "for the cells, results.csv and plot (sirqs-results/sweep-ID)"
    )


def _sweep(given: Given) -> None:
    from sirqs_gt.analysis.simulate.trace import MEASURES
    from sirqs_gt.model.setup.checks import one_of

    plot = {name: one_of(name, value, MEASURES) for name, value in take(given, "measure").items()}
    given["vary"] = shared.unique_pairs("--vary", given["vary"])
    if both := given.keys() & given["vary"].keys():
        raise SettingError(f"{flags(sorted(both))} would be ignored, as it is varied.")
    folder = given["out"] = given.get("out") or _default_folder(given)
    graph = load(given)
    try:
        result = sq.sweep(graph, **shared.model_arguments(given, graph))
    except KeyboardInterrupt:
        tell(f"The finished cells are in {folder}. The same command carries on from them.")
        raise
    settings = result.record["settings"]
    supervised = settings["supervisors"] or any(result.axes.get("supervisors", ()))
    shared.note_understatement(settings["engine"], supervised)
    print(result)
    files, picture = [folder / "results.csv"], folder / "sweep.png"
    try:
        files.append(sq.save_figure(sq.plot_sweep(result, **plot), picture))
    except SettingError as error:  # Too many axes for one page. The sweep itself is done.
        picture.unlink(missing_ok=True)
        tell(f"Note: there is no plot. {error}")
    report_files(files)


def _default_folder(given: Given) -> Path:
    """Name the folder by the command, so that the same one finds it again."""
    settings = sorted(
        each for each in given.items() if each[0] not in ("threads", "scheduler", "force")
    )
    return RESULTS_HOME / f"sweep-{hashlib.sha256(repr(settings).encode()).hexdigest()[:8]}"
