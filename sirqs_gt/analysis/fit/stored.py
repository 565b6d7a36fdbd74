"""The tables of a stored fit, checked against its record and against each other."""

from __future__ import annotations

from typing import Any

import numpy as np

from sirqs_gt.analysis.fit.problem import CURVE
from sirqs_gt.analysis.storage.folder import Folder

# The sizes of an exact fit's tables, in a folder whose record has no checksums.
_DRAWS, _PROFILE_POINTS = 1000, 41


def read_fit_tables(folder: Folder) -> tuple[Any, ...]:
    """Return the estimates, the band, any profiles, the draws and the observations."""
    settings, fit = folder.record["settings"], folder.record["fit"]
    free, steps = settings["free"], settings["steps"]
    exact = fit["log_likelihood"] is not None
    estimates = folder.table(
        "estimates.csv", ["rate", "estimate", "low", "high"], len(free), text=["rate"]
    ).set_index("rate")
    recorded = [settings.get(name, 0.0) for name in free]
    same = list(estimates.index) == free and np.allclose(estimates["estimate"], recorded, atol=0)
    folder.require(same, "estimates.csv", "its estimates are not the recorded rates")

    columns = ["curve", "step", "observed", "low", "median", "high"]
    band = folder.table("check.csv", columns, text=["curve"])
    whole = len(band) and band["step"].iloc[-1] == steps
    folder.require(whole, "check.csv", f"it does not reach step {steps}")

    profiles = None
    if exact:
        profiles = folder.table("profiles.csv", ["rate", "value", "height"], text=["rate"])
        whole = all((profiles["rate"] == name).sum() >= _PROFILE_POINTS for name in free)
        folder.require(whole, "profiles.csv", "a part of a profile is missing")
    draws = folder.table("draws.csv", free, _DRAWS if exact else None)
    if not exact:
        same = len(draws) and np.allclose(draws[free].median(), recorded, 1e-9, 0)
        folder.require(same, "draws.csv", "the medians of its draws are not the estimates")

    if fit["kind"] == CURVE:
        observed = folder.table("observed.csv", ["step"], steps + 1)
    else:
        started = band.loc[band["curve"] == "started", "observed"].max()
        observed = folder.table("observed.csv", ["name", "start"], int(started))
    return estimates, band, profiles, draws, observed
