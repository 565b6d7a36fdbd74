"""The result of `contrast`, fresh or from its folder."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd

from sirqs_gt.analysis.display import run_size
from sirqs_gt.analysis.parallel.cells import Measures
from sirqs_gt.analysis.simulate.cautions import OWN_PEAKS, doubtful_containment, mixed_fates
from sirqs_gt.analysis.simulate.trace import curve_measures
from sirqs_gt.analysis.statistics import t_margin
from sirqs_gt.analysis.storage.journal import JOURNAL
from sirqs_gt.analysis.storage.record import Record, differences
from sirqs_gt.analysis.storage.resuming import Resumable
from sirqs_gt.common.arrays import Array
from sirqs_gt.common.tables import labels
from sirqs_gt.errors import SettingError, StorageError
from sirqs_gt.model.setup.checks import one_of
from sirqs_gt.model.setup.groups import Groups
from sirqs_gt.model.spreading.states import STATES

_IN_WORDS = {"final_I": "final spreader density", "peak_I": "peak"}


class Contrast(Resumable):
    """Scenarios side by side.

    Attributes:
        table: for each `scenario` and `measure`, its `mean`, and its paired `difference` from the
            first scenario, with a 95% interval from `low` to `high`. The measures are those of
            `Result.outcomes`, and the share of runs `contained`. One that some run lacks is NaN.
        group_table: the same for each `group`, if groups were given.
        outcomes: a row for each scenario and replicate.
        verdicts: a sentence for each scenario.
        record: the first scenario's settings, and how each differs from them.
    """

    FILES = (
        "contrast.csv",
        "contrast_groups.csv",
        "contrast_outcomes.csv",
        JOURNAL,
        "contrast.json",
    )
    _FORMAT, _CELLS = "contrast", "scenarios"

    def __init__(self, record: Record, cells: Mapping[int, Measures]) -> None:
        if 0 not in cells:
            raise StorageError(
                f"This contrast has {len(cells)} of {len(record['scenarios'])} scenarios, and not "
                "the first. Run it again to carry on."
            )
        super().__init__(record, cells)
        self.record: Record
        settings, names = record["settings"], [name for name, _ in record["scenarios"]]
        self._runs = {names[number]: cells[number] for number in sorted(cells)}
        groups = Groups.recorded(settings["groups"]) if "groups" in settings else None
        # Totals are kept for everyone, and then for each group.
        self._groups = groups.names if groups else []
        self._sizes = [record["network"]["vertices"], *(groups.sizes if groups else ())]
        outcomes = {name: self._outcomes(name, 0) for name in self._runs}
        self.outcomes = _stacked(
            "scenario", {name: each.reset_index() for name, each in outcomes.items()}
        )
        self.table = _paired_table(outcomes)
        by_group = {
            group: _paired_table({name: self._outcomes(name, part) for name in self._runs})
            for part, group in enumerate(self._groups, start=1)
        }
        self.group_table = _stacked("group", by_group) if by_group else None
        self.verdicts = {name: self._verdict(name, outcomes) for name in outcomes}

    def _densities(self, scenario: str, part: int) -> Array:
        return np.asarray(self._runs[scenario]["totals"][:, :, part] / self._sizes[part])

    def _outcomes(self, scenario: str, part: int) -> pd.DataFrame:
        densities, settings = self._densities(scenario, part), self.record["settings"]
        last_step = np.full(len(densities), settings["steps"])
        measures = curve_measures(densities, last_step, settings["containment"])
        measures["contained"] = 1.0 - np.isnan(measures["containment_step"])
        if part == 0:
            measures.update(
                {name: self._runs[scenario][name] for name in ("coverage", "hit_share")}
            )
        return pd.DataFrame(measures).rename_axis("replicate")

    def curves(self, state: str = "I", *, group: str | None = None) -> pd.DataFrame:
        """Return, by scenario and step, a state's `mean` density and its paired `difference`.

        Both have 95% bands, as `mean_low`, `mean_high` and so on. A `group` gives its own shares.
        """
        code = STATES.index(one_of("state", state, STATES))
        if group is not None and not self._groups:
            raise SettingError("No groups were followed. Run with --groups (groups=...).")
        part = 0 if group is None else 1 + self._groups.index(one_of("group", group, self._groups))
        runs = {name: self._densities(name, part)[:, :, code] for name in self._runs}
        first, tables = next(iter(runs.values())), {}
        for name, own in runs.items():
            columns = {"step": np.arange(own.shape[1])}
            for column, values, least in (("mean", own, 0), ("difference", own - first, -1)):
                mean, low, high = np.clip(_mean_interval(values), least, 1)
                columns.update({column: mean, f"{column}_low": low, f"{column}_high": high})
            tables[name] = pd.DataFrame(columns)
        return _stacked("scenario", tables)

    def _verdict(self, name: str, outcomes: Mapping[str, pd.DataFrame]) -> str:
        first, rows = next(iter(outcomes)), self.table[self.table["scenario"] == name]
        final, peak = (rows[rows["measure"] == measure].iloc[0] for measure in _IN_WORDS)
        if name == first:
            return (
                f"'{name}', the baseline, ends with a spreader density of {final['mean']:.3g}, "
                f"after a peak of {peak['mean']:.3g}."
            )
        if outcomes[name].equals(outcomes[first]):
            return f"'{name}' has exactly the outcomes of '{first}', in every run."
        clauses = []
        for row, words in zip((final, peak), _IN_WORDS.values(), strict=True):
            low, high, gap = row["low"], row["high"], row["difference"]
            if low == 0 == high:
                clauses.append(f"the {words} is the same in every run")
            elif low <= 0 <= high:
                clauses.append(
                    f"these runs cannot tell the two apart by the {words} (95%: {low:+.2g} to "
                    f"{high:+.2g})"
                )
            else:
                least, most = sorted([abs(low), abs(high)])
                clauses.append(
                    f"the {words} is {abs(gap):.3g} {'lower' if gap < 0 else 'higher'} "
                    f"(95%: {least:.3g} to {most:.3g})"
                )
        if all(clause.startswith("these") for clause in clauses):
            clauses[1] = clauses[1].replace("these runs cannot tell the two apart", "neither")
        return f"With '{name}' against '{first}', {clauses[0]}, and {clauses[1]}."

    def _tables(self) -> list[pd.DataFrame | None]:
        return [self.table, self.group_table, self.outcomes]

    @classmethod
    def _numbers(cls, record: Record) -> range:
        return range(len(record["scenarios"]))

    @classmethod
    def _carried_on(cls, stored: Record, wanted: Record) -> tuple[Record, list[str]]:
        same = all(stored[part] == wanted[part] for part in ("scenarios", "fingerprints"))
        return wanted, differences(stored, wanted) or ([] if same else ["its scenarios are others"])

    def _summary_parts(self) -> tuple[list[str], pd.DataFrame]:
        settings = self.record["settings"]
        lines = [f"{settings['engine']}: {run_size(settings)}", *self.verdicts.values()]
        line = settings["containment"]
        for name, outcomes in self.outcomes.groupby("scenario", sort=False):
            notes = mixed_fates(outcomes) + doubtful_containment(outcomes, line)
            lines += [f"'{name}': {sentence}" for sentence in notes]
        lines.append(f"{OWN_PEAKS}, and contained the share of runs that fell below {line:g}.")
        table = self.table[self.table["measure"].isin([*_IN_WORDS, "contained"])]
        return lines, table.round({"difference": 15})  # Sums that cancel leave 1e-17.

    def _more_tables(self) -> dict[str, pd.DataFrame]:
        table = self.group_table
        if table is None:
            return {}
        return {"As shares of each group:": table[table["measure"].isin(list(_IN_WORDS))]}


def _mean_interval(runs: Array) -> Array:
    """Return the mean over the first axis, and the two ends of Student's 95% interval."""
    mean = runs.mean(axis=0)
    margin = t_margin(runs.std(axis=0, ddof=1) / np.sqrt(len(runs)), len(runs), 0.95)
    return np.array([mean, mean - margin, mean + margin])


def _paired_table(outcomes: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    first, tables = next(iter(outcomes.values())), {}
    for name, own in outcomes.items():
        most = np.where(own.columns.str.endswith("_step"), np.inf, 1)  # The others are shares.
        difference, low, high = np.clip(_mean_interval((own - first).to_numpy(float)), -most, most)
        columns = {"measure": list(own.columns), "mean": own.to_numpy(float).mean(axis=0)}
        tables[name] = pd.DataFrame({**columns, "difference": difference, "low": low, "high": high})
    return _stacked("scenario", tables)


def _stacked(column: str, tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Return equally long tables as one, with their names in a first column."""
    table = pd.concat(tables.values(), ignore_index=True)
    names = [name for name, each in tables.items() for _ in range(len(each))]
    table.insert(0, column, labels(names, len(names)))
    return table
