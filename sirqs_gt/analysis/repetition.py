"""Running a record again.

Each `repeat_` function takes the record, the network if the user gave it, what was given `again`
because a record cannot hold it, and the keywords that say how to run.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from graph_tool import Graph

from sirqs_gt.analysis.contrast.contrasting import SHARED, contrast
from sirqs_gt.analysis.contrast.result import Contrast
from sirqs_gt.analysis.fit.fitting import fit_again
from sirqs_gt.analysis.fit.result import Fit
from sirqs_gt.analysis.influence.ranking import FIRST_SPREADERS, influence
from sirqs_gt.analysis.influence.result import Influence
from sirqs_gt.analysis.parallel.variants import Variants
from sirqs_gt.analysis.phases.diagram import PhaseCells
from sirqs_gt.analysis.phases.result import Phases
from sirqs_gt.analysis.simulate.result import Result
from sirqs_gt.analysis.simulate.simulation import run_prepared
from sirqs_gt.analysis.storage.compatibility import recorded_network
from sirqs_gt.analysis.storage.record import Record, to_arguments
from sirqs_gt.analysis.sweep.growth import by_variant
from sirqs_gt.analysis.sweep.result import Sweep
from sirqs_gt.analysis.sweep.sweeping import SweepCells, run_grid
from sirqs_gt.errors import NetworkError, SettingError, StorageError
from sirqs_gt.model.setup.edges import UNNAMED_MAP
from sirqs_gt.model.setup.preparation import prepare
from sirqs_gt.model.setup.vertices import Vertices

_RUN_SETTINGS = ("steps", "replicates", "seed", "containment", "transitions", "groups")


def check_given_again(record: Record, again: Record) -> None:
    """Refuse to repeat unless exactly that is given again which the record cannot hold."""
    kind = record["format"].removeprefix("sirqs-")
    own = {name for part in _parts(record) for name, value in part.items() if _is_own(value)}
    if kind != "run" and own - {name for name in again if _is_own(record["settings"].get(name))}:
        raise SettingError(
            f"A record cannot hold your own {', '.join(sorted(own))}. Call {kind} again."
        )
    if missing := sorted(own - set(again)):
        raise SettingError(
            f"A record cannot hold your own {' and '.join(missing)}. Repeat the run in Python, as "
            f"repeat(record, g, {missing[0]}=...)."
        )
    if extra := sorted(set(again) - own):
        raise SettingError(f"The record fixes {', '.join(extra)}. To change it, use simulate.")


def _parts(record: Record) -> list[Record]:
    """Return the settings, and every change to them."""
    changes = [each["settings"] for each in record.get("variants", ())]
    return [record["settings"], *changes, *(each for _, each in record.get("scenarios", ()))]


def _is_own(value: Any) -> bool:
    return value == UNNAMED_MAP or (isinstance(value, dict) and list(value) == ["function"])


def _arguments(network: Record, settings: Record, g: Graph | None, again: Record) -> Record:
    """Return one recorded setting as keyword arguments, with its graph as `g`."""
    if g is None:
        if network["source"] is None:
            parent = network.get("derived_from")
            origin = f"is a view or an edited copy of {parent}" if parent else "was made in Python"
            raise NetworkError(f"The run's network {origin}. Give it again, as repeat(record, g).")
        g = recorded_network(network, settings)
    vertices = Vertices(g)
    _check_same(network, vertices.count == network["vertices"], g)
    given = {name: value for name, value in settings.items() if value is not None}
    try:
        arguments = to_arguments(given, vertices)
    except (KeyError, IndexError, TypeError) as error:
        raise StorageError(f"The record's settings are damaged: {error!r}.") from error
    arguments.update({name: again[name] for name, value in given.items() if _is_own(value)})
    return {**arguments, "g": g}


def _take(arguments: Record, *names: str) -> Record:
    return {name: arguments.pop(name) for name in names if name in arguments}


def repeat_run(record: Record, g: Graph | None, again: Record, running: Record) -> Result:
    """Run the record of a run again."""
    arguments = _arguments(record["network"], record["settings"], g, again)
    run = _take(arguments, *_RUN_SETTINGS)
    graph, rates, engine, supervisors = _take(
        arguments, "g", "rates", "engine", "supervisors"
    ).values()
    vertices, network, settings = prepare(
        graph, rates, engine, supervisors, arguments, steady_state=True
    )
    _check_same(record["network"], network.fingerprint == record["network"]["fingerprint"], graph)
    return run_prepared(vertices, network, settings, **running, **run)


def refuse_forecast(record: Record, g: Graph | None, again: Record, running: Record) -> Result:
    """Keep the record of a forecast from being run as that of a run."""
    raise SettingError("A forecast's record does not hold its fit. Call fit.forecast again.")


def repeat_contrast(record: Record, g: Graph | None, again: Record, running: Record) -> Contrast:
    """Run the record of a contrast again."""
    network, scenarios = record["network"], {}
    for name, changes in record["scenarios"]:
        scenarios[name] = _arguments(network, {**record["settings"], **changes}, g, again)
        g = scenarios[name]["g"]
        shared = _take(scenarios[name], *SHARED)
    result = contrast(scenarios=scenarios, **shared, **running)
    _check_same(network, result.record["fingerprints"] == record["fingerprints"], g)
    return result


def repeat_influence(record: Record, g: Graph | None, again: Record, running: Record) -> Influence:
    """Run the record of a ranking again."""
    network = record["network"]
    arguments = _arguments(network, record["settings"], g, again)
    _take(arguments, *FIRST_SPREADERS, "runs_per_cell")
    graph = arguments["g"]
    if "vertices" in arguments:
        arguments["vertices"] = Vertices(graph).indices[arguments["vertices"]]
    result = influence(**arguments, **running)
    _check_same(network, result.record["network"]["fingerprint"] == network["fingerprint"], graph)
    return result


def repeat_sweep(record: Record, g: Graph | None, again: Record, running: Record) -> Sweep:
    """Run the record of a sweep or of a phase diagram again."""
    settings, variants = record["settings"], Variants(None, None)
    recorded = by_variant(record)
    graphs: dict[str, Graph] = {}

    def add_variant(labels: dict[str, Any]) -> None:
        network, own = recorded[tuple(labels.values())].values()
        source = repr([network["source"], network["options"]])
        arguments = _arguments(network, own, graphs.get(source, g), again)
        graph = graphs[source] = arguments.pop("g")
        variants.steps = _take(arguments, *_RUN_SETTINGS)["steps"]
        variants.add(graph, arguments)
        _check_same(network, variants[-1].network.fingerprint == network["fingerprint"], graph)

    run = (settings[name] for name in ("replicates", "seed", "containment"))
    is_sweep = record["format"] == f"sirqs-{Sweep._FORMAT}"
    kind, measuring = (Sweep, SweepCells) if is_sweep else (Phases, PhaseCells)
    grid = (dict(settings["vary"]), variants, add_variant)
    return run_grid(*grid, *run, **running, kind=kind, measuring=measuring)


def repeat_fit(record: Record, g: Graph | None, again: Record, running: Record) -> Fit:
    """Run the record of a fit again."""
    graph = _arguments(record["network"], record["settings"], g, again)["g"]
    return fit_again(record, graph, again, running)


def _check_same(recorded: Mapping[str, Any], same: bool, g: Graph) -> None:
    if not same:
        raise NetworkError(
            f"The network differs from the recorded one. That had {recorded['vertices']} vertices "
            f"and {recorded['edges']} edges; this has {g.num_vertices()} and {g.num_edges()}, and "
            "another fingerprint (of edges, weights and the order of the vertices)."
        )
