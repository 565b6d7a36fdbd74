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
from sirqs_gt.common.text import counted
from sirqs_gt.model.runtime.bit_sets import WORD
from sirqs_gt.model.setup.vertices import Vertices

_FORMULAS = ("paper", "paper_error", "node_resolved", "node_resolved_error", "lambda_max_L")
_OF_FORMULAS = (*_FORMULAS, "rho_star", "rumor_free", "distances_sampled")
_SIMULATED = ("simulated", "simulated_low", "simulated_high")
_ESTABLISHED = ("established", "established_low", "established_high")
_LEFT_OUT = "formulas_do_not_cover"


class Threshold(Stored):
    """The beta above which a rumor persists, as `threshold` returns it.

    A threshold above 1, or an infinite one, means that the rumor never persists. Where the formulas
    do not hold, all that comes from them is None.

    Attributes
    ----------
    paper : float
        The paper's formula, ``1 / (g(rho*) Λmax(L))``.
    node_resolved : float
        The same, with each vertex's own chance of being supervised.
    paper_error, node_resolved_error : float
        The 95% margin of each that is due to sampled distances, or 0 where distances are exact.
    distances_sampled : bool
        Whether the graph was too large for exact mean distances.
    lambda_max_L : float
        The largest eigenvalue of L = diag(c) A.
    eigenvector : VertexPropertyMap
        Its eigenvector, of length 1, which shows where the rumor first takes hold.
    rho_star : float
        The chance that a vertex is supervised in a step.
    rumor_free : dict
        The shares of "S" and "Q" when there is no rumor.
    over : str
        What the simulation searched: "beta", "spreaders" or "supervisors".
    simulated, simulated_low, simulated_high
        The threshold of the process with its 95% interval, if it was asked for. It is a beta, the
        fewest spreaders whose rumor lasts, or the fewest supervisors who stop it.
    established, established_low, established_high
        In a search over beta, the threshold when half of the people spread from the start.
    horizons : DataFrame
        `simulated` and its interval after a ninth, a third and all of the `steps`.
    survival : DataFrame
        For each value tried, the share of runs in which the rumor lasted, with its interval.
    record : dict
        All settings, the versions and the network's fingerprint.

    Examples
    --------
    >>> import sirqs_gt as sq
    >>> found = sq.threshold(sq.load_network("karate"))
    >>> found.rumor_free["S"], found.simulated
    (1.0, None)
    """

    FILES = ("eigenvector.csv", "survival.csv", "threshold.json")
    _FORMAT = "threshold"

    def __init__(
        self,
        numbers: Mapping[str, Any],
        eigenvector: VertexPropertyMap | None,
        survival: pd.DataFrame | None,
        vertices: Vertices | None,
        record: Record,
    ) -> None:
        self.paper, self.paper_error = numbers.get("paper"), numbers.get("paper_error")
        self.node_resolved: float | None = numbers.get("node_resolved")
        self.node_resolved_error: float | None = numbers.get("node_resolved_error")
        self.distances_sampled: bool | None = numbers.get("distances_sampled")
        self.lambda_max_L, self.rho_star = numbers.get("lambda_max_L"), numbers.get("rho_star")
        self.eigenvector, self.rumor_free = eigenvector, numbers.get("rumor_free")
        self.over: str = record["settings"].get("over", "beta")
        self.simulated, self.simulated_low, self.simulated_high = map(numbers.get, _SIMULATED)
        large = map(numbers.get, _ESTABLISHED)
        self.established, self.established_low, self.established_high = large
        self.horizons = pd.DataFrame(numbers["horizons"]) if "horizons" in numbers else None
        self.survival, self.record = survival, record
        self._numbers, self._vertices = numbers, vertices

    @classmethod
    def _found(
        cls,
        formulas: Formulas | str,
        by_horizon: Mapping[int, SimulatedThreshold],
        established: SimulatedThreshold | None,
        vertices: Vertices,
        record: Record,
    ) -> Threshold:
        """Make a result. In place of the formulas there may stand what they do not cover."""
        numbers: dict[str, Any] = {_LEFT_OUT: formulas}
        vector = survival = None
        if isinstance(formulas, Formulas):
            numbers = {**vars(formulas), "distances_sampled": formulas.sampled}
            numbers["rumor_free"] = {"S": formulas.ignorant_share, "Q": 1 - formulas.ignorant_share}
            vector = vertices.new_map("double", formulas.eigenvector)
        for steps, each in by_horizon.items():  # The last is the one that was asked for.
            found = dict(zip(_SIMULATED, (each.value, each.low, each.high), strict=True))
            numbers.setdefault("horizons", []).append({"steps": steps, **found})
            numbers.update(found)
            survival = each.survival
        if established is not None:
            ends = (established.value, established.low, established.high)
            numbers.update(zip(_ESTABLISHED, ends, strict=True))
        return cls(numbers, vector, survival, vertices, record)

    @classmethod
    def _load(cls, folder: Folder, g: Graph | None) -> Threshold:
        record, survival, vertices, vector = folder.record, None, None, None
        numbers = _swap(record.pop("result"), None, math.inf)
        if _LEFT_OUT not in numbers:
            folder.require(numbers.keys() >= {*_OF_FORMULAS}, cls.FILES[2], "it lacks a formula")
            count = record["network"]["vertices"]
            table = folder.table(cls.FILES[0], ["name", "eigenvector"], count)
            vertices = folder.vertices(table["name"], g)
            vector = vertices.new_map("double", table["eigenvector"].to_numpy())
        if "simulated" in numbers:
            over = record["settings"].get("over", "beta")
            columns = [over, "survival", "survival_low", "survival_high", "replicates"]
            survival = folder.table(cls.FILES[1], columns)
            ends = [numbers[name] for name in _SIMULATED if numbers[name] < 1]
            whole = survival[over].max() >= max(ends, default=0) * (1 - 1e-9)
            folder.require(whole, cls.FILES[1], "it does not reach the threshold")
        return cls(numbers, vector, survival, vertices, record)

    def as_dict(self) -> dict[str, Any]:
        """Return the numbers, in types that JSON can hold.

        Returns
        -------
        dict
            The attributes by name. An infinite threshold is None.
        """
        names = (*_OF_FORMULAS, _LEFT_OUT, *_SIMULATED, *_ESTABLISHED)
        values = {name: self._numbers[name] for name in names if name in self._numbers}
        if self.over != "beta":
            values["over"] = self.over
        if self.distances_sampled or self.simulated is not None:
            values["seed"] = self.record["settings"]["seed"]
        if self.horizons is not None:
            values["horizons"] = self.horizons.to_dict("records")
        return dict(_swap(values, math.inf, None))

    def _contents(self) -> list[Any]:
        vector = None
        if self.eigenvector is not None and self._vertices is not None:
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
            notes += self._beta_notes() if self.over == "beta" else self._count_notes()
        if _LEFT_OUT in self._numbers:
            notes.append(
                f"The formulas are left out: they do not cover {self._numbers[_LEFT_OUT]}."
            )
        elif count_in(settings["supervisors"]):
            advice = " --simulate tries the process itself." if self.simulated is None else ""
            notes.append(
                f"With supervisors the formulas are far too low: they ignore the chase.{advice}"
            )
        return notes

    def _beta_notes(self) -> list[str]:
        settings, numbers = self.record["settings"], self._numbers
        start = counted(count_in(settings["spreaders"]), "spreader")
        notes = [
            f"Simulated: half of the runs from {start} keep the rumor alive for "
            f"{counted(settings['steps'], 'step')} (seed {settings['seed']}). It rises with "
            "that number of steps, which the interval does not allow for."
        ]
        if self.simulated == 0 or (
            self.horizons is not None and not self.horizons["simulated"].all()
        ):
            notes.append(
                "A threshold of 0 means that the first spreaders last that long by themselves."
            )
        if self.simulated == math.inf:
            verdict = (
                "the process has no threshold from this start"
                if self.simulated_low == 1
                else "that may be chance, and more replicates would tell if there is a threshold"
            )
            notes.append(f"Even at beta 1, fewer than half of the runs do: {verdict}.")
        if self.established is None or all(
            numbers[one] == numbers[other]
            for one, other in zip(_SIMULATED, _ESTABLISHED, strict=True)
        ):
            return notes
        large = "an established rumor, which half of the people spread at first,"
        if numbers["established_high"] <= numbers["simulated_low"]:
            notes.append(
                f"The threshold depends on the start: {large} lasts from beta "
                f"{self.established:.3g} on. Between the two thresholds a large rumor lasts, and "
                f"one from {start} dies more often than not."
            )
        elif numbers["simulated_high"] <= numbers["established_low"]:
            notes.append(f"The threshold depends on the start: for {large} it is higher.")
        else:
            notes.append(f"These runs cannot tell the threshold of {large} from that one.")
        return notes

    def _count_notes(self) -> list[str]:
        settings, count = self.record["settings"], self._numbers["simulated"]
        lasts = f"for {counted(settings['steps'], 'step')} (seed {settings['seed']})"
        if math.isinf(count):
            return [
                f"At the most {self.over} that were tried, about half of the runs keep the rumor "
                f"alive {lasts}. More replicates would tell if there is a tipping point."
            ]
        if count == 0:
            return [f"Even with no supervisors, only about half of the runs last {lasts}."]
        if self.over == "supervisors":
            start = counted(count_in(settings["spreaders"]), "spreader")
            return [
                f"It takes {counted(count, 'supervisor')} to stop a rumor from {start}: with "
                f"fewer, more than half of the runs keep it alive {lasts}."
            ]
        watch = counted(count_in(settings["supervisors"]), "supervisor")
        if count == 1:
            return [
                f"Against {watch}, one spreader is enough for half of the runs to last {lasts}."
            ]
        return [
            f"The tipping point against {watch} is {counted(count, 'spreader')}: from so many on, "
            f"half of the runs or more keep the rumor alive {lasts}."
        ]

    def _summary_parts(self) -> tuple[list[str], pd.DataFrame]:
        numbers, lines = self._numbers, self.notes
        rows: list[tuple[Any, ...]] = []
        if self.rumor_free is not None and self.over == "beta":
            headline = (
                f"Λmax(L) {self.lambda_max_L:.6g}, rho* {self.rho_star:.6g}; with no rumor, "
                f"S {self.rumor_free['S']:.4g} and Q {self.rumor_free['Q']:.4g}"
            )
            lines = [headline, *lines]
            for name in ("paper", "node_resolved"):
                value, error = numbers[name], numbers[f"{name}_error"]
                ends = (value - error, value + error) if error else (None, None)
                rows.append((name.replace("_", "-"), value, *ends))
        elif self.rumor_free is not None:
            formulas = f"{self.paper:.4g} (the paper's) and {self.node_resolved:.4g}"
            lines.insert(1, f"For any start, the formulas put the threshold of beta at {formulas}.")
        if self.horizons is not None:
            for steps, *found in self.horizons.itertuples(index=False):
                rows.append((f"simulated, {counted(steps, 'step')}", *found))
        elif self.simulated is not None:  # A stored threshold may have just one horizon.
            rows.append(("simulated", self.simulated, self.simulated_low, self.simulated_high))
        if self.established is not None:
            steps = counted(self.record["settings"]["steps"], "step")
            rows.append((f"established, {steps}", *map(numbers.get, _ESTABLISHED)))
        table = pd.DataFrame(rows, columns=["threshold", self.over, "95% low", "95% high"])
        return lines, table.dropna(axis=1, how="all")


def _swap(data: Any, old: float | None, new: float | None) -> Any:
    if isinstance(data, dict):
        return {name: _swap(value, old, new) for name, value in data.items()}
    if isinstance(data, list):
        return [_swap(value, old, new) for value in data]
    return new if data == old else data
