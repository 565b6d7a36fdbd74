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

from sirqs_gt.errors import StorageError
from sirqs_gt.files import PathLike, write_text
from sirqs_gt.model.patrol.own_patrol import name_of
from sirqs_gt.model.setup.network import Network
from sirqs_gt.model.setup.parameters import RATE_NAMES, Parameters
from sirqs_gt.model.setup.settings import Settings
from sirqs_gt.model.setup.start import placement_option
from sirqs_gt.model.setup.vertices import Vertices
from sirqs_gt.networks import load_network, reading_of
from sirqs_gt.version import __version__

FORMAT_VERSION = 1
_GROUPS = ("spreaders", "vigilant", "supervisors")

Record = dict[str, Any]


def make_record(
    kind: str, vertices: Vertices, network: Network, settings: Settings, **more: Any
) -> Record:
    """Return the record of a "run" or a "sweep", with `more` among its settings."""
    reading = reading_of(vertices.graph)
    record = {
        "format": f"sirqs-{kind}",
        "format_version": FORMAT_VERSION,
        "package_version": __version__,
        "libraries": {each.__name__: each.__version__ for each in (graph_tool, np, numba)},
        "network": {
            "source": reading and reading.source,
            "options": reading.options if reading else {},
            "vertices": vertices.count,
            "edges": int(vertices.graph.num_edges()),
            "directed": network.directed,
            "fingerprint": network.fingerprint,
        },
        "settings": {**_describe(settings, vertices), **network.options, **more},
    }
    return dict(json.loads(json.dumps(record)))  # As it will read back: lists, not tuples.


def _describe(settings: Settings, vertices: Vertices) -> dict[str, Any]:
    described: dict[str, Any] = {"engine": settings.engine}
    for name in RATE_NAMES:
        rate = getattr(settings.rates, name)
        described[name] = {"per_vertex": rate.tolist()} if isinstance(rate, np.ndarray) else rate
    for name in _GROUPS:
        group = getattr(settings, name)
        if group.positions is None:
            described.update({name: group.count, placement_option(name): group.placement})
        else:
            labels = [vertices.label(position) for position in group.positions]
            described[name] = {"positions": group.positions, "labels": labels}
    own = callable(settings.patrol)
    return {
        **described,
        "patrol": {"function": name_of(settings.patrol)} if own else settings.patrol,
        "evasion": settings.evasion,
        "distance_sample": settings.distance_sample,
        "success": settings.success,
        "start_step": settings.start_step,
    }


def to_arguments(settings: Mapping[str, Any], vertices: Vertices) -> dict[str, Any]:
    """Return a record's settings as the arguments of the function that made it."""
    arguments = dict(settings)
    rates = {name: arguments.pop(name) for name in RATE_NAMES}
    arguments["rates"] = Parameters().replace(
        **{
            name: np.array(rate["per_vertex"]) if isinstance(rate, dict) else rate
            for name, rate in rates.items()
        }
    )
    for name in _GROUPS:
        if isinstance(arguments[name], dict):
            arguments[name] = vertices.indices[arguments[name]["positions"]].tolist()
    return arguments


def write_record(record: Record, path: PathLike) -> None:
    """Write a record as JSON."""
    write_text(path, json.dumps(record, indent=1, allow_nan=False) + "\n")


def read_record(path: PathLike, kind: str) -> Record:
    """Read a record from its file, or from the folder that holds it."""
    file = Path(path).expanduser()
    file = file / f"{kind}.json" if file.is_dir() else file
    try:
        record = json.loads(file.read_bytes())
    except OSError as error:
        raise StorageError(f"Cannot read {file}: {error.strerror}.") from error
    except (ValueError, RecursionError) as error:
        raise StorageError(f"{file} is not a record: it is not valid JSON ({error}).") from error
    return check_record(record, kind, str(file))


def check_record(record: Any, kind: str, origin: str) -> Record:
    """Return a record if it is of this kind, and of a format that this version can read."""
    if not isinstance(record, Mapping) or record.get("format") != f"sirqs-{kind}":
        raise StorageError(f"{origin} is not the record of a {kind}.")
    if record.get("format_version") != FORMAT_VERSION:
        raise StorageError(
            f"{origin} has format version {record.get('format_version')}, and sirqs_gt "
            f"{__version__} reads version {FORMAT_VERSION}. Upgrade sirqs_gt."
        )
    needed = {
        "network": ("source", "options", "vertices", "edges", "fingerprint"),
        "settings": ("engine", *RATE_NAMES, *_GROUPS, "steps", "replicates", "seed"),
    }
    for part, names in needed.items():
        for name in names:
            if not isinstance(record.get(part), Mapping) or name not in record[part]:
                raise StorageError(f"{origin} is damaged: {name!r} is missing from {part!r}.")
    options = record["network"]["options"]
    if not isinstance(options, Mapping) or options.keys() - signature(load_network).parameters:
        raise StorageError(f"{origin} is damaged: no network is read with {options!r}.")
    return dict(record)
