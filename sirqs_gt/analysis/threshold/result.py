"""The result of `threshold`."""

from __future__ import annotations

import math
from pathlib import Path
from typing import Any

import pandas as pd
from graph_tool import VertexPropertyMap

from sirqs_gt.analysis.display import Summarised
from sirqs_gt.analysis.storage.record import Record
from sirqs_gt.analysis.storage.saving import save_files
from sirqs_gt.analysis.threshold.formulas import Formulas
from sirqs_gt.analysis.threshold.settled_distance import SAMPLE_ROUNDS
from sirqs_gt.analysis.threshold.survival import SimulatedThreshold
from sirqs_gt.files import PathLike
from sirqs_gt.model.confrontation.distance_search import WORD
from sirqs_gt.model.setup.vertices import Vertices
from sirqs_gt.text import counted

_FORMULAS = ("paper", "paper_error", "node_resolved", "node_resolved_error", "lambda_max_L")
_SIMULATED = ("simulated", "simulated_low", "simulated_high")


class Threshold(Summarised):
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
        survival: for each `beta` tried, the share of runs that kept a spreader, and its interval.
        record: all settings, versions and the network's fingerprint.
    """

    FILES = ("eigenvector.csv", "survival.csv", "threshold.json")

    def __init__(
        self,
        formulas: Formulas,
        simulated: SimulatedThreshold | None,
        vertices: Vertices,
        record: Record,
    ) -> None:
        self.paper, self.paper_error = formulas.paper, formulas.paper_error
        self.node_resolved = formulas.node_resolved
        self.node_resolved_error = formulas.node_resolved_error
        self.distances_sampled = formulas.sampled
        self.lambda_max_L, self.rho_star = formulas.lambda_max_L, formulas.rho_star
        self.eigenvector: VertexPropertyMap = vertices.new_map("double", formulas.eigenvector)
        self.rumor_free = {"S": formulas.ignorant_share, "Q": 1 - formulas.ignorant_share}
        self.simulated = None if simulated is None else simulated.beta
        self.simulated_low = None if simulated is None else simulated.low
        self.simulated_high = None if simulated is None else simulated.high
        self.survival = None if simulated is None else simulated.survival
        self.record, self._vertices = record, vertices

    def as_dict(self) -> dict[str, Any]:
        """Return the numbers for JSON, in which an infinite threshold is None."""
        names = [*_FORMULAS, "rho_star", "rumor_free", "distances_sampled"]
        names += _SIMULATED if self.simulated is not None else ()
        values = {name: getattr(self, name) for name in names}
        if self.distances_sampled or self.simulated is not None:
            values["seed"] = self.record["settings"]["seed"]
        return {name: None if value == math.inf else value for name, value in values.items()}

    def save(self, folder: PathLike, *, force: bool = False) -> list[Path]:
        """Write the `FILES`, and return their paths. Only `force` replaces earlier results."""
        values = self.eigenvector.a[self._vertices.indices]
        vector = pd.DataFrame({"name": self._vertices.labels, "eigenvector": values})
        record = {**self.record, "result": self.as_dict()}
        return save_files(folder, self.FILES, [vector, self.survival, record], force)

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
            start = counted(_size(settings["spreaders"]), "spreader")
            notes.append(
                f"Simulated: half of the runs from {start} keep one for "
                f"{counted(settings['steps'], 'step')} (seed {settings['seed']})."
            )
        if self.simulated == math.inf:
            notes.append(
                "Even at beta 1, fewer than half of the runs do: the process has no threshold."
            )
        if _size(settings["supervisors"]):
            advice = " --simulate finds the true one." if self.simulated is None else ""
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
        if self.simulated is not None:
            rows.append(("simulated", self.simulated, self.simulated_low, self.simulated_high))
        table = pd.DataFrame(rows, columns=["threshold", "beta", "95% low", "95% high"])
        return [headline, *self.notes], table.dropna(axis=1, how="all")


def _size(group: Any) -> int:
    return len(group["positions"]) if isinstance(group, dict) else int(group)
