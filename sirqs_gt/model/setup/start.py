"""Choosing people: the first spreaders, vigilants and supervisors, and those of an event."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.errors import SettingError, notify
from sirqs_gt.model.runtime.compiling import kernel
from sirqs_gt.model.runtime.randomness import (
    PLACE_EVENT,
    PLACE_SPREADERS,
    PLACE_SUPERVISORS,
    PLACE_VIGILANT,
    stream_of,
    uniform,
)
from sirqs_gt.model.setup.checks import is_property_map, whole_number
from sirqs_gt.model.setup.events import PLACEMENTS, Placement, Who, check_placement, is_ranking
from sirqs_gt.model.setup.network import Network
from sirqs_gt.model.setup.parameters import Model, code_of
from sirqs_gt.model.setup.table import IGNORANT, SPREADER

if TYPE_CHECKING:
    from sirqs_gt.model.setup.vertices import Vertices


SUPERVISOR_PLACEMENTS = (*PLACEMENTS, "spreaders")


@dataclass(frozen=True)
class Selection:
    """Some people or supervisors: how many, and where."""

    count: int
    placement: str = "random"
    positions: tuple[int, ...] | None = None  # If the user named them.
    ranking: Array | None = field(default=None, repr=False)  # All positions, from the first down.

    def order_in(self, network: Network) -> Array | None:
        """Return the order in which vertices are taken, unless that is left to chance."""
        return network.hubs if self.placement == "degree" else self.ranking


class StateEvent(NamedTuple):
    """A `SetState` with its people found in the network."""

    step: int
    state: int
    who: Selection


PLACED_BY = {
    "spreaders": "spreader_placement",
    "vigilant": "vigilant_placement",
    "supervisors": "supervisor_placement",
}


def read_selection(
    name: str, who: Who, option: str, placement: Placement, vertices: Vertices
) -> Selection:
    """Understand a count, a share or a list of vertices, with the `option` that places them."""
    choices = SUPERVISOR_PLACEMENTS if name == "supervisors" else PLACEMENTS
    if isinstance(who, Iterable) and not isinstance(who, str | bytes) and not is_property_map(who):
        if placement is not None:
            raise SettingError(f"{option} would be ignored, as the vertices are named one by one.")
        refuse_marks(name, who, vertices.count)
        positions = [vertices.position_of(name.rstrip(","), vertex) for vertex in who]
        if name != "supervisors":
            positions = list(dict.fromkeys(positions))
        return Selection(len(positions), positions=tuple(positions))
    placement = Selection.placement if placement is None else placement
    check_placement(option, placement, choices)
    ranking = _read_ranking(option, placement, vertices) if is_ranking(placement) else None
    chosen = placement if ranking is None else "ranking"
    count = count_of(name, who, vertices.count)
    if count == 0 and name != "supervisors" and chosen != Selection.placement:
        notify(f"{name} is 0, so {option} has no effect.")
    return Selection(count, chosen, ranking=ranking)


def _read_ranking(option: str, given: Placement, vertices: Vertices) -> Array:
    """Return the positions from the largest value down. Ties go by index."""
    values = vertices.numbers(option, given)
    if len(missing := np.flatnonzero(np.isnan(values))):
        raise SettingError(
            f"{option} has no value for {len(missing):,} of the {vertices.count:,} vertices, the "
            f"first of which is {vertices.label(missing[0])!r}. A ranking needs a number for every "
            "vertex: rank them all, or give the others a low one."
        )
    if vertices.count > 1 and values.min() == values.max():
        notify(f"{option} has the same value for all vertices, so they are taken by index.")
    return np.argsort(-values, kind="stable")


def refuse_marks(name: str, who: Any, vertices: int) -> None:
    """Refuse a yes or no for each vertex, which would pass for a list of vertices."""
    if isinstance(who, Mapping):
        marks = {value if np.isscalar(value) else None for value in who.values()}
        is_marks = 0 in marks and marks <= {0, 1}
    else:  # Many supervisors may well stand on the vertices 0 and 1.
        is_array = hasattr(who, "iloc") or (hasattr(who, "ndim") and name != "supervisors")
        is_marks = is_array and len(who) == vertices > 2 and set(np.ravel(who).tolist()) <= {0, 1}
    if is_marks:
        raise SettingError(
            f"{name.rstrip(',')} has a yes or no for each vertex, which is not a label, an index "
            "or a vertex. Give a list of the chosen ones."
        )


def count_of(name: str, who: object, vertices: int) -> int:
    """Return a count, or a share of the vertices, as a count."""
    if isinstance(who, Integral):
        return whole_number(name, who)
    share = math.nan
    if isinstance(who, Real) and float(who) < 1:
        share = float(who)
    elif isinstance(who, str) and who.endswith("%"):
        try:
            share = float(who[:-1]) / 100
        except ValueError:
            share = math.nan
    if not 0 <= share <= 1:
        raise SettingError(
            f"{name} must be a count (15), a share of the vertices (0.02 or '2%') or a list of "
            f"vertices, not {who!r}."
        )
    return max(1, math.floor(share * vertices + 0.5)) if share > 0 else 0


def check_room(spreaders: Selection, vigilant: Selection, vertices: Vertices) -> None:
    """Refuse starts that cannot all be."""
    both = set(spreaders.positions or ()) & set(vigilant.positions or ())
    if both:
        raise SettingError(
            f"Vertex {vertices.label(min(both))!r} is given two states: spreader and vigilant."
        )
    if spreaders.count + vigilant.count > vertices.count:
        others = f" and {vigilant.count} vigilant" if vigilant.count else ""
        raise SettingError(
            f"{spreaders.count} spreaders{others} are more than the network's "
            f"{vertices.count} vertices."
        )


def place_people(
    network: Network,
    model: Model,
    spreaders: Selection,
    vigilant: Selection,
    keys: Array,
    states: Array,
) -> Array:
    """Write each replicate's first states where all are S: named, then ranked, then random ones.

    Return the flat indices of those who were placed, in order.
    """
    selections = [(SPREADER, spreaders, PLACE_SPREADERS)]
    if vigilant.count:
        selections.append((code_of(model, "Q"), vigilant, PLACE_VIGILANT))
    placed = np.empty((len(keys), spreaders.count + vigilant.count), np.int64)
    own = placed[:, : spreaders.count], placed[:, spreaders.count :]
    for (code, who, _), vertices in zip(selections, own, strict=False):
        if who.positions is not None:
            vertices[:] = who.positions
            states[:, vertices[0]] = code
    for (code, who, _), vertices in zip(selections, own, strict=False):
        if (order := who.order_in(network)) is not None:
            first = order[: placed.shape[1]]
            vertices[:] = first[states[0, first] == IGNORANT][: who.count]
            states[:, vertices[0]] = code
    for (code, who, purpose), vertices in zip(selections, own, strict=False):
        if who.positions is None and who.placement == "random":
            vertices[:] = _at_random(states, code, who.count, keys, 0, purpose)
    return np.sort(placed + network.vertices * np.arange(len(keys))[:, np.newaxis], axis=None)


def place_supervisors(network: Network, who: Selection, states: Array, keys: Array) -> Array:
    """Return each replicate's supervisors. A vertex gets a second only once all have one."""
    positions = np.empty((len(keys), who.count), np.uint32)
    if who.positions is not None:
        positions[:] = who.positions
    elif (order := who.order_in(network)) is not None:
        positions[:] = np.resize(order, who.count)
    elif who.count:
        on_spreaders = int(np.sum(states[0] == SPREADER)) if who.placement == "spreaders" else 0
        _place_supervisors_at_random(
            positions, states, on_spreaders, keys, np.zeros(network.vertices, np.int32)
        )
    return positions


