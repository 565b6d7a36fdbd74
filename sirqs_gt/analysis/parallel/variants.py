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
from sirqs_gt.model.setup.parameters import Model, Parameters, rates_in_use, rates_of, unused_rates
from sirqs_gt.model.setup.preparation import read_network, read_rates, read_settings
from sirqs_gt.model.setup.vertices import Vertices


def settings_of(model: Model) -> list[str]:
    """Return the names of what a variant of this model may change."""
    return [*rates_of(model), "supervisors", "engine", *OPTIONS]


class Variants(list[Variant]):
    """The variants so far of a call with these rates, steps and other settings."""

    def __init__(self, rates: Parameters | None, steps: int | None, **shared: Any) -> None:
        super().__init__()
        self.rates, self.steps = read_rates(rates), steps
        self._shared = {name: reusable(value) for name, value in shared.items()}
        self._vertices: list[Vertices] = []
        self._networks: list[tuple[list[Any], Vertices, Network]] = []

    def add(self, g: Graph, changes: Mapping[str, Any]) -> None:
        """Check and prepare the call on this graph, with some settings changed.

        The changes may also hold whole `rates`, or a `model` that takes over the shared rates.
        """
        options = {**self._shared, **changes}
        rates = read_rates(options.pop("rates", None) or self.rates)
        model = options.pop("model", rates.model)
        if model != rates.model:
            kept = rates_in_use(rates).keys() & rates_of(model).keys() - unused_rates(model)
            rates = model.parameters(**{name: getattr(rates, name) for name in kept})
        rates = rates.replace(**{k: options.pop(k) for k in rates_of(model) if k in changes})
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
