"""Preparing several variants of one call, which share their arrays where they can."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from graph_tool import Graph

from sirqs_gt.analysis.parallel.cells import Variant
from sirqs_gt.analysis.simulate.ensemble import duration
from sirqs_gt.analysis.storage.record import Record, make_record
from sirqs_gt.model.setup.network import Network
from sirqs_gt.model.setup.options import NETWORK, OPTIONS
from sirqs_gt.model.setup.parameters import RATES, Parameters
from sirqs_gt.model.setup.preparation import read_network, read_settings
from sirqs_gt.model.setup.vertices import Vertices

# What a variant may change.
SETTINGS = (*RATES, "supervisors", "engine", *OPTIONS)


class Variants(list[Variant]):
    """The variants so far of a call with these rates, steps and other `SETTINGS`."""

    def __init__(self, rates: Parameters | None, steps: int | None, **shared: Any) -> None:
        super().__init__()
        self._rates, self.steps = rates, steps
        self._shared = {name: reusable(value) for name, value in shared.items()}
        self._vertices: list[Vertices] = []
        self._networks: list[tuple[list[Any], Vertices, Network]] = []

    def add(self, g: Graph, changes: Mapping[str, Any]) -> None:
        """Check and prepare the call on this graph, with some `SETTINGS` changed."""
        rates, options = self._rates, dict(self._shared)
        options.update({name: value for name, value in changes.items() if name not in RATES})
        if rates is None or isinstance(rates, Parameters):
            changed = {name: value for name, value in changes.items() if name in RATES}
            rates = (rates or Parameters()).replace(**changed)
        engine, supervisors = options.pop("engine"), options.pop("supervisors")
        made_of = [g, *(options.get(name) for name in OPTIONS if OPTIONS[name].topic == NETWORK)]
        alike = [each for each in self._networks if all(map(_same, each[0], made_of))]
        vertices = alike[0][1] if alike else Vertices(g)
        settings = read_settings(vertices, rates, engine, supervisors, options)
        if alike:
            network = alike[0][2]
        else:
            network = read_network(vertices, options, settings.supervisors.count)
            self._networks.append((made_of, vertices, network))
        self.append(Variant(network, settings, duration(network, self.steps)))
        self._vertices.append(vertices)

    def records(self, kind: str, **more: Any) -> list[Record]:
        """Return a record for each variant, with `more` among its settings."""
        return [
            make_record(kind, vertices, network, settings, steps=steps, **more)
            for vertices, (network, settings, steps) in zip(self._vertices, self, strict=True)
        ]


def _same(one: Any, other: Any) -> bool:
    return one is other or (isinstance(one, str | int | float) and one == other)


def reusable(value: Any) -> Any:
    """Return an iterator as a list, since the first variant would use it up."""
    return list(value) if isinstance(value, Iterator) else value
