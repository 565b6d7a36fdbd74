"""Fitting: do the intervals and forecasts hold the truth, and what do they cost?"""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import pandas as pd
from loky import ProcessPoolExecutor

import sirqs_gt as sq
from benchmarks.cascades import KINDS, Trial, cascade
from benchmarks.timing import costs, race
from benchmarks.workloads import graph_tool_sirs, shuffled_ba

TRUTH = sq.Parameters(beta=0.04, mu=0.1, background=0.001, xi=1, gamma2=0)
STEPS, SEEDS = 40, range(1000, 1100)
TRIAL = Trial("ba:n=800,m=4,seed=1", TRUTH, STEPS)
# Each set's last step, and whether it is directed.
REAL = {
    "ottawa-suspects": (120, True),
    "ottawa-rideau": (120, True),
    "korea": (9, True),
    "physicians": (16, True),
    "hagelloch": (92, False),
}


def calibration() -> Iterator[tuple[str, str]]:
    """Yield the coverage of the intervals and of the forecasts."""
    with ProcessPoolExecutor() as pool:
        for kind, (_, free) in KINDS.items():
            rows = pd.DataFrame(pool.map(partial(TRIAL.run, kind), SEEDS)).astype(float)
            mean = rows.mean()
            yield (
                f"{kind}: 95% intervals that hold the truth, in {len(rows)} cascades on 800 "
                f"vertices that reach {mean['reached']:.0f} on average",
                ", ".join(f"`{name}` **{mean[name]:.0%}**" for name in free)
                + f"; {rows['unsettled'].sum():.0f} did not settle",
            )
            yield (
                f"{kind}: width of `beta`'s interval, over its value",
                f"median **{rows['width'].median():.0%}**, widest {rows['width'].max():.0%}",
            )
            yield (
                f"{kind}: 90% bands from step {STEPS // 2} that hold step {STEPS}",
                f"spreaders **{mean['spreaders']:.0%}**, ignorants **{mean['ignorants']:.0%}**",
            )


def real_sets(folder: Path) -> Iterator[tuple[str, str]]:
    """Yield the check of each real cascade, and the forecast of its end from its first half."""
    for name, (steps, directed) in REAL.items():
        people = folder / f"{name}-people.csv"
        if not people.exists():
            continue
        g = sq.load_network(folder / f"{name}-edges.csv", vertex_table=people, directed=directed)
        table, count = pd.read_csv(people), g.num_vertices()
        free = ["beta", "background", "mu"][: 2 + ("end" in table)]
        fit = partial(sq.fit, g, people, sq.Parameters(xi=1, mu=0, gamma2=0), free=free, seed=1)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", sq.SIRQSWarning)
            check, half = fit(steps=steps).check, fit(steps=steps // 2)
        band = half.forecast(steps - steps // 2, seed=1).curves(confidence=0.9).iloc[-1]
        low, high = (round(count * (1 - band[f"S_{end}"])) for end in ("high", "low"))
        reached = int((table["start"] <= steps).sum())
        fits = check["observed"].between(check["low"], check["high"]).all()
        yield (
            f"{name}: the check; people reached by step {steps}, forecast from step {steps // 2}",
            f"{'inside' if fits else 'outside'} the band; {reached}, "
            f"**{'inside' if low <= reached <= high else 'outside'}** the 90% band {low} to {high}",
        )


def speed() -> Iterator[tuple[str, str]]:
    """Yield what each kind of fit costs."""
    settings = {"engine": "monte-carlo", "spreaders": 10, "steps": STEPS, "threads": 1}
    runs = partial(sq.simulate, TRIAL.graph, TRUTH, replicates=20_000, seed=1, **settings)
    kinds = list(KINDS)[1:]
    fits = [lambda kind=kind: TRIAL.fit(kind, 1, STEPS)[0].verdicts for kind in kinds]
    *ours, theirs = race(*fits, runs, rounds=1)
    for kind, seconds in zip(kinds, ours, strict=True):
        yield f"{kind}: the fit and its check, over 20,000 runs", costs(seconds, theirs)
    g = shuffled_ba(1_000_000)
    times, state = cascade(g, TRUTH, STEPS, 1)[0], graph_tool_sirs(g)
    ours, theirs = race(
        lambda: sq.fit(g, times, TRUTH, free=["beta", "background", "mu"], threads=1),
        lambda: state.iterate_sync(niter=10),
        rounds=2,
        warm_up=False,
    )
    work = "the exact fit with its intervals on a million vertices, in SIRS steps of graph-tool"
    yield work, costs(ours, theirs / 10)


def measure() -> Iterator[tuple[str, str]]:
    """Yield each piece of work, and what was measured."""
    yield from calibration()
    if os.environ.get("SIRQS_DATA"):
        yield from real_sets(Path(os.environ["SIRQS_DATA"]) / "observed")
    yield from speed()
