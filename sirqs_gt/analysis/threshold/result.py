"""The result of `threshold`."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import pandas as pd
from graph_tool import Graph, VertexPropertyMap

from sirqs_gt.analysis.storage.folder import Folder
from sirqs_gt.analysis.storage.record import Record, count_in
from sirqs_gt.analysis.storage.saving import Stored
from sirqs_gt.analysis.threshold.formulas import Formulas
from sirqs_gt.analysis.threshold.settled_distance import SAMPLE_ROUNDS
from sirqs_gt.analysis.threshold.survival import SimulatedThreshold
from sirqs_gt.common.arrays import Array
from sirqs_gt.common.text import counted
from sirqs_gt.model.runtime.bit_sets import WORD
from sirqs_gt.model.setup.vertices import Vertices

_FORMULAS = ("paper", "paper_error", "node_resolved", "node_resolved_error", "lambda_max_L")
_SIMULATED = ("simulated", "simulated_low", "simulated_high")


class Threshold(Stored):
    """The beta above which a rumor persists. Above 1, or infinite, means that it never does.

    Attributes:
        paper: the paper's formula, 1 / (g(rho*) Λmax(L)).
        node_resolved: the same with each vertex's own chance of being supervised.
        paper_error: the 95% margin due to sampled distances; 0 where they are exact.
        node_resolved_error: likewise.
        distances_sampled: whether the graph was too large for exact mean distances.
        lambda_max_L: the largest eigenvalue of L = diag(c) A.
        eigenvector: its eigenvector, of length 1: where the rumor first takes hold.
        rho_star: the chance that a vertex is supervised in a step.
        rumor_free: the shares of "S" and "Q" with no rumor.
        simulated: the threshold of the process, if it was asked for.
        simulated_low: the low end of its 95% interval.
        simulated_high: the high end.
        horizons: the same three after each number of `steps`: a ninth, a third and all of them.
        survival: for each `beta` tried, the share of runs that kept a spreader, and its interval.
        record: all settings, versions and the network's fingerprint.
    """

    FILES = ("eigenvector.csv", "survival.csv", "threshold.json")
    _FORMAT = "threshold"

    def __init__(
        self,
        numbers: Mapping[str, Any],
        eigenvector: Array,
        survival: pd.DataFrame | None,
        vertices: Vertices,
        record: Record,
    ) -> None:
        self.paper: float = numbers["paper"]
        self.paper_error: float = numbers["paper_error"]
        self.node_resolved: float = numbers["node_resolved"]
        self.node_resolved_error: float = numbers["node_resolved_error"]
        self.distances_sampled: bool = numbers["distances_sampled"]
        self.lambda_max_L, self.rho_star = numbers["lambda_max_L"], numbers["rho_star"]
        self.eigenvector: VertexPropertyMap = vertices.new_map("double", eigenvector)
        self.rumor_free: dict[str, float] = numbers["rumor_free"]
        self.simulated, self.simulated_low, self.simulated_high = map(numbers.get, _SIMULATED)
        self.horizons = pd.DataFrame(numbers["horizons"]) if "horizons" in numbers else None
        self.survival, self.record, self._vertices = survival, record, vertices

    @classmethod
    def _found(
        cls,
        formulas: Formulas,
        by_horizon: Mapping[int, SimulatedThreshold],
        vertices: Vertices,
        record: Record,
    ) -> Threshold:
        numbers = {**vars(formulas), "distances_sampled": formulas.sampled}
        numbers["rumor_free"] = {"S": formulas.ignorant_share, "Q": 1 - formulas.ignorant_share}
        survival = None
        for steps, each in by_horizon.items():  # The last is the one that was asked for.
            found = dict(zip(_SIMULATED, (each.beta, each.low, each.high), strict=True))
            numbers.setdefault("horizons", []).append({"steps": steps, **found})
            numbers.update(found)
            survival = each.survival
        return cls(numbers, formulas.eigenvector, survival, vertices, record)

    @classmethod
    def _load(cls, folder: Folder, g: Graph | None) -> Threshold:
        record, survival = folder.record, None
        numbers = _swap(record.pop("result"), None, math.inf)
        vector = folder.table(cls.FILES[0], ["name", "eigenvector"], record["network"]["vertices"])
        if "simulated" in numbers:
            columns = ["beta", "survival", "survival_low", "survival_high", "replicates"]
            survival = folder.table(cls.FILES[1], columns)
            ends = [numbers[name] for name in _SIMULATED if numbers[name] < 1]
            whole = survival["beta"].max() >= max(ends, default=0) * (1 - 1e-9)
            folder.require(whole, cls.FILES[1], "it does not reach the threshold")
        vertices = folder.vertices(vector["name"], g)
        return cls(numbers, vector["eigenvector"].to_numpy(), survival, vertices, record)

    def as_dict(self) -> dict[str, Any]:
        """Return the numbers for JSON, in which an infinite threshold is None."""
        names = [*_FORMULAS, "rho_star", "rumor_free", "distances_sampled"]
        names += _SIMULATED if self.simulated is not None else ()
        values = {name: getattr(self, name) for name in names}
        if self.distances_sampled or self.simulated is not None:
            values["seed"] = self.record["settings"]["seed"]
        if self.horizons is not None:
            values["horizons"] = self.horizons.to_dict("records")
        return dict(_swap(values, math.inf, None))

    def _contents(self) -> list[Any]:
        values = self.eigenvector.a[self._vertices.indices]
        vector = pd.DataFrame({"name": self._vertices.labels, "eigenvector": values})
        return [vector, self.survival, {**self.record, "result": self.as_dict()}]

    @property
    def notes(self) -> list[str]:
        """What one must know to read the numbers."""
        settings, notes = self.record["settings"], []
        if self.distances_sampled:
            notes.append(
                f"Mean distances are estimated from {SAMPLE_ROUNDS * WORD} vertices of each large "
                f"component (seed {settings['seed']}); the intervals show the effect."
            )
        if self.simulated is not None:
            start = counted(count_in(settings["spreaders"]), "spreader")
            notes.append(
                f"Simulated: half of the runs from {start} keep one for "
                f"{counted(settings['steps'], 'step')} (seed {settings['seed']}). It rises with "
                "that number of steps, which the interval does not allow for."
            )
        if self.simulated == 0 or (
            self.horizons is not None and not self.horizons["simulated"].all()
        ):
            notes.append(
                "A threshold of 0 means that the first spreaders last that long by themselves."
            )
        if self.simulated == math.inf:
            verdict = (
                "the process has no threshold"
                if self.simulated_low == 1
                else "that may be chance, and more replicates would tell if there is a threshold"
            )
            notes.append(f"Even at beta 1, fewer than half of the runs do: {verdict}.")
        if count_in(settings["supervisors"]):
            advice = " --simulate tries the process itself." if self.simulated is None else ""
            notes.append(
                f"With supervisors the formulas are far too low: they ignore the chase.{advice}"
            )
        return notes

    def _summary_parts(self) -> tuple[list[str], pd.DataFrame]:
        headline = (
            f"Λmax(L) {self.lambda_max_L:.6g}, rho* {self.rho_star:.6g}; with no rumor, "
            f"S {self.rumor_free['S']:.4g} and Q {self.rumor_free['Q']:.4g}"
        )
        rows: list[tuple[Any, ...]] = [
            (name, value, value - error, value + error) if error else (name, value, None, None)
            for name, value, error in (
                ("paper", self.paper, self.paper_error),
                ("node-resolved", self.node_resolved, self.node_resolved_error),
            )
        ]
        if self.horizons is not None:
            for steps, *found in self.horizons.itertuples(index=False):
                rows.append((f"simulated, {counted(steps, 'step')}", *found))
        elif self.simulated is not None:  # Stored by a release that tried one horizon.
            rows.append(("simulated", self.simulated, self.simulated_low, self.simulated_high))
        table = pd.DataFrame(rows, columns=["threshold", "beta", "95% low", "95% high"])
        return [headline, *self.notes], table.dropna(axis=1, how="all")


def _swap(data: Any, old: float | None, new: float | None) -> Any:
    if isinstance(data, dict):
        return {name: _swap(value, old, new) for name, value in data.items()}
    if isinstance(data, list):
        return [_swap(value, old, new) for value in data]
    return new if data == old else data
