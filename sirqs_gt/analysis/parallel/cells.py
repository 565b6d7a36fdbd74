"""Cells: variations on one setting, each of which can run anywhere and give the same numbers."""

from __future__ import annotations

import hashlib
import json
import threading
from collections.abc import Generator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Protocol

import numpy as np

from sirqs_gt.analysis.simulate.ensemble import Ensemble
from sirqs_gt.common.arrays import Array
from sirqs_gt.model.setup.network import Network
from sirqs_gt.model.setup.parameters import rates_in_use, rates_of
from sirqs_gt.model.setup.settings import Settings
from sirqs_gt.model.step import table_for

Measures = dict[str, Array]


class Variant(NamedTuple):
    """A network and its settings, prepared where the user's graph is."""

    network: Network
    settings: Settings
    steps: int


@dataclass(frozen=True, eq=False)
class Cell:
    """Some replicates of a variant, with other rates, `patrol` or counts of people than its own."""

    changes: Mapping[str, Any]
    replicates: range
    variant: int = 0


@dataclass(frozen=True)
class Experiment:
    """What all cells share. It goes once to each process that runs them."""

    variants: Sequence[Variant]
    seed: int
    planned_runs: int  # Roughly, to judge whether a table of distances pays.
    containment: float = 0.02
    # If only the final spreaders and the reach are wanted, a run can stop once its rumor has died.
    only_final_spreaders: bool = False

    def settings_of(self, changes: Mapping[str, Any], variant: int = 0) -> Settings:
        """Return the settings of a cell, checked."""
        base = self.variants[variant].settings
        count = changes.get("supervisors", base.supervisors.count)
        return replace(
            base,
            rates=base.rates.replace(
                **{k: v for k, v in changes.items() if k in rates_of(base.model)}
            ),
            supervisors=replace(base.supervisors, count=count),
            spreaders=replace(base.spreaders, count=changes.get("spreaders", base.spreaders.count)),
            patrol=changes.get("patrol", base.patrol),
        )

    def dearest_settings(self, cell: Cell) -> Settings:
        """Return the settings of the runs that take most of a cell's time."""
        return self.settings_of(cell.changes, cell.variant)

    def seed_of(self, settings: Settings) -> int:
        """Return a cell's seed, from its rates and supervisors, whatever grid it is in."""
        rates = rates_in_use(settings.rates).values()
        plain = [None if isinstance(rate, np.ndarray) else rate for rate in rates]
        text = json.dumps([self.seed, settings.supervisors.count, *plain])
        # Six bytes, as spreadsheets keep 15 digits.
        return int.from_bytes(hashlib.sha256(text.encode()).digest()[:6], "big")

    def ensemble_of(self, cell: Cell) -> Ensemble:
        """Return a cell's runs, ready to go."""
        network, _, steps = self.variants[cell.variant]
        settings = self.settings_of(cell.changes, cell.variant)
        table_for(network, settings, self.planned_runs * steps)
        seed, may_stop = self.seed_of(settings), self.only_final_spreaders
        return Ensemble(network, settings, seed, cell.replicates, steps, until_extinct=may_stop)

    def measure(self, cell: Cell, threads: int, abandoned: threading.Event | None) -> Measures:
        """Run a cell, and return the measures of its replicates."""
        trace = self.ensemble_of(cell).run(threads, abandoned=abandoned)
        measures = trace.measures(self.containment)
        kept = measures.keys() & {"final_I", "reach"} if self.only_final_spreaders else measures
        return {name: measures[name] for name in kept}


class Runner(Protocol):
    """A place where cells run."""

    @property
    def lanes(self) -> int:
        """How many cells it takes to keep it busy."""

    def run(self, cells: Sequence[Cell]) -> Generator[tuple[Cell, Measures]]:
        """Yield each cell with its measures, as it finishes."""
