"""What there is to show of a state, a result or a bare graph, copied so that a run can go on."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from graph_tool import Graph, PropertyMap

from sirqs_gt.analysis.simulate.ensemble import duration
from sirqs_gt.analysis.simulate.result import Result
from sirqs_gt.analysis.storage.folder import WITHOUT_EDGES
from sirqs_gt.common.arrays import Array
from sirqs_gt.drawing.network.simple_graph import SimpleGraph
from sirqs_gt.errors import SettingError, suggest
from sirqs_gt.model.setup.groups import NO_VALUE
from sirqs_gt.model.setup.vertices import Vertices, attribute_named
from sirqs_gt.model.spreading.states import STATES
from sirqs_gt.model.state import SIRQSState

Subject: TypeAlias = SIRQSState | Result | Graph

_LAST_STEP = 10**8


@dataclass(frozen=True, eq=False)
class Frame:
    """For each vertex, as far as they are known and wanted."""

    chances: Array | None  # A row of S, I, R and Q.
    values: Array | None  # What `color` asked for.
    supervisors: Array | None = None
    densities: dict[str, float] | None = None  # Of the whole network.
    contacts: SimpleGraph | None = None  # On a temporal network, those of the step just taken.


def drawable_vertices(subject: Subject) -> Vertices:
    """Return the vertices of a state, a result or a graph."""
    if isinstance(subject, SIRQSState | Result):
        if WITHOUT_EDGES in subject._vertices.graph.gp:
            raise SettingError(
                "A folder does not hold the network's edges. Open it as load_result(folder, g)."
            )
        return subject._vertices
    if not isinstance(subject, Graph):
        raise SettingError(
            "Expected a SIRQSState, a Result or a graph-tool Graph, not a "
            f"{type(subject).__name__}. load_network(...) makes a Graph from a file, a name or "
            "another library's graph."
        )
    return Vertices(subject)


def settings_of(subject: Subject) -> dict[str, Any]:
    """Return the options with which a state or a result took the edges."""
    if isinstance(subject, SIRQSState):
        return subject._batch.network.options
    return dict(subject.record["settings"]) if isinstance(subject, Result) else {}


def named_maps(subject: Subject) -> dict[str, Callable[[], PropertyMap]]:
    """Return how to get each of the model's maps that `color` can name."""
    maps: dict[str, Callable[[], PropertyMap]] = {}
    if isinstance(subject, SIRQSState | Result):
        maps.update({state: partial(subject.probability, state) for state in STATES})
    if isinstance(subject, SIRQSState):
        for name in ("confrontation", "distance", "occupancy"):
            maps[name] = partial(getattr, subject, name)
    return maps


def values_of(subject: Subject, vertices: Vertices, color: Any) -> Array:
    """Return what `color` gives for each vertex, as numbers, truth values or text."""
    if isinstance(color, str):
        maps, properties = named_maps(subject), vertices.graph.vp
        if color not in maps and attribute_named(vertices.graph, color) is None:
            known = [*maps, *properties.keys()]
            raise SettingError(
                f"color: nothing is named {color!r} here.{suggest(color, known)} "
                f"The names are: {', '.join(map(repr, known)) or 'none'}."
            )
        color = maps[color]() if color in maps else attribute_named(vertices.graph, color)
    values = vertices.values("color", color)
    if values.ndim != 1:
        raise SettingError(
            "color must be a name, a vertex property map, or one value for each vertex."
        )
    return np.where(pd.isna(values), NO_VALUE, values) if values.dtype == object else values


def frame_of(subject: Subject, vertices: Vertices, chosen: Array, color: Any) -> Frame:
    """Return what the chosen vertices show now."""
    values = None if color is None else values_of(subject, vertices, color)[chosen]
    if isinstance(subject, Graph):
        return Frame(None, values)
    indices, chances = vertices.indices[chosen], None
    if isinstance(subject, SIRQSState):
        subject._take_edits()
    if color is None:
        chances = np.column_stack([subject.probability(state).a[indices] for state in STATES])
    if isinstance(subject, Result):
        return Frame(chances, values)
    return Frame(
        chances,
        values,
        np.array(subject.occupancy.a[indices]),
        subject.densities,
        _contacts(subject, chosen),
    )


def _contacts(state: SIRQSState, chosen: Array) -> SimpleGraph | None:
    network = state._batch.network
    if network.window_count is None or state.step == 0:
        return None
    links = network.snapshot(state.step - 1).tells
    sources = np.repeat(np.arange(network.vertices), np.diff(links.offsets).astype(np.int64))
    ends = np.column_stack([sources, links.targets[: len(sources)].astype(np.int64)])
    return SimpleGraph.from_edges(network.vertices, ends, network.directed).among(chosen)


def live_color(state: SIRQSState, color: Any) -> Any:
    """Return the name of `color` if it is one of a state's live maps, so that a copy updates it."""
    if not isinstance(color, PropertyMap):
        return color
    if color is state.get_state():
        return None
    return next((name for name, get in named_maps(state).items() if get() is color), color)


def usual_steps(state: SIRQSState) -> int:
    """Return the length of a default run, or how many windows of a temporal network are left."""
    network = state._batch.network
    whole = duration(network, None)
    if network.window_count is None:
        return whole
    return whole - (state.step % whole if network.cycle else state.step)


def check_last_step(step: int) -> None:
    """Refuse a step that would take hours to reach even on the smallest network."""
    if step > _LAST_STEP:
        raise SettingError(f"steps can go up to {_LAST_STEP:,} in a drawing, not {step:,}.")


def states_at(state: SIRQSState, steps: Sequence[int]) -> Iterator[SIRQSState]:
    """Return a copy of the state as it reaches each of these steps, which are checked at once."""
    check_last_step(steps[-1])
    state._batch.network.check_duration(steps[-1])
    twin = state.copy()

    def reach(step: int) -> SIRQSState:
        twin.iterate_sync(niter=step - twin.step)
        return twin

    return map(reach, steps)
