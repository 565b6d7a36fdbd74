"""Timing on a noisy machine: contenders take turns, and each is judged by its median."""

from __future__ import annotations

import resource
import statistics
import sys
import time
from collections.abc import Callable
from pathlib import Path

Row = tuple[str, ...]  # The work, and what was measured.


def seconds(work: Callable[[], object]) -> float:
    """Time one call."""
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def race(*contenders: Callable[[], object], rounds: int = 7, warm_up: bool = True) -> list[float]:
    """Return each contender's median seconds, after a round that compiles and fills caches."""
    times = [[seconds(each) for each in contenders] for _ in range(rounds + warm_up)]
    return [statistics.median(column) for column in zip(*times[warm_up:], strict=True)]


def peak_bytes() -> int:
    """Return the most memory that this process has held."""
    if sys.platform == "darwin":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    # On Linux, ru_maxrss starts from the parent's peak.
    status = Path("/proc/self/status").read_text()
    return 1024 * int(status.partition("VmHWM:")[2].split()[0])


def duration(value: float) -> str:
    """Return seconds in a unit that suits them."""
    if value >= 1000:
        return f"{value:,.0f} s"
    for unit, size in (("s", 1.0), ("ms", 1e-3)):
        if value >= size:
            return f"{value / size:.3g} {unit}"
    return f"{value * 1e6:.3g} µs"


def faster(ours: float, theirs: float) -> str:
    """Describe a speed-up."""
    ratio = f"{theirs / ours:.3g}" if theirs < 100 * ours else f"{theirs / ours:,.0f}"
    return f"**{ratio}×** ({duration(ours)} against {duration(theirs)})"


def costs(ours: float, theirs: float) -> str:
    """Describe a cost as a multiple of another."""
    return f"**{ours / theirs:.2f}** ({duration(ours)} against {duration(theirs)})"
