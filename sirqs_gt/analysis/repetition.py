"""`repeat`: a run, a contrast or a sweep again, from its record."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from graph_tool import Graph

from sirqs_gt.analysis.contrast.contrasting import SHARED, contrast
from sirqs_gt.analysis.contrast.result import Contrast
from sirqs_gt.analysis.parallel.variants import Variants
from sirqs_gt.analysis.simulate.result import Result
from sirqs_gt.analysis.simulate.simulation import run_prepared
from sirqs_gt.analysis.storage.record import Record, check_record, read_record, to_arguments
from sirqs_gt.analysis.sweep.growth import by_variant
from sirqs_gt.analysis.sweep.result import Sweep
from sirqs_gt.analysis.sweep.sweeping import run_grid
from sirqs_gt.common.files import PathLike
from sirqs_gt.errors import NetworkError, SettingError, StorageError
from sirqs_gt.model.setup.edges import UNNAMED_MAP
from sirqs_gt.model.setup.preparation import prepare
from sirqs_gt.model.setup.vertices import Vertices
from sirqs_gt.networks import load_network

_RUN_SETTINGS = ("steps", "replicates", "seed", "containment", "transitions", "groups", "observer")


def repeat(
    record: PathLike | Mapping[str, Any],
    g: Graph | None = None,
    *,
    threads: int | None = None,
    progress: bool | None = None,
    **again: Any,
) -> Any:
    """Run again what a record describes, and get the same numbers.

    Args:
        record: the `record` of a `Result`, a `Contrast` or a `Sweep`, its file, or its folder.
        g: the network; by default it is loaded as the record says. One that differs is refused.
        threads: all cores by default.
        progress: whether to show a bar; by default, only on a terminal.
        **again: what a record cannot hold, under its option's name: your own `patrol` or
            `observer`, or an edge property map that had no name in its graph.

    >>> import sirqs_gt as sq
    >>> first = sq.simulate(sq.load_network("karate"), supervisors=3)
    >>> sq.repeat(first.record).densities.equals(first.densities)
    True
    """
    record, kind = _opened(record)
    if "forecast_from" in record["settings"]:
        raise SettingError("A forecast's record does not hold its fit. Call fit.forecast again.")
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
    repeater = {"run": _run, "contrast": _contrast, "sweep": _sweep}[kind]
    return repeater(record, g, again, {"threads": threads, "progress": progress})


def _opened(given: PathLike | Mapping[str, Any]) -> tuple[Record, str]:
    kinds = ("run", "contrast", "sweep")
    if isinstance(given, Mapping):
        kind = next((each for each in kinds if given.get("format") == f"sirqs-{each}"), "run")
        return check_record(given, kind, "This"), kind
    path = Path(given).expanduser()
    found = (
        each for each in kinds if (path / f"{each}.json").exists() or path.name == f"{each}.json"
    )
    return read_record(path, kind := next(found, "run")), kind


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
        g = _load_as_then(network, settings)
    vertices = Vertices(g)
    _check_same(network, vertices.count == network["vertices"], g)
    given = {name: value for name, value in settings.items() if value is not None}
    try:
        arguments = to_arguments(given, vertices)
    except (KeyError, IndexError, TypeError) as error:
        raise StorageError(f"The record's settings are damaged: {error!r}.") from error
    arguments.update({name: again[name] for name, value in given.items() if _is_own(value)})
    if arguments.get("times"):
        arguments.setdefault("end_times", False)
    return {**arguments, "g": g}


def _take(arguments: Record, *names: str) -> Record:
    return {name: arguments.pop(name) for name in names if name in arguments}


def _run(record: Record, g: Graph | None, again: Record, running: Record) -> Result:
    arguments = _arguments(record["network"], record["settings"], g, again)
    run = _take(arguments, *_RUN_SETTINGS)
    graph, rates, engine, supervisors = _take(
        arguments, "g", "rates", "engine", "supervisors"
    ).values()
    vertices, network, settings = prepare(graph, rates, engine, supervisors, arguments)
    _check_same(record["network"], network.fingerprint == record["network"]["fingerprint"], graph)
    return run_prepared(vertices, network, settings, **running, **run)


def _contrast(record: Record, g: Graph | None, again: Record, running: Record) -> Contrast:
    network, scenarios = record["network"], {}
    for name, changes in record["scenarios"]:
        scenarios[name] = _arguments(network, {**record["settings"], **changes}, g, again)
        g = scenarios[name]["g"]
        shared = _take(scenarios[name], *SHARED)
    result = contrast(scenarios=scenarios, **shared, **running)
    _check_same(network, result.record["fingerprints"] == record["fingerprints"], g)
    return result


def _sweep(record: Record, g: Graph | None, again: Record, running: Record) -> Sweep:
    settings, variants = record["settings"], Variants(None, None)
    recorded = by_variant(record)
    graphs: dict[str, Graph] = {}

    def add_variant(labels: dict[str, Any]) -> None:
        network, own = recorded[tuple(labels.values())].values()
        source = repr([network["source"], network["options"]])
        arguments = _arguments(network, own, graphs.get(source, g), again)
        graph = graphs[source] = arguments.pop("g")
        variants.steps = _take(arguments, *_RUN_SETTINGS)["steps"]
        variants.add(graph, {**vars(arguments.pop("rates")), **arguments})
        _check_same(network, variants[-1].network.fingerprint == network["fingerprint"], graph)

    run = (settings[name] for name in ("replicates", "seed", "containment"))
    return run_grid(dict(settings["vary"]), variants, add_variant, *run, **running)


def _load_as_then(network: Record, settings: Record) -> Graph:
    """Read the file as the run did. A record without end_times took 20240131 as a number."""
    source, options = network["source"], network["options"]
    if not settings.get("times") or "end_times" in settings:
        return load_network(source, **options)
    try:
        return load_network(source, **options, end_times=False, time_format="number")
    except NetworkError:  # Dates, which were read as they are now.
        return load_network(source, **options, end_times=False)


def _check_same(recorded: Mapping[str, Any], same: bool, g: Graph) -> None:
    if not same:
        raise NetworkError(
            f"The network differs from the recorded one. That had {recorded['vertices']} vertices "
            f"and {recorded['edges']} edges; this has {g.num_vertices()} and {g.num_edges()}, and "
            "another fingerprint (of edges, weights and the order of the vertices)."
        )
