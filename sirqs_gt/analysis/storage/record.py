"""A run's record: all that is needed to get its numbers again, as plain data."""

from __future__ import annotations

import json
from collections.abc import Mapping
from inspect import signature
from pathlib import Path
from typing import Any

import graph_tool
import numba
import numpy as np

from sirqs_gt.analysis.storage.compatibility import completed
from sirqs_gt.common.files import PathLike, write_text
from sirqs_gt.errors import SettingError, StorageError
from sirqs_gt.model.patrol.own_patrol import name_of
from sirqs_gt.model.setup.events import SetRates, event_from
from sirqs_gt.model.setup.groups import Groups
from sirqs_gt.model.setup.network import Network
from sirqs_gt.model.setup.parameters import (
    PAPER_RATES,
    SIRQS,
    Model,
    model_as_data,
    rates_in_use,
    rates_of,
)
from sirqs_gt.model.setup.settings import PLAIN_DEFAULTS, Settings
from sirqs_gt.model.setup.start import PLACED_BY, Selection, StateEvent
from sirqs_gt.model.setup.vertices import Vertices
from sirqs_gt.model.spreading.engines import MONTE_CARLO
from sirqs_gt.networks import load_network, reading_of
from sirqs_gt.version import __version__

FORMAT_VERSION = 1
# A sweep that grew, or that varies options, would be misread by a release that knows neither.
NEWEST_FORMAT_VERSION = 2
_ALWAYS_RECORDED = ("patrol", "evasion", "distance_sample", "success", "start_step")

Record = dict[str, Any]


def make_record(
    kind: str, vertices: Vertices, network: Network, settings: Settings, **more: Any
) -> Record:
    """Return the record of a result of this kind, with `more` among its settings."""
    record = {
        "format": f"sirqs-{kind}",
        "format_version": FORMAT_VERSION,
        "package_version": __version__,
        "libraries": {each.__name__: each.__version__ for each in (graph_tool, np, numba)},
        "network": {
            **_origin(vertices.graph),
            "vertices": vertices.count,
            "edges": int(vertices.graph.num_edges()),
            "directed": network.directed,
            "fingerprint": network.fingerprint,
        },
        "settings": {**_describe(settings, vertices), **network.options, **more},
    }
    return dict(json.loads(json.dumps(record)))  # As it will read back: lists, not tuples.


def _origin(g: graph_tool.Graph) -> dict[str, Any]:
    """Return how to load the graph again. A view or an edited graph can only name its parent."""
    reading = reading_of(g)
    if reading is None:
        return {"source": None, "options": {}}
    as_read = (reading.vertices, reading.edges, reading.directed, False)
    if (g.num_vertices(), g.num_edges(), g.is_directed(), g.is_reversed()) == as_read:
        return {"source": reading.source, "options": reading.options}
    return {"source": None, "options": {}, "derived_from": reading.source}


def _describe(settings: Settings, vertices: Vertices) -> dict[str, Any]:
    def selection(name: str, option: str, who: Selection) -> dict[str, Any]:
        # It is kept whole, since a sweep or a search may take more of it.
        if who.ranking is not None:
            return {name: who.count, option: {"ranking": who.ranking.tolist()}}
        if who.positions is None:
            return {name: who.count, option: who.placement}
        labels = [vertices.label(position) for position in who.positions]
        return {name: {"positions": who.positions, "labels": labels}}

    def event(each: SetRates | StateEvent) -> dict[str, Any]:
        if isinstance(each, SetRates):
            return {"step": each.step, **_plain(each.rates)}
        who = selection("who", "placement", each.who)
        return {"step": each.step, "state": list(settings.model.states)[each.state], **who}

    described = {"engine": settings.engine, **_plain(rates_in_use(settings.rates))}
    if settings.model != SIRQS:
        described["model"] = model_as_data(settings.model)
    for name, option in PLACED_BY.items():
        described.update(selection(name, option, getattr(settings, name)))
    for name, default in PLAIN_DEFAULTS.items():
        value = getattr(settings, name)
        if name in _ALWAYS_RECORDED or value != default:
            described[name] = {"function": name_of(value)} if callable(value) else value
    if settings.events:
        described["events"] = [event(each) for each in settings.events]
    return described


def _plain(rates: Mapping[str, Any]) -> dict[str, Any]:
    return {
        name: {"per_vertex": rate.tolist()} if isinstance(rate, np.ndarray) else rate
        for name, rate in rates.items()
    }


def changes_from(base: Record, other: Record) -> Record:
    """Return the entries that turn one part of a record into another. A missing one is None."""
    return {
        name: other.get(name) for name in {**base, **other} if other.get(name) != base.get(name)
    }


