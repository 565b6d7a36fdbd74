"""`sirqs forecast`."""

from __future__ import annotations

from pathlib import Path
from typing import Any, cast

import sirqs_gt as sq
from sirqs_gt.cli import model_options as shared
from sirqs_gt.cli.network_options import add_network_options, load
from sirqs_gt.cli.parser import Given, add_command, flags, take
from sirqs_gt.cli.terminal import files_of, output_folder, report
from sirqs_gt.errors import SettingError
from sirqs_gt.model.setup.options import OPTIONS, SUPERVISION

_SUPERVISION = [name for name, option in OPTIONS.items() if option.topic == SUPERVISION]
_OF_THE_MODEL = ("supervisors", "supervisors_at", "supervisor_placement", *_SUPERVISION, "event")
_OF_RUNNING = ("steps", "replicates", "seed", "threads", "containment")


def register(commands: Any) -> None:
    """Add the command."""
    summary = "forecast how a fitted cascade goes on"
    example = "sirqs-results/fit-1 --steps 90"
    parser = add_command(commands, "forecast", summary, example, _forecast, "FOLDER [NETWORK]")
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="the folder of a fit")
    add_network_options(parser, required=False)
    text = "the cascade to forecast, if the fit had several"
    parser.add_argument_group("the forecast").add_argument("--cascade", metavar="NAME", help=text)
    shared.add_model_options(parser, only=_OF_THE_MODEL)
    steps = "to the end of any later data, or else as many as were observed"
    running = shared.add_run_options(parser, engine=None, replicates=200, steps=steps)
    shared.add_measuring_options(running, "containment")
    shared.add_output_options(parser, "the tables, plots and run.json", "forecast-N")


def _forecast(given: Given) -> None:
    from sirqs_gt.analysis.fit.forecast_result import Forecast
    from sirqs_gt.analysis.storage.record import read_record

    with output_folder(given, "forecast", files_of(Forecast)) as out:
        folder, cascade = given.pop("folder"), given.pop("cascade", None)
        asked = take(given, *_OF_THE_MODEL, *_OF_RUNNING)
        graph = _network(given, read_record(folder, "fit"))
        record = folder / "fit.json" if folder.is_dir() else folder
        found = cast(sq.Fit, sq.load_result(record, graph))
        found = found if cascade is None else found.cascade(cascade)
        asked.setdefault("steps", found._steps_ahead())
        report(found.forecast(**shared.library_form(asked, graph)), *out)


def _network(given: Given, record: Given) -> Any:
    """Return the network that was typed, or else the one that the fit recorded."""
    from sirqs_gt.analysis.storage.compatibility import recorded_network

    network = record["network"]
    if "network" in given:
        return load(given, recorded=network["options"])
    if given:
        raise SettingError(f"{flags(given)} would be ignored: they say how to read a NETWORK.")
    way_out = "Give the network after the folder, as in 'sirqs forecast FOLDER NETWORK'."
    if network["source"] is None:
        raise SettingError(f"The fit's network was made or changed in Python. {way_out}")
    try:
        return recorded_network(network, record["settings"])
    except sq.NetworkError as error:
        raise SettingError(
            f"The fit's network cannot be loaded again. {error} {way_out}"
        ) from error
