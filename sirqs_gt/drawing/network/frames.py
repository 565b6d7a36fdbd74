"""What there is to show of a state, a result or a bare graph, copied so that a run can go on."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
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
from sirqs_gt.drawing.text import axis_title
from sirqs_gt.errors import SettingError, suggest
from sirqs_gt.model.setup.groups import NO_VALUE, is_block_model, read_groups
from sirqs_gt.model.setup.vertices import Vertices, attribute_named
from sirqs_gt.model.state import SIRQSState

Subject: TypeAlias = SIRQSState | Result | Graph

_LAST_STEP = 10**8
_TITLES = {
    "confrontation": "Confrontation c",
    "distance": "Distance to the supervisors",
    "occupancy": "Supervisors",
    "step": "Step",
    "degree": "Degree",
    "ever_spread": "Share of runs in which it spread",
    "first_step": "Step at which it first spread",
    "steps_spreading": "Steps as a spreader",
    "visits": "Visits by supervisors",
}


@dataclass(frozen=True, eq=False)
class Frame:
    """For each vertex, as far as they are known and wanted."""

    chances: Array | None  # A column for each state.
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


def states_of(subject: Subject) -> Mapping[str, str]:
    """Return the name and the word of each of the model's states. A bare graph has none."""
    return {} if isinstance(subject, Graph) else subject.model.states


def named_maps(subject: Subject) -> dict[str, Callable[[], PropertyMap]]:
    """Return how to get each of the model's maps that `color` can name."""
    maps: dict[str, Callable[[], PropertyMap]] = {}
    if isinstance(subject, SIRQSState | Result):
        maps.update({state: partial(subject.probability, state) for state in states_of(subject)})
    if isinstance(subject, SIRQSState):
        for name in ("confrontation", "distance", "occupancy"):
            maps[name] = partial(getattr, subject, name)
    return maps


def _columns(subject: Subject) -> list[str]:
    return list(subject.vertices) if isinstance(subject, Result) else []


def is_measure(subject: Subject, given: Any) -> bool:
    """Tell whether values are known to be amounts, as those of the model are."""
    if isinstance(subject, SIRQSState):
        given = live_color(subject, given)
    name = given.name if isinstance(given, pd.Series) else given
    return isinstance(name, str) and (name in _TITLES or name in _columns(subject))


def title_of(subject: Subject, given: Any) -> str:
    """Return what to call some values in a key."""
    name, states = given.name if isinstance(given, pd.Series) else given, states_of(subject)
    if isinstance(given, PropertyMap):
        stored = drawable_vertices(subject).graph.vp
        name = next((name for name, each in stored.items() if each is given), None)
    if not isinstance(name, str):
        return "Block" if is_block_model(given) else ""
    if name in states:
        return f"Probability of {name} ({states[name]})"
    return _TITLES.get(name) or (axis_title(name) if name in _columns(subject) else name)


def values_of(subject: Subject, vertices: Vertices, given: Any, setting: str = "color") -> Array:
    """Return for each vertex a number, a truth value, text, or the four numbers of a colour."""
    if isinstance(given, str):
        given = _named_values(subject, vertices, given, setting)
    if is_block_model(given) and (blocks := read_groups(vertices, given, setting)):
        return np.array(blocks.names, object)[blocks.of_vertex]
    of_vertices = isinstance(given, PropertyMap) and given.key_type() == "v"
    if of_vertices and given.value_type().startswith(("vector", "python")):
        own = vertices.own(setting, given)
        return plain_values([own[index] for index in vertices.indices.tolist()])
    values = vertices.values(setting, given)
    if values.ndim > 1 and plain_values(values).ndim == 1:
        raise SettingError(
            f"{setting} must be a name, a vertex property map, or one value for each vertex."
        )
    return plain_values(values)


def _named_values(subject: Subject, vertices: Vertices, name: str, setting: str) -> Any:
    maps, stored = named_maps(subject), attribute_named(vertices.graph, name)
    if name in maps:
        return maps[name]()
    # A property of exactly this name comes before a result's column.
    if isinstance(subject, Result) and name not in vertices.graph.vp and name in subject.vertices:
        return subject.vertices[name]
    if stored is not None:
        return stored
    if name == "degree":
        return SimpleGraph.of(vertices).degrees
    known = list(dict.fromkeys([*maps, *_columns(subject), *vertices.graph.vp.keys(), "degree"]))
    raise SettingError(
        f"{setting}: nothing is named {name!r} here.{suggest(name, known)} "
        f"The names are: {', '.join(map(repr, known))}."
    )


def plain_values(values: Any) -> Array:
    """Return numbers and truth values as they are, colours as rows of four, and the rest as text.

    A colour is "#rrggbb", or three or four numbers from 0 to 1, as in graph-tool.
    """
    from matplotlib.colors import to_rgba_array

    if isinstance(values, np.ndarray) and values.ndim == 1 and values.dtype.kind in "biuf":
        return values
    vectors = [hasattr(each, "__setitem__") and not isinstance(each, dict) for each in values]
    cells = [tuple(each) if vector else each for each, vector in zip(values, vectors, strict=True)]
    if all(isinstance(each, tuple) or str(each).startswith("#") for each in cells):
        with suppress(ValueError, TypeError):
            return np.array(to_rgba_array(cells))
    column = pd.Series(cells, dtype=object)
    if pd.api.types.infer_dtype(column) in ("integer", "floating", "mixed-integer-float"):
        return np.array(pd.to_numeric(column))
    return np.array(column.map(str).mask(column.isna() | column.eq(""), NO_VALUE), object)


def frame_of(subject: Subject, vertices: Vertices, chosen: Array, color: Any) -> Frame:
    """Return what the chosen vertices show now."""
    values = None if color is None else values_of(subject, vertices, color)[chosen]
    if isinstance(subject, Graph):
        return Frame(None, values)
    indices, chances = vertices.indices[chosen], None
    if isinstance(subject, SIRQSState):
        subject._take_edits()
    if color is None:
        chances = np.array([subject.probability(each).a[indices] for each in states_of(subject)]).T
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