def differences(stored: Record, wanted: Record) -> list[str]:
    """Say in what the networks and the settings of two records differ."""
    found, there = [], completed(stored["settings"])
    if stored["network"]["fingerprint"] != wanted["network"]["fingerprint"]:
        found.append(f"its network, of {stored['network']['vertices']} vertices, is another")
    for name, here in changes_from(there, wanted["settings"]).items():
        found.append(f"{name} is {there.get(name)!s:.120} there and {here!s:.120} here")
    return found


def count_in(selection: Any) -> int:
    """Return how many vertices a recorded selection has."""
    return len(selection["positions"]) if isinstance(selection, dict) else int(selection)


def model_in(settings: Mapping[str, Any]) -> Model:
    """Return the model of a record's settings."""
    table = settings.get("model")
    try:
        return SIRQS if table is None else Model(**table)
    except (TypeError, SettingError) as error:
        raise StorageError(f"The record's model is damaged: {error}") from error


def is_random(settings: Record) -> bool:
    """Tell whether the numbers of a recorded run depend on its seed."""
    placed = [(settings[name], settings.get(option)) for name, option in PLACED_BY.items()]
    placed += [(each.get("who"), each.get("placement")) for each in settings.get("events", ())]
    return bool(
        settings["engine"] == MONTE_CARLO
        or count_in(settings["supervisors"])
        or any(who and placement == "random" for who, placement in placed)
    )


def to_arguments(settings: Mapping[str, Any], vertices: Vertices) -> dict[str, Any]:
    """Return a record's settings as the arguments of the function that made it."""
    model = model_in(settings)

    def restored(name: str, value: Any) -> Any:
        if name == "events":
            return [
                event_from({key: restored(key, each[key]) for key in each}, model) for each in value
            ]
        if name == "groups":
            return Groups.recorded(value)
        if isinstance(value, dict) and name in rates_of(model):
            return np.array(value["per_vertex"])
        if isinstance(value, dict) and name in (*PLACED_BY, "who"):
            return vertices.indices[value["positions"]].tolist()
        if isinstance(value, dict) and name in (*PLACED_BY.values(), "placement"):
            return -np.argsort(value["ranking"])
        return value

    arguments = {name: restored(name, value) for name, value in completed(settings).items()}
    rates = {name: arguments.pop(name) for name in rates_of(model) if name in arguments}
    arguments.pop("model", None)
    return {**arguments, "rates": model.parameters(**rates)}


def write_record(record: Record, path: PathLike) -> None:
    """Write a record as JSON."""
    write_text(path, json.dumps(record, indent=1, allow_nan=False) + "\n")


def read_record(path: PathLike, kind: str) -> Record:
    """Read a record from its file, or from the folder that holds it."""
    file = Path(path).expanduser()
    file = file / f"{kind}.json" if file.is_dir() else file
    return check_record(read_json(file), kind, str(file))


def read_json(file: Path) -> Any:
    """Read what may be a record, unchecked."""
    try:
        return json.loads(file.read_bytes())
    except OSError as error:
        raise StorageError(f"Cannot read {file}: {error.strerror}.") from error
    except (ValueError, RecursionError) as error:
        raise StorageError(f"{file} is not a record: it is not valid JSON ({error}).") from error


def check_record(record: Any, kind: str, origin: str) -> Record:
    """Return a record if it is of this kind, and of a format that this version can read."""
    if not isinstance(record, Mapping) or record.get("format") != f"sirqs-{kind}":
        raise StorageError(f"{origin} is not the record of a {kind}.")
    newest = NEWEST_FORMAT_VERSION if kind in ("sweep", "phases") else FORMAT_VERSION
    if record.get("format_version") not in (FORMAT_VERSION, newest):
        raise StorageError(
            f"{origin} has format version {record.get('format_version')}, and sirqs_gt "
            f"{__version__} reads up to version {newest}. Upgrade sirqs_gt."
        )
    sized = () if kind == "threshold" else ("steps", "replicates")
    needed = {
        "network": ("source", "options", "vertices", "edges", "fingerprint"),
        "settings": ("engine", *PAPER_RATES, *PLACED_BY, "seed", *sized),
    }
    for part, names in needed.items():
        for name in names:
            if not isinstance(record.get(part), Mapping) or name not in record[part]:
                raise StorageError(f"{origin} is damaged: {name!r} is missing from {part!r}.")
    options = record["network"]["options"]
    if not isinstance(options, Mapping) or options.keys() - signature(load_network).parameters:
        raise StorageError(f"{origin} is damaged: no network is read with {options!r}.")
    return dict(record)
