"""`repeat`: a run again, from its record."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from graph_tool import Graph

from sirqs_gt.analysis.simulate.result import Result
from sirqs_gt.analysis.simulate.simulation import run_prepared
from sirqs_gt.analysis.storage.record import check_record, read_record, to_arguments
from sirqs_gt.errors import NetworkError, SettingError, StorageError
from sirqs_gt.files import PathLike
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
) -> Result:
    """Run again what a record describes, and get the same numbers.

    Args:
        record: a run.json, its folder, or a `Result.record`.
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
    if isinstance(record, Mapping):
        record = check_record(record, "run", "This")
    else:
        record = read_record(record, "run")
    recorded = record["network"]
    if g is None:
        if recorded["source"] is None:
            parent = recorded.get("derived_from")
            origin = f"is a view or an edited copy of {parent}" if parent else "was made in Python"
            raise NetworkError(f"The run's network {origin}. Give it again, as repeat(record, g).")
        g = _load_as_then(record)
    vertices = Vertices(g)
    _check_same(recorded, vertices.count == recorded["vertices"], g)
    try:
        arguments = to_arguments(record["settings"], vertices)
    except (KeyError, IndexError, TypeError) as error:
        raise StorageError(f"The record's settings are damaged: {error!r}.") from error
    lacking = {
        name
        for name, value in record["settings"].items()
        if value == UNNAMED_MAP or (isinstance(value, dict) and list(value) == ["function"])
    }
    if missing := sorted(lacking - set(again)):
        raise SettingError(
            f"A record cannot hold your own {' and '.join(missing)}. Repeat the run in Python, as "
            f"repeat(record, g, {missing[0]}=...)."
        )
    if extra := sorted(set(again) - lacking):
        raise SettingError(f"The record fixes {', '.join(extra)}. To change it, use simulate.")
    arguments.update(again)
    if arguments.get("times"):
        arguments.setdefault("end_times", False)
    run = {name: arguments.pop(name) for name in _RUN_SETTINGS if name in arguments}
    model = [arguments.pop(name) for name in ("rates", "engine", "supervisors")]
    _, network, settings = prepare(g, model[0], model[1], model[2], arguments)
    _check_same(recorded, network.fingerprint == recorded["fingerprint"], g)
    return run_prepared(vertices, network, settings, threads=threads, progress=progress, **run)


def _load_as_then(record: Mapping[str, Any]) -> Graph:
    """Read the file as the run did. A record without end_times took 20240131 as a number."""
    source, options = record["network"]["source"], record["network"]["options"]
    if not record["settings"].get("times") or "end_times" in record["settings"]:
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
