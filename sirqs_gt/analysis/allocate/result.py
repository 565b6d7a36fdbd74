"""The result of `allocate`."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import pandas as pd
from graph_tool import Graph

from sirqs_gt.analysis.allocate.target import Target
from sirqs_gt.analysis.simulate.cautions import two_kinds
from sirqs_gt.analysis.statistics import share_interval
from sirqs_gt.analysis.storage.folder import Folder
from sirqs_gt.analysis.storage.record import Record
from sirqs_gt.analysis.storage.saving import Stored
from sirqs_gt.common.text import counted


def measures_of(record: Record) -> dict[str, str]:
    """Return the names of an allocation's measures, each with its heading."""
    aim = record["settings"].get("measure", "final_I")
    others = {"control_efficiency": "C_E", "cost_effectiveness": "C_e", "marginal_benefit": "M"}
    return {aim: aim.replace("_", " "), **others}


class Allocation(Stored):
    """What each number of supervisors achieves, as `allocate` returns it.

    Attributes
    ----------
    table : DataFrame
        A row for each `patrol` and number of `supervisors`. It has `final_I`, `control_efficiency`,
        `cost_effectiveness` and `marginal_benefit` (since the row before), each with `_low` and
        `_high`, and also `extinct_share` and `replicates`. With ``measure="reach"``, `reach` takes
        the place of `final_I`, and `extinct_share` is empty.
    by_patrol : DataFrame
        For each patrol, `best_supervisors` is the most cost-effective number. With a target,
        `fewest_supervisors` is the fewest shown to reach it, and `too_few` the most shown not to.
    best_supervisors : int or None
        The most cost-effective number over all patrols, if any helps.
    fewest_supervisors : int or None
        The fewest that reach the target with any patrol, if some do.
    dies_unsupervised : bool
        Whether the rumor dies without supervisors, which leaves C_E, C_e and M undefined.
    record : dict
        All settings, the versions and the network's fingerprint.

    Examples
    --------
    >>> import sirqs_gt as sq
    >>> plan = sq.allocate(sq.load_network("football"), supervisors=[10], spreaders=10, seed=1)
    >>> plan.best_supervisors
    10
    """

    FILES = ("allocation.csv", "patrols.csv", "allocation.json")
    _FORMAT = "allocation"

    def __init__(
        self,
        table: pd.DataFrame,
        searches: dict[str, tuple[int | None, int | None]],
        target: Target | None,
        record: Record,
    ) -> None:
        self.table, self.record, self._target = table, record, target
        self.dies_unsupervised = bool(table["control_efficiency"].isna().all())
        self.best_supervisors = _most_cost_effective(table)
        found = [fewest for fewest, _ in searches.values() if fewest is not None]
        self.fewest_supervisors = min(found, default=None)
        rows = {
            patrol: (_most_cost_effective(part), *searches.get(patrol, (None, None)))
            for patrol, part in table.groupby("patrol", sort=False)
        }
        columns = ["best_supervisors", "fewest_supervisors", "too_few"]
        by_patrol = pd.DataFrame(list(rows.values()), index=list(rows), columns=columns)
        self.by_patrol = by_patrol.astype("Int64").rename_axis("patrol")

    @classmethod
    def _load(cls, folder: Folder, g: Graph | None) -> Allocation:
        record, searches, target = folder.record, {}, None
        settings, answers = (
            record["settings"],
            ["best_supervisors", "fewest_supervisors", "too_few"],
        )
        measured = [name + end for name in measures_of(record) for end in ("", "_low", "_high")]
        columns = ["patrol", "supervisors", *measured, "extinct_share", "replicates"]
        table = folder.table(cls.FILES[0], columns, text=["patrol"])
        patrols = folder.table(
            cls.FILES[1], ["patrol", *answers], len(settings["patrol"]), text=["patrol"]
        )
        known = table["patrol"].isin(patrols["patrol"]).all()
        folder.require(known, cls.FILES[0], "it has rows that belong to no recorded patrol")
        for patrol, *found in patrols[["patrol", *answers]].itertuples(index=False):
            needed = {*settings["supervisors"], *(count for count in found if pd.notna(count))}
            there = set(table.loc[table["patrol"].astype(str) == str(patrol), "supervisors"])
            folder.require(needed <= there, cls.FILES[0], f"rows of {patrol!r} are missing")
        if "max_supervisors" in settings:
            goal = (
                settings[name] for name in ("target_efficiency", "target_density", "confidence")
            )
            bounds = (
                settings[name] for name in ("max_supervisors", "replicates", "max_replicates")
            )
            target = replace(Target(*goal, *bounds), measure=next(iter(measures_of(record))))
            for row in patrols.itertuples():
                fewest, too_few = (
                    None if pd.isna(n) else int(n) for n in (row.fewest_supervisors, row.too_few)
                )
                searches[row.patrol] = fewest, too_few
        return cls(table, searches, target, record)

    def _verdict(self, patrol: str) -> str:
        best, fewest, too_few = (None if pd.isna(n) else int(n) for n in self.by_patrol.loc[patrol])
        target = self._target
        if target is None:
            if best is None:
                aim = self.record["settings"].get("measure", "final density")
                return f"no number of supervisors lowered the {aim}."
            rows = self.table[self.table["patrol"] == patrol].set_index("supervisors").drop(0)
            close = rows["cost_effectiveness_high"] >= rows["cost_effectiveness_low"][best]
            rivals = ", ".join(map(str, rows.index[close].drop(best)))
            doubt = f", though the intervals overlap with {rivals}" if rivals else ""
            return f"the most cost-effective of these numbers is {best}{doubt}."
        if fewest is None:
            none = f"no number of supervisors up to {target.most_supervisors}"
            if too_few == target.most_supervisors:
                return f"{none} is enough for {target}."
            return f"{none} is shown to reach {target}. A larger max_replicates may decide it."
        lower = _below(fewest, too_few)
        sure = f"{100 * target.confidence:g}% confidence"
        return f"{target} is reached with {counted(fewest, 'supervisor')}, at {sure}.{lower}"

    def _mixed_fates(self) -> list[str]:
        """Say so if some runs died out and others took off, of the row where that matters most."""
        died = self.table["extinct_share"]
        mixed = self.table[(died > 0) & (died < 1)]
        if mixed.empty:
            return []
        row = mixed.loc[(mixed["extinct_share"] - 0.5).abs().idxmin()]
        count, runs, share = int(row["supervisors"]), int(row["replicates"]), row["extinct_share"]
        how = f" with {counted(count, 'supervisor')}"
        how += f" ({row['patrol']})" if count and len(self.by_patrol) > 1 else ""
        said = two_kinds(how, round(share * runs), runs, "final_I", row["final_I"] / (1 - share))
        if len(mixed) > 1:
            said += f" extinct_share shows a mix in {counted(len(mixed) - 1, 'more row')}."
        return [said]

    def _contents(self) -> list[Any]:
        return [self.table, self.by_patrol.reset_index(), self.record]

    def _summary_parts(self) -> tuple[list[str], pd.DataFrame]:
        settings = self.record["settings"]
        lines = [
            f"{settings['engine']}: {counted(settings['steps'], 'step')}, seed {settings['seed']}, "
            f"{100 * settings['confidence']:g}% intervals"
        ]
        if self.dies_unsupervised:
            runs = int(self.table["replicates"].iloc[0])
            share = float(share_interval(0, runs, settings["confidence"])[1])
            lines.append(
                f"The rumor dies unsupervised in all {runs:,} runs, so C_E, C_e and M are "
                f"undefined. It may still last in up to {100 * share:.2g}% of runs."
            )
        if not self.dies_unsupervised or (self._target and self._target.efficiency is None):
            lines += [f"{patrol}: {self._verdict(patrol)}" for patrol in self.by_patrol.index]
        lines += self._mixed_fates()
        shown = self.table[["patrol", "supervisors", "replicates"]].copy()
        for name, short in measures_of(self.record).items():
            shown[short] = [
                "-" if pd.isna(value) else f"{value:.3g} [{low:.3g}, {high:.3g}]"
                for value, low, high in self.table[[name, f"{name}_low", f"{name}_high"]].to_numpy()
            ]
        return lines, shown if len(self.by_patrol) > 1 else shown.drop(columns="patrol")


def _below(fewest: int, too_few: int | None) -> str:
    """Say what is known of the numbers below the answer."""
    if too_few is None:
        return " Any smaller number is undecided." if fewest else ""
    between = " The numbers between are undecided." if too_few < fewest - 1 else ""
    return f" It is not reached with {too_few:,}.{between}" if too_few or between else ""


def _most_cost_effective(table: pd.DataFrame) -> int | None:
    helpful = table[(table["supervisors"] > 0) & (table["cost_effectiveness"] > 0)]
    if helpful.empty:
        return None
    return int(helpful.loc[helpful["cost_effectiveness"].idxmax(), "supervisors"])