def choose_people(network: Network, who: Selection, keys: Array, step: int, turn: int) -> Array:
    """Return, by replicate and vertex, whom an event takes. `turn` counts a step's events."""
    chosen = np.zeros((len(keys), network.vertices), np.int16)
    if who.positions is not None:
        chosen[:, list(who.positions)] = 1
    elif (order := who.order_in(network)) is not None:
        chosen[:, order[: who.count]] = 1
    else:
        _at_random(chosen, 1, who.count, keys, step, PLACE_EVENT, turn)
    return chosen.astype(bool)


def _at_random(
    states: Array, code: int, count: int, keys: Array, step: int, purpose: int, turn: int = 0
) -> Array:
    """Put some ignorants of each replicate into a state, and return them."""
    placed = np.empty((len(keys), count), np.int64)
    _place_state_at_random(states, code, placed, keys, step, purpose, turn)
    return placed


@kernel
def _place_state_at_random(
    states: Array, code: int, placed: Array, keys: Array, step: int, purpose: int, turn: int
) -> None:
    for r in range(len(keys)):
        stream, tries, count = stream_of(keys[r], step, purpose), turn << 40, 0
        while count < placed.shape[1]:
            vertex = int(uniform(stream, tries) * states.shape[1])
            tries += 1
            if states[r, vertex] == IGNORANT:
                states[r, vertex], placed[r, count] = code, vertex
                count += 1


@kernel
def _place_supervisors_at_random(
    positions: Array, states: Array, on_spreaders: int, keys: Array, standing: Array
) -> None:
    vertices = len(standing)
    for r in range(len(keys)):
        stream, tries, k = stream_of(keys[r], 0, PLACE_SUPERVISORS), 0, 0
        while k < positions.shape[1]:
            vertex = int(uniform(stream, tries) * vertices)
            tries += 1
            wanted = k >= on_spreaders or states[r, vertex] == SPREADER
            if wanted and standing[vertex] == k // vertices:
                standing[vertex] += 1
                positions[r, k] = vertex
                k += 1
        for vertex in positions[r]:
            standing[vertex] = 0
