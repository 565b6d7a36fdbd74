"""A user's graph and options, checked and normalised once, on the way in."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from graph_tool import Graph

from sirqs_gt.common.memory import (
    PLAIN_EDGE_BYTES,
    RICH_EDGE_BYTES,
    SUPERVISOR_BYTES,
    VERTEX_BYTES,
    require_memory,
)
from sirqs_gt.errors import SettingError, suggest
from sirqs_gt.model.setup.edges import read_edges
from sirqs_gt.model.setup.events import read_events
from sirqs_gt.model.setup.network import Network
from sirqs_gt.model.setup.options import OPTIONS, Who
from sirqs_gt.model.setup.parameters import RATES, Parameters
from sirqs_gt.model.setup.rates import detach
from sirqs_gt.model.setup.settings import Settings
from sirqs_gt.model.setup.start import PLACED_BY, check_room, read_selection
from sirqs_gt.model.setup.vertices import Vertices


def prepare(
    graph: Graph,
    rates: Parameters | None,
    engine: str,
    supervisors: Who,
    options: Mapping[str, Any],
) -> tuple[Vertices, Network, Settings]:
    """Check everything that the user gave, then turn the graph into arrays."""
    vertices = Vertices(graph)
    settings = read_settings(vertices, rates, engine, supervisors, options)
    return vertices, read_network(vertices, options, settings.supervisors.count), settings


def read_settings(
    vertices: Vertices,
    rates: Parameters | None,
    engine: str,
    supervisors: Who,
    options: Mapping[str, Any],
) -> Settings:
    """Check all but the options that say how to take the edges."""
    _check_names(options)
    if rates is not None and not isinstance(rates, Parameters):
        raise SettingError(f"rates must be a Parameters(...), not a {type(rates).__name__}.")
    given = {name: options.get(name, each.default) for name, each in OPTIONS.items()}
    given["supervisors"] = supervisors
    starts: dict[str, Any] = {
        name: read_selection(name, given[name], option, given[option], vertices)
        for name, option in PLACED_BY.items()
    }
    check_room(starts["spreaders"], starts["vigilant"], vertices)
    return Settings(
        rates=detach(rates or Parameters(), vertices),
        engine=engine,
        indices=vertices.indices,
        events=read_events(given["events"], vertices),
        **starts,
        **{name: each.check(name, given[name]) for name, each in OPTIONS.items() if each.check},
    )


def read_network(vertices: Vertices, options: Mapping[str, Any], supervisors: int) -> Network:
    """Turn the graph into arrays, if a run on it fits in memory."""
    graph, edges = vertices.graph, vertices.graph.num_edges()
    rich = graph.is_directed() or any(
        not (options.get(name) is None or options.get(name) is False) or f"sirqs_{name}" in graph.gp
        for name in ("weights", "layers", "times")
    )
    edge_bytes = RICH_EDGE_BYTES if rich else PLAIN_EDGE_BYTES
    require_memory(
        max(edge_bytes * edges, edge_bytes // 2 * edges + VERTEX_BYTES * vertices.count)
        + SUPERVISOR_BYTES * supervisors,
        f"A run on {vertices.count:,} vertices and {edges:,} edges, "
        f"with {supervisors:,} supervisors,",
    )
    return Network(vertices.count, read_edges(vertices, options))


def _check_names(options: Mapping[str, Any]) -> None:
    for name in options:
        if name in RATES:
            raise SettingError(f"{name} is a rate: give it as Parameters({name}=...).")
        if name == "groups":
            raise SettingError("Only simulate and contrast follow groups.")
        if name not in OPTIONS:
            raise SettingError(f"There is no option {name!r}.{suggest(name, OPTIONS)}")
