"""`sirqs contrast`, and the TOML file of its scenarios."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import sirqs_gt as sq
from sirqs_gt.cli import model_options as shared
from sirqs_gt.cli.network_options import add_network_options, load
from sirqs_gt.cli.parser import Given, add_command, flags
from sirqs_gt.cli.terminal import carrying_on, lasting_folder, report_job, tell, with_plots
from sirqs_gt.cli.toml_files import read_model, read_toml
from sirqs_gt.errors import SettingError, suggest
from sirqs_gt.model.setup.parameters import SIRQS, Model

_FILE_HELP = (
    "a TOML file with a table [scenarios.NAME] of rates and options for each, and above those any "
    "that they share; model = FILE names a model's file"
)


def register(commands: Any) -> None:
    """Add the command."""
    summary = "run scenarios on the same random numbers, and measure how they differ"
    example = "polblogs datasets/blogs-study.toml --replicates 20"
    parser = add_command(commands, "contrast", summary, example, _contrast, "NETWORK SCENARIOS")
    add_network_options(parser)
    parser.add_argument("file", type=Path, metavar="SCENARIOS", help=_FILE_HELP)
    shared.add_model_options(parser, steady_state=True)
    running = shared.add_run_options(parser, engine="monte-carlo", replicates=100)
    shared.add_measuring_options(running, "containment", "groups", "scheduler")
    shared.add_output_options(parser, "the tables and plot", "contrast-ID")


def _contrast(given: Given) -> None:
    from sirqs_gt.networks.generators import with_seed

    path = given.pop("file")
    common, scenarios = _read_file(path, given)
    folder = given.get("out") or lasting_folder("contrast", {**given, "file": (common, scenarios)})
    given["network"] = with_seed(given["network"], given.get("seed", common.get("seed")))
    graph = load(given)
    model = shared.model_of(given, common.get("model", SIRQS))
    typed, common = shared.library_form(given, graph, model), _in_file(path, common, graph, model)
    if replaced := sorted(typed.keys() & common.keys()):
        tell(f"Note: {flags(replaced)} on the command line replaces what {path} says.")
    arguments = shared.model_arguments({**common, **typed, "model": model, "out": folder}, graph)
    scenarios = {name: _in_file(path, each, graph, model) for name, each in scenarios.items()}
    with carrying_on("scenarios", folder), with_plots(sq.Contrast):
        result = sq.contrast(graph, scenarios=scenarios, **arguments)
    runs = [{**result.record["settings"], **each} for _, each in result.record["scenarios"]]
    shared.note_understatement(
        "mmca", any(r["engine"] == "mmca" and r["supervisors"] for r in runs)
    )
    print(result)
    report_job(result, folder)


def _read_file(path: Path, typed: Given) -> tuple[Given, dict[str, Given]]:
    """Return the shared settings, and each scenario's own."""
    from sirqs_gt.analysis.contrast.contrasting import SHARED
    from sirqs_gt.analysis.parallel.variants import settings_of

    common = read_toml(path, "the scenarios")
    scenarios = common.pop("scenarios", {})
    others = [name for name in SHARED if name not in ("network", "g")]
    others += ["spreaders_at", "vigilant_at", "supervisors_at", "model"]
    if not isinstance(scenarios, dict) or not all(isinstance(s, dict) for s in scenarios.values()):
        raise SettingError(f"{path}: each scenario must be a table, as [scenarios.campaign].")
    for place, table in [("", common), *((f", scenario {n!r}", s) for n, s in scenarios.items())]:
        if "model" in table:
            table["model"] = read_model(path.parent / str(table["model"]))
        inherited = shared.model_of(typed, common.get("model", SIRQS))
        known = [*settings_of(table.get("model", inherited) if place else inherited), *others]
        for key in list(table):
            name = key.replace("-", "_")
            if name not in known or (name != key and name in table):
                near = suggest(name, known if place else [*known, "scenarios"])
                form = " A scenario is [scenarios.NAME]." if isinstance(table[key], dict) else ""
                raise SettingError(
                    f"{path}{place}: there is no rate or option {key!r}.{near}{form}"
                )
            table[name] = table.pop(key)
    return common, scenarios


def _in_file(path: Path, table: Given, graph: Any, model: Model) -> Given:
    """Return a table of the file as the library takes it."""
    table = {"event" if name == "events" else name: value for name, value in table.items()}
    events = table.get("event", [])
    try:
        if not isinstance(events, list) or not all(isinstance(each, dict) for each in events):
            raise SettingError("events must be a list of tables, as [{ step = 5, beta = 0.1 }].")
        return shared.library_form(table, graph, model, path.parent)
    except SettingError as error:
        raise SettingError(f"{path}: {error}") from None
