"""The result of `contrast`, fresh or from its folder."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd

from sirqs_gt.analysis.contrast.intervals import (
    FEWEST_PAIRS,
    could_have_died,
    differing_pairs,
    paired_means,
    paired_shares,
)
from sirqs_gt.analysis.display import run_size
from sirqs_gt.analysis.parallel.cells import Measures
from sirqs_gt.analysis.simulate.cautions import OWN_PEAKS, doubtful_containment, mixed_fates
from sirqs_gt.analysis.simulate.steady_state import drift_notes, steady_measure_names
from sirqs_gt.analysis.simulate.trace import curve_measures, reach_among
from sirqs_gt.analysis.statistics import t_margin
from sirqs_gt.analysis.storage.journal import JOURNAL
from sirqs_gt.analysis.storage.record import Record, differences, is_random, model_in
from sirqs_gt.analysis.storage.resuming import Resumable
from sirqs_gt.common.arrays import Array
from sirqs_gt.common.tables import labels
from sirqs_gt.errors import SettingError, StorageError
from sirqs_gt.model.setup.checks import one_of
from sirqs_gt.model.setup.groups import Groups
from sirqs_gt.model.setup.table import SPREADER
from sirqs_gt.model.spreading.engines import MONTE_CARLO

_TOO_FEW = "too_few_pairs"
_IN_WORDS = {"final_I": "final spreader density", "peak_I": "peak"}


class Contrast(Resumable):
    """Scenarios side by side, as `contrast` returns them.

    Attributes
    ----------
    table : DataFrame
        For each `scenario` and `measure`, its `mean`, and its paired `difference` from the first
        scenario, with a 95% interval from `low` to `high`. The measures are those of
        `Result.outcomes`, and `contained`, the share of runs in which the rumor was contained. A
        measure that some run lacks is NaN. An interval is widened where its difference rests on a
        few pairs, and the summary names those for which too few pairs differ.
    group_table : DataFrame
        The same for each `group`, if groups were given.
    outcomes : DataFrame
        A row for each scenario and replicate.
    verdicts
        A sentence for each scenario.
    record : dict
        The first scenario's settings, and how each of the others differs from them.

    Examples
    --------
    >>> import sirqs_gt as sq
    >>> plans = {"slow": {"beta": 0.1}, "fast": {"beta": 0.5}}
    >>> study = sq.contrast(sq.load_network("karate"), scenarios=plans, spreaders=5, seed=1)
    >>> len(study.outcomes)
    200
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
        self._models = {name: model_in({**settings, **own}) for name, own in record["scenarios"]}
        self._states = list({state: 0 for each in self._models.values() for state in each.states})
        groups = Groups.recorded(settings["groups"]) if "groups" in settings else None
        # Totals are kept for everyone, and then for each group.
        self._groups = groups.names if groups else []
        self._sizes = [record["network"]["vertices"], *(groups.sizes if groups else ())]
        self._steady = steady_measure_names(
            *({**settings, **own} for _, own in record["scenarios"])
        )
        self._reach = reach_among(
            ({**settings, **record["scenarios"][at][1]}, cells[at]) for at in cells
        )
        outcomes = {name: self._outcomes(name, 0) for name in self._runs}
        self.outcomes = _stacked(
            "scenario", {name: each.reset_index() for name, each in outcomes.items()}
        )
        self._fates = {name: self._two_kinds(name, outcomes) for name in outcomes}
        self._exact = _exact_scenarios(record, self._runs)
        table = self._paired_table(outcomes)
        self.table, self._too_few = table.drop(columns=_TOO_FEW), table[table[_TOO_FEW]]
        by_group = {
            group: self._paired_table({name: self._outcomes(name, part) for name in self._runs})
            for part, group in enumerate(self._groups, start=1)
        }
        self._by_group = _stacked("group", by_group) if by_group else None
        self.group_table = None if self._by_group is None else self._by_group.drop(columns=_TOO_FEW)
        self.verdicts = {
            name: f"{self._verdict(name, outcomes)} {self._caution(name)}".strip()
            for name in outcomes
        }

    def _densities(self, scenario: str, part: int) -> Array:
        """Return densities by run, step and state. Nobody is in a state that a model lacks."""
        totals = self._runs[scenario]["totals"][:, :, part]
        densities = np.zeros((*totals.shape[:2], len(self._states)))
        densities[..., [*map(self._states.index, self._models[scenario].states)]] = totals
        return np.asarray(densities / self._sizes[part])

    def _outcomes(self, scenario: str, part: int) -> pd.DataFrame:
        densities, settings = self._densities(scenario, part), self.record["settings"]
        last_step = np.full(len(densities), settings["steps"])
        measures = curve_measures(self._states, densities, last_step, settings["containment"])
        measures["contained"] = 1.0 - np.isnan(measures["containment_step"])
        if part == 0:
            measures.update(
                {name: self._runs[scenario][name] for name in ("coverage", "hit_share")}
            )
            lacking = np.full(len(densities), np.nan)
            measures.update(
                {
                    name: self._runs[scenario].get(name, lacking)
                    for name in (*self._reach, *self._steady)
                }
            )
        return pd.DataFrame(measures).rename_axis("replicate")

    def _two_kinds(self, scenario: str, outcomes: Mapping[str, pd.DataFrame]) -> tuple[bool, float]:
        """Tell whether its runs or the first's can both die out and take off.

        If none did die, also return the size of an outbreak, which is what would be at stake.
        """
        pair, changes = (next(iter(outcomes)), scenario), dict(self.record["scenarios"])
        if any(mixed_fates(outcomes[name], self._models[name]) for name in pair):
            return True, 0.0
        if any(
            {**self.record["settings"], **changes[name]}["engine"] == MONTE_CARLO
            and could_have_died(self._runs[name]["totals"][:, :, 0, SPREADER])
            for name in pair
        ):
            return True, max(outcomes[name]["peak_I"].max() for name in pair)
        return False, 0.0

    def _paired_table(self, outcomes: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
        baseline, tables = next(iter(outcomes.values())), {}
        measures, first = baseline.columns, baseline.to_numpy(float)
        most = np.where(measures.str.endswith("_step"), self.record["settings"]["steps"], 1.0)
        most[measures == "susceptibility"] = self.record["network"]["vertices"]
        is_share = measures == "contained"
        for name, table in outcomes.items():
            own = table.to_numpy(float)
            two_kinds, outbreak = self._fates[name]
            constant = np.ptp(np.concatenate([first, own]), axis=0) == 0
            least = np.where(constant, most, outbreak)
            found = paired_means(first, own, two_kinds=two_kinds, least_range=least)
            found[:, is_share] = paired_shares(first[:, is_share], own[:, is_share])
            unsupervised = (measures == "coverage") & ~(first + own).any(axis=0)
            exact = unsupervised | (name in self._exact)
            difference, low, high = np.clip(np.where(exact, found[0], found), -most, most)
            few = differing_pairs(first, own) < FEWEST_PAIRS
            columns = {"measure": list(measures), "mean": own.mean(axis=0)}
            columns.update(difference=difference, low=low, high=high)
            columns[_TOO_FEW] = few & ~exact & ~is_share & ~np.isnan(difference)
            tables[name] = pd.DataFrame(columns)
        return _stacked("scenario", tables)

    def _too_few_in(self, scenario: str) -> list[str]:
        return list(self._too_few.loc[self._too_few["scenario"] == scenario, "measure"])

    def _drift_notes(self, scenario: str) -> list[str]:
        return drift_notes(self._runs[scenario]) if "drift" in self._runs[scenario] else []

    def _says_nothing_sure(self, scenario: str) -> bool:
        return set(self._too_few_in(scenario)) >= set(_IN_WORDS)

    def _caution(self, scenario: str) -> str:
        """Say so if too few pairs differ in a measure that the scenario's verdict speaks of."""
        named = [_IN_WORDS[each] for each in self._too_few_in(scenario) if each in _IN_WORDS]
        if not named:
            return ""
        return (
            f"Fewer than {FEWEST_PAIRS} pairs of runs differ in the {' and in the '.join(named)}, "
            "which is too few for an interval that can be trusted. More replicates may find some."
        )

    def curves(self, state: str = "I", *, group: str | None = None) -> pd.DataFrame:
        """Return a state's mean density over time, and its paired difference.

        Parameters
        ----------
        state : str
            A state of any scenario's model.
        group : str, optional
            A group, to give the shares within it.

        Returns
        -------
        DataFrame
            A row for each scenario and step, with `mean` and `difference`. Both have 95% bands, as
            `mean_low`, `mean_high` and so on. The band of a difference is widened as in `table`, at
            the steps at which any pair differs.
        """
        code = self._states.index(one_of("state", state, self._states))
        if group is not None and not self._groups:
            raise SettingError("No groups were followed. Run with --groups (groups=...).")
        part = 0 if group is None else 1 + self._groups.index(one_of("group", group, self._groups))
        runs = {name: self._densities(name, part)[:, :, code] for name in self._runs}
        first, tables = next(iter(runs.values())), {}
        for name, own in runs.items():
            columns = {"step": np.arange(own.shape[1])}
            paired = paired_means(first, own, two_kinds=self._fates[name][0])
            exact = (differing_pairs(first, own) == 0) | (name in self._exact)
            paired = np.where(exact, paired[0], paired)
            for column, band, least in (
                ("mean", _mean_interval(own), 0),
                ("difference", paired, -1),
            ):
                mean, low, high = np.clip(band, least, 1)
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
            if outcomes[name][row["measure"]].equals(outcomes[first][row["measure"]]):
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
            notes = mixed_fates(outcomes, self._models[str(name)]) + doubtful_containment(
                outcomes, line
            )
            notes += self._drift_notes(name)
            if self._steady and (lacking := int(outcomes["steady_I"].isna().sum())):
                notes.append(
                    f"steady_I has no mean, as {lacking} of {len(outcomes)} runs lack it. With "
                    "quasi_stationary in every scenario, none does."
                )
            if others := [each for each in self._too_few_in(name) if each not in _IN_WORDS]:
                notes.append(f"Too few pairs differ to trust the intervals of {', '.join(others)}.")
            lines += [f"'{name}': {sentence}" for sentence in notes]
        lines.append(f"{OWN_PEAKS}, and contained the share of runs that fell below {line:g}.")
        table = self.table[
            self.table["measure"].isin([*_IN_WORDS, "contained", "reach", *self._steady])
        ]
        # Sums that should cancel leave rounding errors of about 1e-17.
        return lines, table.round({"difference": 15})

    def _more_tables(self) -> dict[str, pd.DataFrame]:
        if self._by_group is None:
            return {}
        table = self._by_group[self._by_group["measure"].isin(list(_IN_WORDS))]
        shown = table if table[_TOO_FEW].any() else table.drop(columns=_TOO_FEW)
        return {"As shares of each group:": shown}


def _mean_interval(runs: Array) -> Array:
    """Return the mean over the first axis, and the two ends of Student's 95% interval."""
    mean = runs.mean(axis=0)
    margin = t_margin(runs.std(axis=0, ddof=1) / np.sqrt(len(runs)), len(runs), 0.95)
    return np.array([mean, mean - margin, mean + margin])


def _exact_scenarios(record: Record, runs: Mapping[str, Measures]) -> set[str]:
    """Return the scenarios that are the first again, or in which, as in it, nothing is random."""
    first, exact = next(iter(runs.values())), set()
    for (name, changes), network in zip(record["scenarios"], record["fingerprints"], strict=True):
        if name not in runs:
            continue
        own = {**record["settings"], **changes}
        own = {key: value for key, value in own.items() if value is not None}
        # Two functions can have one name, so equal settings are not enough.
        equal = np.array_equal(runs[name]["totals"], first["totals"])
        same = equal and not changes and network == record["fingerprints"][0]
        if same or not (is_random(record["settings"]) or is_random(own)):
            exact.add(name)
    return exact


def _stacked(column: str, tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Return equally long tables as one, with their names in a first column."""
    table = pd.concat(tables.values(), ignore_index=True)
    names = [name for name, each in tables.items() for _ in range(len(each))]
    table.insert(0, column, labels(names, len(names)))
    return table
