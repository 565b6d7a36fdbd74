"""The property maps in which one run lives."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from graph_tool import VertexPropertyMap

from sirqs_gt.common.arrays import Array
from sirqs_gt.errors import NetworkError, SettingError
from sirqs_gt.model.setup.vertices import Vertices

_VALUE_TYPES: dict[type, str] = {np.float64: "double", np.int16: "int16_t"}
_MOVE = "Assign to state.positions to move the supervisors"
# For each map that follows from others, what to do instead of writing to it.
_REFUSALS = {
    "state": "A map that this engine only derives was written to, and has been put back. Write to "
    "get_state() in monte-carlo, and to probability(...) in the others.",
    "confrontation": "state.confrontation was written to, and has been put back, as c follows from "
    f"xi and the supervisors. {_MOVE}, or call state.set_rates(xi=...), which takes a map.",
    "distance": f"state.distance was written to, and has been put back. {_MOVE}.",
    "occupancy": f"state.occupancy was written to, and has been put back. {_MOVE}.",
}


class LiveMaps:
    """Property maps that stay up to date as a run goes on.

    Kernels work directly on the arrays of the stored maps. A view's hidden vertices leave gaps in
    those, so there the kernels get a copy without gaps, which is written back after stepping.
    Derived maps are recomputed, but only once the user has asked for them.
    """

    def __init__(self, vertices: Vertices) -> None:
        self._vertices = vertices
        self._size = vertices.graph.num_vertices(ignore_filter=True)
        self._stored: dict[str, tuple[VertexPropertyMap, Array]] = {}
        self._derived: dict[str, tuple[VertexPropertyMap, Callable[[], Array]]] = {}
        self._as_lent: dict[str, Array] = {}
        self._as_shown: dict[str, Array] = {}
        self._edited = False  # Stays set until a refresh, so that a refused edit is checked again.

    def allocate(self, name: str, kind: type) -> Array:
        """Make a stored map, and return the one-replicate array for the kernels."""
        values = self._vertices.new_map(_VALUE_TYPES[kind], 0)
        if self._vertices.all_visible:
            array = np.asarray(values.a)[np.newaxis]
        else:
            array = np.zeros((1, self._vertices.count), kind)
        self._stored[name] = values, array
        return array

    def get(self, name: str, kind: str, compute: Callable[[], Array]) -> VertexPropertyMap:
        """Return the stored map of this name if there is one, and else a derived one."""
        self.check_graph()
        if name in self._stored:
            if name not in self._as_lent:
                self._publish(name)
            return self._stored[name][0]
        if name not in self._derived:
            self._derived[name] = self._vertices.new_map(kind, 0), compute
            self._derive(name)
        return self._derived[name][0]

    def refresh(self) -> None:
        """Bring the maps that the user holds up to date."""
        for name in self._as_lent:
            self._publish(name)
        for name in self._derived:
            self._derive(name)
        self._edited = False

    def take_edits(self) -> bool:
        """Pass on to the kernels what the user wrote to stored maps, and tell if any is new."""
        self.check_graph()
        for name, shown in self._as_shown.items():
            values = self._derived[name][0]
            if not np.array_equal(values.a[self._visible], shown):
                values.a[self._visible] = shown
                raise SettingError(_REFUSALS.get(name, _REFUSALS["state"]))
        for name, lent in self._as_lent.items():
            values, array = self._stored[name]
            if not np.array_equal(now := values.a[self._visible], lent):
                array[0] = lent[:] = now
                self._edited = True
        return self._edited

    def check_graph(self) -> None:
        """Refuse to go on once graph-tool may have moved the maps' arrays."""
        moved = self._vertices.graph.num_vertices(ignore_filter=True) != self._size or (
            self._vertices.all_visible
            and not all(np.may_share_memory(each.a, array) for each, array in self._stored.values())
        )
        if moved:
            raise NetworkError(
                "Vertices were added to the graph or removed from it after this state was made. "
                "Make a new SIRQSState."
            )

    @property
    def _visible(self) -> Array | slice:
        return slice(None) if self._vertices.all_visible else self._vertices.indices

    def _derive(self, name: str) -> None:
        values, compute = self._derived[name]
        values.a[self._visible] = shown = compute()
        self._as_shown[name] = shown.copy()

    def _publish(self, name: str) -> None:
        values, array = self._stored[name]
        if not self._vertices.all_visible:
            values.a[self._vertices.indices] = array[0]
        self._as_lent[name] = array[0].copy()
