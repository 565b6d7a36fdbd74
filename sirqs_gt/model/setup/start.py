"""Where spreaders, vigilants and supervisors start."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from sirqs_gt.arrays import Array
from sirqs_gt.errors import SettingError, notify
from sirqs_gt.model.runtime.compiling import kernel
from sirqs_gt.model.runtime.randomness import (
    PLACE_SPREADERS,
    PLACE_SUPERVISORS,
    PLACE_VIGILANT,
    stream_of,
    uniform,
)
from sirqs_gt.model.setup.checks import is_property_map, one_of, whole_number
from sirqs_gt.model.setup.network import Network
from sirqs_gt.model.spreading.states import IGNORANT, SPREADER, VIGILANT

if TYPE_CHECKING:
    from sirqs_gt.model.setup.vertices import Vertices

# A count, a share (0.02 or "2%"), or the vertices themselves.
Who: TypeAlias = "int | float | str | Iterable[Any]"

PLACEMENTS = ("random", "degree")
SUPERVISOR_PLACEMENTS = (*PLACEMENTS, "spreaders")


@dataclass(frozen=True)
class Selection:
    """The spreaders, the vigilants or the supervisors: how many, and where."""

    count: int
    placement: str = "random"
    positions: tuple[int, ...] | None = None  # If the user named them.


def placement_option(group: str) -> str:
    """Return the name of the option that places the spreaders, the vigilant or the supervisors."""
    return f"{group.removesuffix('s')}_placement"


def read_selection(name: str, who: Who, placement: object, vertices: Vertices) -> Selection:
    """Understand a count, a share or a list of vertices, with its placement."""
    option = placement_option(name)
    choices = SUPERVISOR_PLACEMENTS if name == "supervisors" else PLACEMENTS
    if isinstance(who, Iterable) and not isinstance(who, str | bytes) and not is_property_map(who):
        if placement is not None:
            raise SettingError(f"{option} would be ignored, as the {name} are named one by one.")
        positions = [vertices.position_of(name, vertex) for vertex in who]
        if name != "supervisors":
            positions = list(dict.fromkeys(positions))
        return Selection(len(positions), positions=tuple(positions))
    chosen = one_of(option, "random" if placement is None else placement, choices)
    count = count_of(name, who, vertices.count)
    if count == 0 and name != "supervisors" and chosen != Selection.placement:
        notify(f"There are no {name}, so {option} has no effect.")
    return Selection(count, chosen)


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


def _by_degree(network: Network) -> Array:
    return np.argsort(-network.degrees, kind="stable")


def place_people(network: Network, spreaders: Selection, vigilant: Selection, keys: Array) -> Array:
    """Return each replicate's first states: named vertices first, then hubs, then random ones."""
    groups = ((SPREADER, spreaders, PLACE_SPREADERS), (VIGILANT, vigilant, PLACE_VIGILANT))
    fixed = np.zeros(network.vertices, np.int16)
    for code, group, _ in groups:
        fixed[list(group.positions or ())] = code
    for code, group, _ in groups:
        if group.placement == "degree":
            hubs = _by_degree(network)
            fixed[hubs[fixed[hubs] == IGNORANT][: group.count]] = code
    states = np.tile(fixed, (len(keys), 1))
    for code, group, purpose in groups:
        if group.positions is None and group.placement == "random":
            _scatter_state(states, code, group.count, keys, purpose)
    return states


def place_supervisors(network: Network, group: Selection, states: Array, keys: Array) -> Array:
    """Return each replicate's supervisors. A vertex gets a second only once all have one."""
    positions = np.empty((len(keys), group.count), np.uint32)
    if group.positions is not None:
        positions[:] = group.positions
    elif group.placement == "degree":
        positions[:] = np.resize(_by_degree(network), group.count)
    elif group.count:
        on_spreaders = int(np.sum(states[0] == SPREADER)) if group.placement == "spreaders" else 0
        _scatter_supervisors(
            positions, states, on_spreaders, keys, np.zeros(network.vertices, np.int64)
        )
    return positions


@kernel
def _scatter_state(states: Array, code: int, count: int, keys: Array, purpose: int) -> None:
    for r in range(len(keys)):
        stream, tries, placed = stream_of(keys[r], 0, purpose), 0, 0
        while placed < count:
            vertex = int(uniform(stream, tries) * states.shape[1])
            tries += 1
            if states[r, vertex] == IGNORANT:
                states[r, vertex] = code
                placed += 1


@kernel
def _scatter_supervisors(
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
