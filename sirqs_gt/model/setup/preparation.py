"""A user's graph and options, checked and normalised once, on the way in."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from graph_tool import Graph

from sirqs_gt.errors import SettingError, suggest
from sirqs_gt.memory import require_memory
from sirqs_gt.model.runtime import footprint
from sirqs_gt.model.setup.checks import number, one_or_each, whole_number
from sirqs_gt.model.setup.edges import read_edges
from sirqs_gt.model.setup.network import Network
from sirqs_gt.model.setup.options import Options
from sirqs_gt.model.setup.parameters import RATE_NAMES, Parameters, detach
from sirqs_gt.model.setup.settings import Settings
from sirqs_gt.model.setup.start import Who, check_room, read_selection
from sirqs_gt.model.setup.vertices import Vertices


def prepare(
    graph: Graph,
    rates: Parameters | None,
    engine: str,
    supervisors: Who,
    options: Mapping[str, Any],
) -> tuple[Vertices, Network, Settings]:
    """Check everything that the user gave, then turn the graph into arrays."""
    _check_names(options)
    if rates is not None and not isinstance(rates, Parameters):
        raise SettingError(f"rates must be a Parameters(...), not a {type(rates).__name__}.")
    vertices = Vertices(graph)
    get, sample = options.get, options.get("distance_sample")
    spreaders = read_selection(
        "spreaders", get("spreaders", 0.02), get("spreader_placement"), vertices
    )
    vigilant = read_selection("vigilant", get("vigilant", 0), get("vigilant_placement"), vertices)
    check_room(spreaders, vigilant, vertices)
    settings = Settings(
        rates=detach(rates or Parameters(), vertices),
        engine=engine,
        spreaders=spreaders,
        vigilant=vigilant,
        supervisors=read_selection(
            "supervisors", supervisors, get("supervisor_placement"), vertices
        ),
        indices=vertices.indices,
        patrol=get("patrol", Settings.patrol),
        evasion=get("evasion", Settings.evasion),
        distance_sample=None
        if sample is None
        else whole_number("distance_sample", sample, least=1),
        success=one_or_each("success", get("success", 1.0), number),
        start_step=one_or_each("start_step", get("start_step", 0), whole_number),
    )
    rich = graph.is_directed() or any(
        not (get(name) is None or get(name) is False) or f"sirqs_{name}" in graph.gp
        for name in ("weights", "layers", "times")
    )
    edge_bytes = footprint.RICH_EDGE_BYTES if rich else footprint.PLAIN_EDGE_BYTES
    require_memory(
        max(
            edge_bytes * graph.num_edges(),
            edge_bytes // 4 * graph.num_edges() + footprint.VERTEX_BYTES * vertices.count,
        )
        + footprint.SUPERVISOR_BYTES * settings.supervisors.count,
        f"A run on {vertices.count:,} vertices and {graph.num_edges():,} edges, with "
        f"{settings.supervisors.count:,} supervisors,",
    )
    return vertices, Network(vertices.count, read_edges(vertices, options)), settings


def _check_names(options: Mapping[str, Any]) -> None:
    for name in options:
        if name in RATE_NAMES:
            raise SettingError(f"{name} is a rate: give it as Parameters({name}=...).")
        if name not in Options.__annotations__:
            raise SettingError(
                f"There is no option {name!r}.{suggest(name, Options.__annotations__)}"
            )
