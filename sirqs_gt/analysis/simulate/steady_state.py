"""The measures of a steady state, their intervals, and whether the runs have reached one."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from sirqs_gt.analysis.statistics import t_margin
from sirqs_gt.common.arrays import Array
from sirqs_gt.common.text import counted
from sirqs_gt.model.spreading.engines import MONTE_CARLO

STEADY_MEASURES = ("steady_I", "susceptibility", "extinction_rate")
# Kept beside the measures: how the density changed between the halves of the measured steps, and
# its standard deviation within the calmer half.
DRIFT_MEASURES = ("drift", "fluctuation")
_DRIFT_CONFIDENCE = 0.999
_LEAST_DRIFT = 0.02  # As a share of the density.
_PLAIN_DRIFT = 3  # In fluctuations. A straight line has 3.5.


def steady_measure_names(*settings: Mapping[str, Any]) -> list[str]:
    """Return the names of the measures that any of these recorded settings ask for."""
    if any(each.get("quasi_stationary") for each in settings):
        return list(STEADY_MEASURES)
    return list(STEADY_MEASURES[:2]) if any(e.get("burn_in") is not None for e in settings) else []


def steady_measures(density: Array, vertices: int) -> dict[str, Array]:
    """Return steady_I, susceptibility and the drift, from I by run and measured step."""
    runs, steps = density.shape
    names = (*STEADY_MEASURES[:2], *DRIFT_MEASURES)
    measures = {name: np.full(runs, np.nan) for name in names}
    if steps:
        mean = measures["steady_I"] = density.mean(axis=1)
        spread = vertices * density.var(axis=1)
        np.divide(spread, mean, out=measures["susceptibility"], where=mean > 0)
    if steps >= 8:
        early, late = np.array_split(density, 2, axis=1)
        measures["drift"] = late.mean(axis=1) - early.mean(axis=1)
        measures["fluctuation"] = np.minimum(early.std(axis=1), late.std(axis=1))
    return measures


def drift_of(measures: Mapping[str, Any]) -> float:
    """Return the mean drift of some runs as a share of their density, or 0 if it may be chance."""
    steady, drift, noise = (np.asarray(measures[name]) for name in ("steady_I", *DRIFT_MEASURES))
    known = np.isfinite(steady + drift)
    steady, drift, noise = steady[known], drift[known], noise[known]
    if not len(drift) or abs(drift.mean()) <= _LEAST_DRIFT * steady.mean():
        return 0.0
    is_sure = np.mean(np.sign(drift.mean()) * drift > _PLAIN_DRIFT * noise) > 0.5
    if len(drift) > 1:
        # As shares of each run's own density, lest a few large runs hide the drift of the others.
        own = np.divide(drift, steady, out=np.zeros(len(drift)), where=steady > 0)
        margin = t_margin(own.std(ddof=1) / np.sqrt(len(own)), len(own), _DRIFT_CONFIDENCE)
        is_sure |= np.sign(drift.mean()) * own.mean() > margin
    return float(drift.mean() / steady.mean()) if is_sure else 0.0


def drift_notes(measures: Mapping[str, Any]) -> list[str]:
    """Say so if these runs are still drifting after their burn-in."""
    if not (drift := drift_of(measures)):
        return []
    return [
        f"The spreader density is still drifting after the burn-in: it "
        f"{'rises' if drift > 0 else 'falls'} by {abs(drift):.0%} of its mean from the first half "
        "of the measured steps to the second. Take more steps and a longer burn_in."
    ]


def steady_notes(
    settings: Mapping[str, Any], densities: pd.DataFrame, outcomes: pd.DataFrame
) -> list[str]:
    """Say what one must know to read the steady state of a run."""
    if not steady_measure_names(settings):
        return []
    burn_in = settings.get("burn_in") or 0
    notes = [f"The steady state is measured over steps {burn_in + 1} to {settings['steps']}."]
    if settings.get("quasi_stationary"):
        notes.append("A run that would have died went on from one of its earlier states.")
    if settings["engine"] != MONTE_CARLO:
        notes.append("A mean field lacks the noise of the process, and so its susceptibility too.")
    lived = outcomes["steady_I"].notna().to_numpy()
    if not lived.all():
        notes.append(
            f"steady_I and the susceptibility leave out {counted(int((~lived).sum()), 'run')} of "
            f"{len(lived)} that died or ended early. With quasi_stationary, no run dies."
        )
    curves = densities.pivot(index="replicate", columns="step", values="I").to_numpy()
    return notes + drift_notes(steady_measures(curves[lived, burn_in + 1 :], 1))


def rate_interval(rates: Array, steps: int, confidence: float) -> tuple[float, float]:
    """Return an interval for the mean of some runs' extinction rates, over so many steps each.

    Student's interval fails where restarts are rare. So it is joined with Poisson's exact one, in
    which restarts that come in bursts count as fewer events.
    """
    counts, tail = np.asarray(rates, float) * steps, (1 - confidence) / 2
    counts = counts[np.isfinite(counts)]
    if len(counts) < 2:
        return np.nan, np.nan
    runs, mean, variance = len(counts), counts.mean(), counts.var(ddof=1)
    burst = max(1.0, variance / mean) if mean else 1.0
    events, margin = counts.sum() / burst, t_margin(np.sqrt(variance / runs), runs, confidence)
    low = special.gammaincinv(events, tail) * burst / runs if events else 0.0
    high = special.gammaincinv(events + 1, 1 - tail) * burst / runs
    return max(0.0, min(low, mean - margin)) / steps, min(1.0, max(high, mean + margin) / steps)


def largest_value(measure: str) -> float:
    """Return the bound on a measure, to which its intervals are cut."""
    return np.inf if measure.endswith("_step") or measure == "susceptibility" else 1.0
