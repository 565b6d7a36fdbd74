"""Fading and many cascades: real threads, the coverage of the intervals, and the cost."""

from __future__ import annotations

import os
import time
import tracemalloc
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import sirqs_gt as sq
from benchmarks.cascades import cascade
from benchmarks.timing import Row, costs

HELD = sq.Parameters(xi=1, mu=0, gamma2=0)
FREE = ["beta", "background", "fading", "fading_time"]
TRUTH = HELD.replace(beta=0.15, background=0.004, fading=1.5, fading_time=5)
NETWORK, STEPS = "ba:n=400,m=4,seed=1", 40
# The true rates, the observed columns, the free rates, and how many cascades are tried.
SIMULATED = {
    "starts, `fading_time` held": (TRUTH, ["name", "start"], FREE[:3], 100),
    "starts, both free": (TRUTH, ["name", "start"], FREE, 100),
    "hidden ends": (TRUTH.replace(mu=0.1), ["name", "start"], FREE[:3], 30),
    "a curve of new spreaders": (TRUTH, ["step", "new_spreaders"], ["beta", "fading"], 30),
}
fit = partial(sq.fit, threads=1, seed=1)


def threads_of(folder: Path) -> tuple[Any, pd.DataFrame]:
    """Return the follower network, and the tweets of its 44 threads."""
    edges, people, tweets = (folder / f"ottawa-all-{x}.csv" for x in ("edges", "people", "tweets"))
    return sq.load_network(edges, vertex_table=people, directed=True), pd.read_csv(tweets)


def real_threads(g: Any, tweets: pd.DataFrame) -> Iterator[Row]:
    """Yield how often a thread passes its check, and how well its end is forecast."""
    for label, free in (("`fading` and `fading_time` free", FREE), ("constant rates", FREE[:2])):
        rows = []
        for _, thread in tweets.groupby("cascade"):
            passes = fit(g, thread, HELD, free=free, steps=120)._fits()
            ahead = fit(g, thread, HELD, free=free, steps=30, replicates=39)
            end = ahead.forecast(90, seed=1, threads=1).counts.iloc[-1]
            new = (thread["start"] > 30).sum()
            error = abs(end["median"] - len(thread)) / new
            rows.append((passes, error, end["low"] <= len(thread) <= end["high"]))
        passes, errors, inside = np.array(rows).T
        for work, measured in [
            ("fits that pass the check over 120 minutes", _share(passes)),
            (
                "forecast from minute 30 to 120: median error, over the number of new sharers",
                f"**{np.median(errors):.2f}**",
            ),
            ("ends inside the 90% band of that forecast", _share(inside)),
        ]:
            yield f"Each thread alone, {label}: {work}", measured


def _share(holds: Any) -> str:
    return f"**{np.mean(holds):.0%}** ({np.sum(holds):.0f} of {len(holds)})"


def _coverage(fits: list[sq.Fit], truth: sq.Parameters) -> str:
    def holds(name: str) -> float:
        ends = (each.estimates.loc[name] for each in fits)
        return float(np.mean([row["low"] <= getattr(truth, name) <= row["high"] for row in ends]))

    return ", ".join(f"`{name}` **{holds(name):.0%}**" for name in fits[0].estimates.index)


def simulated() -> Iterator[Row]:
    """Yield how often the intervals hold the truth."""
    g = sq.load_network(NETWORK)
    for kind, (truth, columns, free, count) in SIMULATED.items():
        fits = []
        for seed in range(1000, 1000 + count):
            times, counts = cascade(g, truth, STEPS, seed)
            seen = (times if "name" in columns else counts)[columns]
            fits.append(fit(g, seen, truth, free=free, steps=STEPS, seed=seed))
        unsettled = sum(not each.record["fit"]["settled"] for each in fits)
        yield (
            f"{count} simulated fading cascades, {kind}: 95% intervals that hold the truth",
            _coverage(fits, truth) + (f"; {unsettled} did not settle" if unsettled else ""),
        )


def unequal_cascades() -> Iterator[Row]:
    """Yield how often the intervals from ten cascades hold the shared rates of many more."""
    g, random, parts = sq.load_network(NETWORK), np.random.default_rng(1), []
    for number in range(500):
        factors = np.exp(0.4 * random.standard_normal(3))
        own = {name: getattr(TRUTH, name) * x for name, x in zip(FREE, factors, strict=False)}
        times = cascade(g, TRUTH.replace(**own), STEPS, number)[0]
        parts.append(times[["name", "start"]].dropna().assign(cascade=number))
    shared = partial(fit, g, rates=TRUTH, free=FREE[:3], steps=STEPS)
    fits = [shared(pd.concat(parts[at : at + 10]), seed=at) for at in range(0, len(parts), 10)]
    yield (
        "50 sets of 10 simulated cascades with unequal rates: 95% intervals that hold the shared "
        "rates of all 500",
        _coverage(fits, shared(pd.concat(parts)).rates),
    )


def _processor_time(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def _peak_megabytes(work: Callable[[], object]) -> float:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def speed(g: Any, tweets: pd.DataFrame) -> Iterator[Row]:
    """Yield what many cascades cost, in processor time."""
    exact = partial(fit, rates=HELD.replace(fading_time=5), free=FREE[:3], steps=120)
    exact(g, tweets[tweets["cascade"].isin(["t1", "t2"])]).by_cascade  # noqa: B018 (It compiles.)
    singles = _processor_time(lambda: [exact(g, rows) for _, rows in tweets.groupby("cascade")])
    shared = _processor_time(partial(exact, g, tweets))
    yield (
        "The shared fit of 44 threads with its intervals, over 44 single exact fits",
        costs(shared, singles),
    )
    whole = _processor_time(lambda: exact(g, tweets).by_cascade)
    yield "The same with `by_cascade`, which also checks each thread", costs(whole, singles)

    tenfold = pd.concat(tweets.assign(cascade=tweets["cascade"] + f"-{at}") for at in range(10))
    ours = _processor_time(lambda: exact(g, tenfold).by_cascade)
    yield "The fit with `by_cascade`: 440 cascades, over 44", costs(ours, whole)
    large, small = (_peak_megabytes(partial(exact, g, each)) for each in (tenfold, tweets))
    yield (
        "The memory that the shared fit allocates at its peak: 440 cascades, over 44",
        f"**{large / small:.1f}** ({large:.0f} MB against {small:.0f} MB)",
    )
    wider, people = g.copy(), g.num_vertices()
    wider.add_vertex(99 * people)
    wider.vp["name"] = wider.new_vp("string", [*g.vp["name"], *map(str, range(99 * people))])
    ours = _processor_time(lambda: exact(wider, tweets).by_cascade)
    yield (
        "The fit with `by_cascade`: 100 times the vertices, over the same edges",
        costs(ours, whole),
    )


def measure() -> Iterator[Row]:
    """Yield each piece of work, and what was measured."""
    with warnings.catch_warnings():
        # Later times are left out on purpose, and failed checks and searches are counted.
        warnings.simplefilter("ignore", sq.SIRQSWarning)
        if os.environ.get("SIRQS_DATA"):
            real = threads_of(Path(os.environ["SIRQS_DATA"]) / "observed")
            yield from real_threads(*real)
            yield from speed(*real)
        yield from simulated()
        yield from unequal_cascades()
