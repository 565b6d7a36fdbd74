"""`sirqs fit`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import sirqs_gt as sq
from sirqs_gt.cli import model_options as shared
from sirqs_gt.cli.network_options import add_network_options, load
from sirqs_gt.cli.parser import Given, add_command, take
from sirqs_gt.cli.terminal import files_of, output_folder, report
from sirqs_gt.cli.values import columns_by_role, list_of, number_or_text

_OBSERVED_HELP = (
    "a table of who spread when, with the columns name, start and perhaps end; or a table of "
    "counts, with step and either spreaders or new_spreaders. Both may have a column cascade"
)


def register(commands: Any) -> None:
    """Add the command."""
    summary = "fit rates to an observed cascade, and check the fit"
    example = (
        "datasets/rumor-follows.csv datasets/rumor-tweets.csv --directed --step-length 10min "
        "--free beta,background,fading --xi 1 --mu 0 --gamma2 0"
    )
    parser = add_command(commands, "fit", summary, example, _fit, "NETWORK OBSERVED")
    add_network_options(parser)
    parser.add_argument("observed", type=Path, metavar="OBSERVED", help=_OBSERVED_HELP)
    add = parser.add_argument_group("the fit").add_argument
    text = "the rates to fit (default: beta)"
    add("--free", type=list_of(str), action="extend", metavar="RATE[,...]", help=text)
    text = "how long a step lasts, if the times are not steps: a number, or 10min, 1d or 1month"
    add("--step-length", type=number_or_text, metavar="LENGTH", help=text)
    text = "the table's own headers, as in name=author,start=created_at,cascade=thread"
    add("--observed-columns", type=columns_by_role, metavar="ROLE=COLUMN[,...]", help=text)
    text = (
        "how many runs a search by sampling may cost (default: 6000, or 30000 if the ends are "
        "hidden and fading is free)"
    )
    add("--budget", type=int, metavar="N", help=text)
    shared.add_model_options(parser)
    running = shared.add_run_options(parser, engine=None, replicates=400, steps="the last observed")
    shared.add_measuring_options(running, "scheduler")
    shared.add_output_options(parser, "the tables, plot and fit.json", "fit-N")


def _fit(given: Given) -> None:
    with output_folder(given, "fit", [*files_of(sq.Fit), "by_cascade.csv"]) as out:
        # These say how to read the observations, and the network too where it has use for them.
        reading = take(given, "time_format", "encoding")
        for name, used in (("time_format", "times" in given), ("encoding", _is_file(given))):
            if used and name in reading:
                given[name] = reading[name]
        graph = load(given)
        result = sq.fit(graph, **reading, **shared.model_arguments(given, graph))
        report(result, *out)


def _is_file(given: Given) -> bool:
    return Path(given["network"]).expanduser().exists()
