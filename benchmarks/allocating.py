"""The search for the fewest supervisors on a large network, against the last release."""

from __future__ import annotations

import subprocess
from collections.abc import Iterator
from functools import partial
from pathlib import Path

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


def measure() -> Iterator[Row]:
    """Yield the rows."""
    with both_sources() as (sources, folder):
        yield from _allocating(sources, folder)
