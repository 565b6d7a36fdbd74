"""Seeded calls whose numbers every release must keep, on every stack.

`python -m tests.seeded` adds those of new calls to stored/seeded.json, and changes none.
"""

import json
from pathlib import Path

import numpy as np
import pandas as pd

import sirqs_gt as sq
from tests import fits

FILE = Path(__file__).with_name("stored") / "seeded.json"
PROCESS = {"engine": "monte-carlo"}


def run(network, rates=None, reading=None, **options):
    g = sq.load_network(network, **(reading or {}))
    settings = {"supervisors": 8, "spreaders": "10%", "steps": 12, "replicates": 3, "seed": 1}
    return sq.simulate(g, rates, **{**settings, **options}).outcomes


def told():
    g = sq.load_network("karate")
    log = sq.simulate(
        g, supervisors=2, spreaders=5, seed=1, transitions=True, **PROCESS
    ).transitions
    return log.assign(source=log["source"].fillna("-1"), cause=log["cause"].str.len()).drop(
        columns=["from", "to"]
    )


def onset():
    g = sq.load_network("football")
    options = {"supervisors": 3, "spreaders": 10, "steps": 30, "replicates": 20, "seed": 1}
    return sq.threshold(g, simulate=True, **options).survival


def fitted(kind):
    """Six decimals, as a search ends within its tolerance."""
    found = fits.fitted(kind)
    ahead = found.forecast(4, replicates=3, seed=1).outcomes[["final_S", "final_I", "peak_I"]]
    band = found.check[["low", "median", "high"]].sum().to_numpy()
    return pd.DataFrame([*found.estimates.round(6).to_numpy(), band, *ahead.to_numpy()])


CALLS = {
    **{
        engine: lambda engine=engine: run("polblogs", engine=engine, supervisors=70)
        for engine in ("mmca", "conditioned", "monte-carlo")
    },
    **{
        patrol: lambda patrol=patrol: run("football", patrol=patrol, **PROCESS)
        for patrol in ("uniform", "degree", "coordinated", "matched")
    },
    "directed": lambda: run("polblogs", reading={"directed": True}, **PROCESS),
    "weighted": lambda: run(
        "lesmis", reading={"weights": "value", "scale_weights": True}, **PROCESS
    ),
    "unequal": lambda: run(
        "football",
        sq.Parameters(beta=np.linspace(0.1, 0.5, 115), xi=1.5, w_p=[0.2, 0.9]),
        success=[1, 0.5],
        start_step=[0, 3],
        vigilant=5,
        **PROCESS,
    ),
    "nearest": lambda: run("power", evasion="nearest", supervisors=100, **PROCESS),
    "sampled": lambda: run("polblogs", distance_sample=16, supervisors=200, **PROCESS),
    "searched": lambda: run("ba:n=40000,m=3,seed=1", supervisors=300, replicates=1, **PROCESS),
    "transitions": told,
    "sweep": lambda: (
        sq.sweep(
            sq.load_network("football"),
            vary={"mu": [0.1, 0.3]},
            supervisors=4,
            replicates=2,
            seed=1,
        ).results
    ),
    "allocate": lambda: sq.allocate(
        sq.load_network("football"), target_efficiency=0.5, spreaders=10, max_replicates=40, seed=1
    ).table[["supervisors", "final_I", "control_efficiency", "replicates"]],
    "threshold": onset,
    **{f"fit to {kind}": lambda kind=kind: fitted(kind) for kind in fits.KINDS},
}


def numbers(call):
    """The stored numbers are from before runs had a reach."""
    return CALLS[call]().drop(columns="reach", errors="ignore").to_numpy(float)


if __name__ == "__main__":
    stored = json.loads(FILE.read_text()) if FILE.exists() else {}
    stored = {call: stored.get(call) or numbers(call).tolist() for call in CALLS}
    lines = (f"{json.dumps(call)}: {json.dumps(rows)}" for call, rows in stored.items())
    FILE.write_text("{\n" + ",\n".join(lines) + "\n}\n")
