"""This source against the last release, which git supplies. Each runs in processes of its own.

A figure is how many times faster this source is, on whole runs whose densities must agree bit for
bit. Compiling is given as a share of the release's wait, so there less is better.
"""

from __future__ import annotations

import math
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from subprocess import DEVNULL
from typing import Any

from benchmarks.release_runs import RUNS, SMALL_OUTBREAKS
from benchmarks.timing import Row, costs, duration, faster, race, seconds

RELEASE = "8c1ff20"
# The release's `allocate` is stopped once it has taken this many times as long as ours.
PATIENCE = 6
ALLOCATE = "allocate email-Enron --target-efficiency 0.5 --seed 1"
SHORT_ALLOCATE = f"{ALLOCATE} --max-replicates 40"
ALLOCATE_WARM_UP = "allocate email-Enron --supervisors 900 --steps 1 --out warm"
ROOT = Path(__file__).parent.parent


def _python(source: Path, folder: str, *arguments: str, **variables: str) -> dict[str, Any]:
    """Return the arguments of a process that imports the package from `source`."""
    path = [str(source), str(ROOT), *filter(None, [os.environ.get("PYTHONPATH")])]
    variables = {**os.environ, "PYTHONPATH": os.pathsep.join(path), **variables}
    return {"args": [sys.executable, "-m", *arguments], "env": variables, "cwd": folder}


def sirqs(source: Path, folder: str, line: str, limit: float | None = None, **more: str) -> None:
    process = _python(source, folder, "sirqs_gt", *line.split(), "--force", **more)
    subprocess.run(**process, check=True, capture_output=True, timeout=limit)


def _share_a_core(processes: list[subprocess.Popen[Any]]) -> None:
    if hasattr(os, "sched_setaffinity"):  # Two virtual cores can differ by a quarter.
        for each in processes:
            os.sched_setaffinity(each.pid, {max(os.sched_getaffinity(0))})


def _steps(sources: tuple[Path, Path], folder: str) -> Iterator[Row]:
    def ask(process: subprocess.Popen[str], name: str) -> None:
        print(name, file=process.stdin, flush=True)
        answers.append(float(process.stdout.readline()))

    with ExitStack() as stack:
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        commands = (_python(each, folder, "benchmarks.release_runs") for each in sources)
        both = [stack.enter_context(subprocess.Popen(**each, **pipes)) for each in commands]
        _share_a_core(both)
        for name in RUNS:
            answers: list[float] = []
            ours, theirs = race(*(partial(ask, each, name) for each in both), rounds=11)
            if not math.isclose(min(answers), max(answers), rel_tol=1e-12):
                raise RuntimeError(f"{name}: a seed has changed its numbers.")
            yield name, faster(ours, theirs)
        answers = []
        for each in both:
            ask(each, SMALL_OUTBREAKS)
        yield SMALL_OUTBREAKS, faster(*answers)


def _compiling(sources: tuple[Path, Path], folder: str, line: str) -> Row:
    """Both run at once on one core, so that a busy machine slows them alike."""

    def processor_seconds(caches: list[str]) -> list[float]:
        both = []
        for source, cache in zip(sources, caches, strict=True):
            words = (*line.split(), "--force", "--out", f"{cache}/out")
            command = _python(source, folder, "sirqs_gt", *words, NUMBA_CACHE_DIR=cache)
            both.append(subprocess.Popen(**command, stdout=DEVNULL, stderr=DEVNULL))
        _share_a_core(both)
        times = []
        for each in both:
            before = sum(os.times()[2:4])
            if each.wait():
                raise RuntimeError(f"`sirqs {line}` failed.")
            times.append(sum(os.times()[2:4]) - before)
        return times

    def waits() -> list[float]:
        caches = [tempfile.mkdtemp(dir=folder) for _ in sources]
        first, second = processor_seconds(caches), processor_seconds(caches)
        return [cold - warm for cold, warm in zip(first, second, strict=True)]

    ours, theirs = sorted((waits() for _ in range(3)), key=lambda pair: pair[0] / pair[1])[1]
    return f"The first `sirqs {line}` less the second, as a cost", costs(ours, theirs)


def _allocating(sources: tuple[Path, Path], folder: str) -> Iterator[Row]:
    for source in sources:  # Compile.
        sirqs(source, folder, ALLOCATE_WARM_UP)
    line = SHORT_ALLOCATE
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


@contextmanager
def both_sources() -> Iterator[tuple[tuple[Path, Path], str]]:
    """Give the folders of this source and of the release, and one to work in."""
    with tempfile.TemporaryDirectory() as release, tempfile.TemporaryDirectory() as folder:
        archive = subprocess.run(
            ["git", "archive", RELEASE, "sirqs_gt"], cwd=ROOT, stdout=subprocess.PIPE
        )
        if archive.returncode:
            sys.exit(f"This benchmark needs a git clone whose history has the commit {RELEASE}.")
        subprocess.run(["tar", "-xf", "-", "-C", release], input=archive.stdout, check=True)
        yield (ROOT, Path(release)), folder


def measure() -> Iterator[Row]:
    """Yield the rows."""
    with both_sources() as (sources, folder):
        yield from _steps(sources, folder)
        supervised = "--engine monte-carlo --supervisors 3"
        for line in ("run karate", f"run karate {supervised}", f"run polblogs {supervised}"):
            yield _compiling(sources, folder, line)
        yield from _allocating(sources, folder)
