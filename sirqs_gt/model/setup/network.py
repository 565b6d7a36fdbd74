"""The network as the model sees it: at each step, the contacts and the beat."""

from __future__ import annotations

import hashlib
import threading
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from sirqs_gt.common.arrays import Array, both_ways, simple_matrix
from sirqs_gt.errors import SettingError
from sirqs_gt.model.confrontation.distance_table import DistanceTable
from sirqs_gt.model.confrontation.search_graph import SearchGraph, search_graph
from sirqs_gt.model.setup.links import Links, from_matrices, to_matrix

# Windows of a temporal network are kept for later replicates, up to about this many bytes.
_KEPT_WINDOW_BYTES = 2**28


@dataclass
class Edges:
    """One entry for each edge in every array; `None` where the network has no such thing."""

    sources: Array
    targets: Array
    directed: bool
    weights: Array | None = None
    layers: Array | None = None
    walkable: Array | None = None
    windows: Array | None = None
    cycle: bool = False
    options: dict[str, Any] = field(default_factory=dict)  # As they were understood, for records.


@dataclass(frozen=True, eq=False)
class Snapshot:
    """The network in one step. On a plain undirected graph, all three are the same arrays."""

    hears: Links  # Contacts, from each listener to those it hears.
    tells: Links  # Contacts, from each speaker to those who hear it.
    beat: Links  # Where supervisors walk and distances count.

    def __reduce__(self) -> tuple[Any, ...]:
        return Snapshot, (self.hears, self.tells, self.beat)

    @cached_property
    def search_graph(self) -> SearchGraph:
        """The beat, prepared for finding distances."""
        return search_graph(self.beat)

    @cached_property
    def components(self) -> Array:
        """Each vertex's component of the beat."""
        from scipy.sparse.csgraph import connected_components

        # The beat goes both ways, so its strong components, which need no transpose, are all.
        return np.asarray(connected_components(to_matrix(self.beat), connection="strong")[1])


class Network:
    """A network turned into arrays, once. It holds no graph, so it can go to other processes."""

    def __init__(self, vertices: int, edges: Edges) -> None:
        self.vertices = vertices
        self.directed = edges.directed
        self.options = edges.options
        self.cycle = edges.cycle
        self.window_count: int | None = None
        self._snapshots: dict[int, Snapshot] = {}
        self._table: DistanceTable | None = None
        self._table_tried = False
        self._lock = threading.Lock()
        self.whole = _snapshot(vertices, edges, slice(None))
        if edges.windows is not None:
            self._edges = edges
            self._by_time = np.argsort(edges.windows, kind="stable")
            self._windows = edges.windows[self._by_time]
            self.window_count = int(edges.windows.max(initial=0)) + 1

    def __getstate__(self) -> dict[str, Any]:
        rebuilt = {"_lock": None, "_table": None, "_table_tried": False}
        return {**self.__dict__, **rebuilt, "_snapshots": {}}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state, _lock=threading.Lock())

    def snapshot(self, time: int) -> Snapshot:
        """Return the network of the step that starts at this time."""
        if self.window_count is None:
            return self.whole
        window = time % self.window_count if self.cycle else min(time, self.window_count - 1)
        found = self._snapshots.get(window)
        if found is None:
            first, last = np.searchsorted(self._windows, [window, window + 1])
            found = _snapshot(self.vertices, self._edges, self._by_time[first:last])
            if len(self._snapshots) * (24 * self.vertices + 2000) < _KEPT_WINDOW_BYTES:
                self._snapshots[window] = found
        return found

    @property
    def default_steps(self) -> int:
        """Every window of a temporal network, or else as many steps as the paper shows."""
        return self.window_count or 34

    def check_duration(self, steps: int) -> None:
        """Refuse to run past the end of a temporal network."""
        if self.window_count is not None and not self.cycle and steps > self.window_count:
            raise SettingError(
                f"The contacts last {self.window_count} windows, too few for {steps} steps. "
                "Take fewer steps or a shorter window, or replay them with --cycle (cycle=True)."
            )

    def distance_table(self, supervisors: int, steps: int, threads: int) -> DistanceTable | None:
        """Return all distances, if they are at hand, or fit and repay their cost in these steps."""
        if self.window_count is not None:
            return None
        with self._lock:
            graph = self.whole.search_graph
            if not self._table_tried and DistanceTable.pays(graph, supervisors, steps):
                self._table, self._table_tried = DistanceTable.build(graph, threads, steps), True
            return self._table

    @cached_property
    def degrees(self) -> Array:
        """How many listeners each vertex has, over all times, a layer at a time."""
        return np.diff(self.whole.tells.offsets).astype(np.int64)

    @cached_property
    def hubs(self) -> Array:
        """The vertices from the largest degree down."""
        return np.argsort(-self.degrees, kind="stable")

    @cached_property
    def fingerprint(self) -> str:
        """A hash of all that the dynamics depend on. The order of the edges does not count."""
        digest = hashlib.sha256()
        windows = [] if self.window_count is None else np.unique(self._windows).tolist()
        for window in (None, *windows):
            snapshot = self.whole if window is None else self.snapshot(window)
            digest.update(f"{window}:".encode())
            tells, beat = snapshot.tells, snapshot.beat
            for links in (tells,) if beat.targets is tells.targets else (tells, beat):
                digest.update(links.offsets.data)
                digest.update(links.targets[: links.offsets[-1]].data)
                digest.update(np.atleast_1d(links.weights).data)
        return digest.hexdigest()


def _snapshot(vertices: int, edges: Edges, chosen: Any) -> Snapshot:
    def matrix(among: Any, weights: Array | None) -> Any:
        weights = None if weights is None else weights[among]
        return simple_matrix(vertices, edges.sources[among], edges.targets[among], weights)

    if edges.layers is None:
        layers = [matrix(chosen, edges.weights)]
    else:
        chosen = np.arange(len(edges.sources))[chosen]
        # A layer of weight 0 carries no rumor, though supervisors may still walk it.
        heard = chosen if edges.weights is None else chosen[edges.weights[chosen] > 0]
        codes = np.unique(edges.layers[heard]).tolist() or [0]
        layers = [matrix(heard[edges.layers[heard] == code], edges.weights) for code in codes]

    if edges.directed:
        tells, hears = from_matrices(layers), from_matrices([layer.T.tocsr() for layer in layers])
    else:
        layers = [both_ways(layer) for layer in layers]
        tells = hears = from_matrices(layers)
    if not edges.directed and edges.layers is None:
        return Snapshot(hears, tells, tells._replace(weights=1.0))
    walked = chosen if edges.walkable is None else chosen[edges.walkable[chosen]]
    return Snapshot(hears, tells, from_matrices([both_ways(matrix(walked, None))]))
