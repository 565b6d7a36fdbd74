"""`sirqs run` and `sirqs compare`."""

from __future__ import annotations

from pathlib import Path
from typing import Any, cast

import sirqs_gt as sq
from sirqs_gt.cli import model_options as shared
from sirqs_gt.cli.network_options import add_network_options, load
from sirqs_gt.cli.parser import Given, add_command, flags, take
from sirqs_gt.cli.terminal import files_of, output_folder, report
from sirqs_gt.errors import SettingError


def register(commands: Any) -> None:
    """Add the commands."""
    example = "polblogs --engine monte-carlo --supervisors 60 --replicates 20 --seed 1"
    parser = add_command(commands, "run", "simulate the rumor and its supervisors", example, _run)
    add_network_options(parser, required=False)
    shared.add_model_options(parser, steady_state=True)
    running = shared.add_run_options(parser, engine="mmca", replicates=1)
    shared.add_measuring_options(running, "containment", "groups")
    add = running.add_argument
    add("--transitions", action="store_true", help="record who told whom; it needs monte-carlo")
    text = "repeat the run that this run.json records; NETWORK can then be left out"
    add("--repeat", type=Path, metavar="RECORD", help=text)
    shared.add_output_options(parser, "the tables, plot and run.json", "run-N")

    summary = "run all three engines, and show each mean field's error"
    parser = add_command(commands, "compare", summary, "polblogs --supervisors 60", _compare)
    add_network_options(parser)
    shared.add_model_options(parser)
    shared.add_run_options(parser, engine=None, replicates=20)
    shared.add_output_options(parser, "the tables and plot", "compare-N")


def _run(given: Given) -> None:
    with output_folder(given, "run", files_of(sq.Result)) as out:
        if "repeat" in given:
            result = _repeat(given)
        elif "network" in given:
            graph = load(given)
            result = sq.simulate(graph, **shared.model_arguments(given, graph))
        else:
            raise SettingError("'sirqs run' needs a NETWORK, or --repeat. See 'sirqs run --help'.")
        shared.note_understatement(result.engine, result.record["settings"]["supervisors"])
        report(result, *out)


def _repeat(given: Given) -> sq.Result:
    from sirqs_gt.analysis.storage.record import read_record

    record, threads = read_record(given.pop("repeat"), "run"), take(given, "threads")
    graph = load(given, recorded=record["network"]["options"]) if "network" in given else None
    if given:
        raise SettingError(
            f"{flags(given)} would be ignored: --repeat takes every setting from the record."
        )
    return cast(sq.Result, sq.repeat(record, graph, **threads))


def _compare(given: Given) -> None:
    with output_folder(given, "compare", files_of(sq.Comparison)) as out:
        graph = load(given)
        result = sq.compare(graph, **shared.model_arguments(given, graph))
        report(result, *out)
