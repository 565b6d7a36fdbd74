"""The search for the fewest supervisors on a large network, against the last release.

Also how often the search claims a target that is not reached.
"""

from __future__ import annotations

import subprocess
import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import sirqs_gt as sq
from benchmarks.release import both_sources, sirqs
from benchmarks.timing import Row, duration, faster, seconds

# The release's `allocate` is stopped once it has taken this many times as long as ours.
PATIENCE = 6
ALLOCATE = "allocate email-Enron --target-efficiency 0.5 --seed 1"


def _allocating(sources: tuple[Path, Path], folder: str) -> Iterator[Row]:
    for source in sources:  # Compile.
        sirqs(source, folder, "allocate email-Enron --supervisors 900 --steps 1 --out warm")
    line = f"{ALLOCATE} --max-replicates 40"
    ours = seconds(partial(sirqs, sources[0], folder, f"{line} --out ours"))
    try:
        theirs = seconds(
            partial(sirqs, sources[1], folder, f"{line} --out theirs", PATIENCE * ours)
        )
    except subprocess.TimeoutExpired:
        stopped = f"the release was stopped after {duration(PATIENCE * ours)}"
        measured = f"**more than {PATIENCE}×** ({duration(ours)}; {stopped})"
    else:
        if len({Path(folder, out, "patrols.csv").read_text() for out in ("ours", "theirs")}) > 1:
            raise RuntimeError("The two searches have different answers.")
        measured = faster(ours, theirs)
    yield f"`sirqs {line}`, all cores", measured
    whole = seconds(partial(sirqs, sources[0], folder, f"{ALLOCATE} --out ours"))
    yield "The same with its default of 640 replicates, this source alone", duration(whole)


def _false_claims(seeds: int = 150) -> Iterator[Row]:
    """Count the claims that a rumor which rarely takes off needs no supervisor."""
    g, rates = sq.load_network("polblogs"), sq.Parameters(beta=0.016, mu=0.5)
    given: dict[str, Any] = {"spreaders": 1, "progress": False}
    runs = sq.simulate(g, rates, engine="monte-carlo", replicates=40_000, seed=seeds, **given)
    truth = runs.outcomes["final_I"].mean()
    for target in (0.0003, 0.0004):
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".* at random are stranded")
            plans = [
                sq.allocate(g, rates, target_density=target, max_supervisors=1, seed=seed, **given)
                for seed in range(seeds)
            ]
        claims = sum(plan.fewest_supervisors == 0 for plan in plans)
        yield (
            f"Claims of a density of {target:g} with no supervisors on `polblogs` (`beta` 0.016, "
            f"`mu` 0.5, one spreader), where 40,000 runs give {truth:.2g}",
            f"**{claims}** of {seeds} seeds",
        )


def measure() -> Iterator[Row]:
    """Yield the rows."""
    with both_sources() as (sources, folder):
        yield from _allocating(sources, folder)
    yield from _false_claims()
