"""Running the checks, each in a process of its own, so that even a crash is a finding.

It imports no library, as any of them may be what is broken.
"""

from __future__ import annotations

import os
import platform
import signal
import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from importlib import metadata
from typing import NamedTuple

from sirqs_gt.version import __version__

_LIBRARIES = ("numpy", "scipy", "pandas", "matplotlib", "numba", "llvmlite", "pycairo", "loky")
_LONGEST_SECONDS = 600
_TRIED = "conda install -c conda-forge graph-tool-base=2.98"
_NUMBA = (
    "Trust no run. Set NUMBA_CACHE_DIR to an empty folder and try again; then reinstall numba and "
    "llvmlite."
)
_GRAPH_TOOL = f"This graph-tool does not do what sirqs_gt expects. Take one that does: {_TRIED}"
_CAIRO = "Install conda-forge's cairomm-1.16 and pycairo, or Debian's python3-gi-cairo."


class Check(NamedTuple):
    """What is checked, the call in `checks` that does it, and what to do if it fails."""

    title: str
    call: str
    cure: str


LIBRARIES = Check(
    "the libraries import",
    "libraries()",
    f"Install what is missing, all from one source: {_TRIED} cairomm-1.16 pycairo",
)
CHECKS = (
    Check("monte-carlo against the exact chain", "monte_carlo()", _NUMBA),
    Check("mmca against exact values", "mean_field('mmca')", _NUMBA),
    Check("conditioned against exact values", "mean_field('conditioned')", _NUMBA),
    Check("a view's values", "view()", _GRAPH_TOOL),
    Check("distances by table", "distances(by_table=True)", _GRAPH_TOOL),
    Check("distances by search", "distances(by_table=False)", _NUMBA),
    Check("Λmax", "eigenvalue()", "Trust no threshold. Reinstall SciPy and its BLAS."),
    *(
        Check(f"a drawing as {kind}", f"drawing({kind!r})", _CAIRO)
        for kind in ("PNG", "PDF", "SVG")
    ),
    Check("a film as GIF", "drawing('GIF')", f"{_CAIRO} It also needs pillow."),
    Check(
        "a worker process",
        "worker_process()",
        "Use --threads 1. Workers need loky, a writable /dev/shm, and leave to start processes.",
    ),
)
# Last and alone, as processes that write to numba's cache at once can lose each other's entries.
COMPILING = Check("the usual commands are compiled", "usual_commands()", _NUMBA)


def versions() -> dict[str, str]:
    """Return the version of all that the numbers could depend on."""
    found = {
        "sirqs_gt": __version__,
        "Python": f"{platform.python_version()}, {platform.platform()}",
    }
    status, said = _python("import graph_tool; print(graph_tool.__version__)")
    found["graph-tool"] = "does not import" if status else said
    for name in _LIBRARIES:
        try:
            found[name] = metadata.version(name)
        except metadata.PackageNotFoundError:
            found[name] = "not found"
    return found


def run_checks() -> Iterator[tuple[Check, str | None]]:
    """Yield each check, with why it failed if it did. Without the libraries, the rest would too."""
    yield LIBRARIES, (failure := _failure(LIBRARIES))
    if failure:
        return
    pool, whole = ThreadPoolExecutor(min(os.cpu_count() or 1, 4)), True
    try:
        for check, failure in zip(CHECKS, pool.map(_failure, CHECKS), strict=True):
            whole &= failure is None
            yield check, failure
    finally:
        pool.shutdown(cancel_futures=True)
    if whole:  # Mending the stack would expire the cache.
        yield COMPILING, _failure(COMPILING)


def _failure(check: Check) -> str | None:
    status, said = _python(f"from sirqs_gt.doctor import checks; checks.{check.call}")
    if status < 0:
        return f"The process was ended by {signal.Signals(-status).name}. {said}".strip()
    return (said or f"The process ended with the status {status}.") if status else None


def _python(code: str) -> tuple[int, str]:
    """Run code as this process would import it. Return its status, and its last line."""
    command = [sys.executable, "-c", f"import sys; sys.path[:] = sys.argv[1:]; {code}", *sys.path]
    try:
        done = subprocess.run(
            command, capture_output=True, text=True, errors="replace", timeout=_LONGEST_SECONDS
        )
    except subprocess.TimeoutExpired:
        return 1, f"It did not end in {_LONGEST_SECONDS} seconds."
    lines = (done.stderr if done.returncode else done.stdout).strip().splitlines()
    return done.returncode, lines[-1][:300] if lines else ""
