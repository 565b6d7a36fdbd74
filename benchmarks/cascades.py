"""Simulated cascades of known rates, and trials of `fit` on them. The tests run small ones."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

import sirqs_gt as sq

# The columns that are observed, and the rates that are fitted to them.
KINDS = {
    "starts and ends": (["name", "start", "end"], ["beta", "background", "mu"]),
    "starts alone": (["name", "start"], ["beta", "mu"]),
    "a curve of spreaders": (["step", "spreaders"], ["beta", "mu"]),
}
_load = cache(sq.load_network)


def cascade(
    g: Any, rates: sq.Parameters, steps: int, seed: int, **options: Any
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return one run of the process, as each person's first spell and as counts by step."""
    options = {"spreaders": 10, "threads": 1, **options}
    state = sq.SIRQSState(g, rates, engine="monte-carlo", seed=seed, **options)
    start, end = np.full((2, g.num_vertices()), np.nan)
    counts, before = [], np.False_
    for step in range(steps + 1):
        if step:
            state.iterate_sync()
        states = np.array(state.get_state().a)
        now = states == 1
        start[np.isnan(start) & now] = step
        end[np.isnan(end) & (before > now)] = step
        counts.append((step, now.sum(), (now > before).sum(), (states == 0).sum()))
        before = now
    names = list(g.vp["name"]) if "name" in g.vp else np.arange(len(start)).astype(str)
    times = pd.DataFrame({"name": names, "start": start, "end": end})
    return times, pd.DataFrame(counts, columns=["step", "spreaders", "new_spreaders", "ignorants"])


@dataclass(frozen=True)
class Trial:
    """A network, and the true rates of its cascades."""

    network: str
    truth: sq.Parameters
    steps: int
    budget: int | None = None

    @property
    def graph(self) -> Any:
        """The network, loaded once in each process."""
        return _load(self.network)

    def fit(self, kind: str, seed: int, steps: int) -> tuple[sq.Fit, pd.DataFrame]:
        """Return a fit that is told nothing of the free rates, and the cascade's counts."""
        columns, free = KINDS[kind]
        times, counts = cascade(self.graph, self.truth, self.steps, seed)
        seen = (times if "name" in columns else counts)[columns]
        rates = self.truth.replace(**dict.fromkeys(free, 0.5))
        options = {"steps": steps, "budget": None if "end" in columns else self.budget}
        with warnings.catch_warnings():
            # Later times are left out on purpose, and `run` counts unsettled searches.
            warnings.simplefilter("ignore", sq.SIRQSWarning)
            found = sq.fit(self.graph, seen, rates, free=free, seed=seed, threads=1, **options)
        return found, counts

    def run(self, kind: str, seed: int, replicates: int = 100) -> dict[str, float]:
        """Fit a whole cascade, and then forecast its end from its first half."""
        found, counts = self.fit(kind, seed, self.steps)
        outcome = {
            name: row["low"] <= getattr(self.truth, name) <= row["high"]
            for name, row in found.estimates.iterrows()
        }
        beta = found.estimates.loc["beta"]
        outcome.update(width=(beta["high"] - beta["low"]) / self.truth.beta)
        outcome.update(unsettled=not found.record["fit"]["settled"])
        half = self.fit(kind, seed, self.steps // 2)[0]
        ahead = half.forecast(self.steps // 2, replicates=replicates, seed=seed, threads=1)
        band, people = ahead.curves(confidence=0.9).iloc[-1], self.graph.num_vertices()
        for state, column in (("I", "spreaders"), ("S", "ignorants")):
            share = counts[column].iloc[-1] / people
            outcome[column] = band[f"{state}_low"] <= share <= band[f"{state}_high"]
        return {**outcome, "reached": people - counts["ignorants"].iloc[-1]}
