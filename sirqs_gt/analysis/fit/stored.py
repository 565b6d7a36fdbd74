"""A fit as data: the observations in its record, and the tables of its folder."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
from graph_tool import Graph

from sirqs_gt.analysis.fit.checks import BAND_COLUMNS
from sirqs_gt.analysis.fit.clock import Clock, Timeline
from sirqs_gt.analysis.fit.observations import Cascade, read_observations
from sirqs_gt.analysis.fit.problem import CURVE, Effort, Problem
from sirqs_gt.analysis.storage.folder import Folder
from sirqs_gt.analysis.storage.record import Record, make_record, to_arguments
from sirqs_gt.errors import NetworkError, SettingError, StorageError
from sirqs_gt.model.setup.options import OPTIONS
from sirqs_gt.model.setup.parameters import RATES
from sirqs_gt.model.setup.preparation import prepare
from sirqs_gt.model.setup.vertices import Vertices

# The sizes of an exact fit's tables, in a folder whose record has no checksums.
_DRAWS, _PROFILE_POINTS = 1000, 41


def record_of(
    fitted: Problem, cascades: Mapping[str, Cascade], effort: Effort, facts: Record
) -> Record:
    """Return the record of a problem at its estimates."""
    more = {"free": fitted.free, "seed": effort.seed, "replicates": effort.replicates}
    more |= {} if effort.budget is None else {"budget": effort.budget}
    more |= {"cascades": len(cascades)} if len(cascades) > 1 else {}
    steps = fitted.observed.steps
    record = make_record(
        "fit", fitted.vertices, fitted.network, fitted.settings, steps=steps, **more
    )
    record["fit"] = {"kind": fitted.kind, "is_one_of_many": fitted.is_one_of_many, **facts}
    record["observed"] = [
        {
            "cascade": name,
            "steps": each.steps,
            "timeline": asdict(each.timeline),
            "keys": each.keys.tolist(),
            "columns": {
                role: np.where(np.isfinite(values), values.clip(0, 2**62), -1).astype(int).tolist()
                for role, values in each.columns.items()
            },
        }
        for name, each in cascades.items()
    ]
    return record


def recorded_cascades(record: Record) -> dict[str, Cascade]:
    """Return the cascades that a record holds. One of release 1.0 holds none."""

    def cascade(each: Record) -> Cascade:
        columns = {role: np.array(values, float) for role, values in each["columns"].items()}
        for values in columns.values():
            values[values < 0] = np.inf
        keys = np.array(each["keys"], np.int64)
        return Cascade(each["steps"], Timeline(**each["timeline"]), keys, columns, _damaged)

    return {each["cascade"]: cascade(each) for each in record.get("observed", ())}


def _damaged(at: int, cause: str) -> Exception:
    return StorageError(f"The record's observations are damaged: {cause}")


def effort_of(record: Record) -> Effort:
    """Return how much a recorded fit ran."""
    settings = record["settings"]
    return Effort(settings["seed"], settings["replicates"], settings.get("budget"))


def recorded_problem(record: Record, g: Graph, again: Record) -> tuple[Problem, dict[str, Cascade]]:
    """Return the problem and the cascades of a record, given what it cannot hold."""
    differs = NetworkError("This is not the network of the stored fit: its fingerprint differs.")
    if Vertices(g).count != record["network"]["vertices"]:
        raise differs
    given = {**to_arguments(record["settings"], Vertices(g)), **again}
    for name, value in given.items():
        if isinstance(value, dict) and list(value) == ["function"]:
            raise SettingError(
                f"A record cannot hold your own {name}. Load the fit without the network, or make "
                f"it again with repeat(folder, g, {name}=...)."
            )
    options = {name: value for name, value in given.items() if name in OPTIONS}
    vertices, network, settings = prepare(
        g, given["rates"], given["engine"], given["supervisors"], options
    )
    if network.fingerprint != record["network"]["fingerprint"]:
        raise differs
    if not (cascades := recorded_cascades(record)):
        if "folder" not in record:
            raise SettingError("This record does not hold its observations. Give the fit's folder.")
        table, clock = Path(record["folder"], "observed.csv"), Clock(given["steps"], None, "number")
        cascades = read_observations(table, vertices, clock).cascades
    many = record["fit"].get("is_one_of_many", False)
    longest = longest_of(cascades)
    seen = longest.observed(vertices.count)
    problem = Problem(vertices, network, settings, seen, tuple(given["free"]), many)
    return problem.of_cascade(longest), cascades


def longest_of(cascades: Mapping[str, Cascade]) -> Cascade:
    """Return the cascade that stands for all in a record's settings."""
    return max(cascades.values(), key=lambda each: (len(each.keys) > 0, each.steps))


def read_estimates(folder: Folder) -> Any:
    """Return the estimates, which must be the recorded rates."""
    settings = folder.record["settings"]
    free = settings["free"]
    estimates = folder.table(
        "estimates.csv", ["rate", "estimate", "low", "high"], len(free), text=["rate"]
    ).set_index("rate")
    recorded = [
        settings.get(name, RATES[name].default) if name in RATES else settings[name]
        for name in free
    ]
    same = list(estimates.index) == free and np.allclose(estimates["estimate"], recorded, atol=0)
    folder.require(same, "estimates.csv", "its estimates are not the recorded rates")
    return estimates


def read_fit_tables(folder: Folder) -> tuple[Any, ...]:
    """Return the estimates, the band, any profiles, the draws and the observations."""
    settings, fit = folder.record["settings"], folder.record["fit"]
    free, steps = settings["free"], settings["steps"]
    exact = fit["log_likelihood"] is not None
    estimates = read_estimates(folder)
    band = folder.table("check.csv", BAND_COLUMNS, text=["curve"])
    whole = len(band) and band["step"].iloc[-1] == steps
    folder.require(whole, "check.csv", f"it does not reach step {steps}")

    profiles = None
    if exact:
        profiles = folder.table("profiles.csv", ["rate", "value", "height"], text=["rate"])
        whole = all((profiles["rate"] == name).sum() >= _PROFILE_POINTS for name in free)
        folder.require(whole, "profiles.csv", "a part of a profile is missing")
    draws = folder.table("draws.csv", free, _DRAWS if exact else None)
    if not exact:
        same = len(draws) and np.allclose(draws[free].median(), estimates["estimate"], 1e-9, 0)
        folder.require(same, "draws.csv", "the medians of its draws are not the estimates")

    if fit["kind"] == CURVE:
        observed = folder.table("observed.csv", ["step"], steps + 1)
    else:
        started = band.loc[band["curve"] == "started", "observed"].max()
        observed = folder.table("observed.csv", ["name", "start"], int(started))
    return estimates, band, profiles, draws, observed
