"""This source against the last release, which git supplies. Each runs in processes of its own."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

from benchmarks.release_runs import RUNS
from benchmarks.timing import Row, costs, duration, faster, race, seconds

RELEASE = "8c0155f"
ROOT = Path(__file__).parent.parent
# The release's `allocate` is stopped once it has taken this many times as long as ours.
PATIENCE = 6
ALLOCATE = "allocate email-Enron --target-efficiency 0.5 --seed 1"


def _python(source: Path, folder: str, *arguments: str, **variables: str) -> dict[str, Any]:
    """Return the arguments of a process that imports the package from `source`."""
    path = [str(source), str(ROOT), *filter(None, [os.environ.get("PYTHONPATH")])]
    variables = {**os.environ, "PYTHONPATH": os.pathsep.join(path), **variables}
    return {"args": [sys.executable, "-m", *arguments], "env": variables, "cwd": folder}


def _sirqs(source: Path, folder: str, line: str, limit: float | None = None, **more: str) -> None:
    process = _python(source, folder, "sirqs_gt", *line.split(), "--force", **more)
    subprocess.run(**process, check=True, capture_output=True, timeout=limit)


def _steps(sources: tuple[Path, Path], folder: str) -> Iterator[Row]:
    def ask(process: subprocess.Popen[str], name: str) -> None:
        print(name, file=process.stdin, flush=True)
        digests.add(process.stdout.readline())

    with ExitStack() as stack:
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        commands = (_python(each, folder, "benchmarks.release_runs") for each in sources)
        both = [stack.enter_context(subprocess.Popen(**each, **pipes)) for each in commands]
        for name in RUNS:
            digests: set[str] = set()
            ours, theirs = race(*(partial(ask, each, name) for each in both), rounds=5)
            if len(digests) > 1 or "" in digests:
                raise RuntimeError(f"{name}: a run failed, or a seed has changed its numbers.")
            yield name, faster(ours, theirs)


def _compiling(sources: tuple[Path, Path], folder: str) -> Row:
    def wait(source: Path) -> float:
        cache = tempfile.mkdtemp(dir=folder)
        run = partial(_sirqs, source, folder, "run karate --out karate", NUMBA_CACHE_DIR=cache)
        return seconds(run) - seconds(run)

    ours, theirs = map(median, zip(*([*map(wait, sources)] for _ in range(3)), strict=True))
    return "The first `sirqs run karate` less the second, as a cost", costs(ours, theirs)


def _allocating(sources: tuple[Path, Path], folder: str) -> Iterator[Row]:
    for source in sources:  # Compile.
        _sirqs(source, folder, "allocate email-Enron --supervisors 900 --steps 1 --out warm")
    line = f"{ALLOCATE} --max-replicates 40"
    ours = seconds(partial(_sirqs, sources[0], folder, f"{line} --out ours"))
    try:
        theirs = seconds(
            partial(_sirqs, sources[1], folder, f"{line} --out theirs", PATIENCE * ours)
        )
    except subprocess.TimeoutExpired:
        stopped = f"the release was stopped after {duration(PATIENCE * ours)}"
        measured = f"**more than {PATIENCE}×** ({duration(ours)}; {stopped})"
    else:
        if len({Path(folder, out, "patrols.csv").read_text() for out in ("ours", "theirs")}) > 1:
            raise RuntimeError("The two searches have different answers.")
        measured = faster(ours, theirs)
    yield f"`sirqs {line}`, all cores", measured
    whole = seconds(partial(_sirqs, sources[0], folder, f"{ALLOCATE} --out ours"))
    yield "The same with its default of 640 replicates, this source alone", duration(whole)


def measure() -> Iterator[Row]:
    """Yield the rows."""
    with tempfile.TemporaryDirectory() as release, tempfile.TemporaryDirectory() as folder:
        archive = subprocess.run(
            ["git", "archive", RELEASE, "sirqs_gt"], cwd=ROOT, stdout=subprocess.PIPE
        )
        if archive.returncode:
            sys.exit(f"This benchmark needs a git clone whose history has the commit {RELEASE}.")
        subprocess.run(["tar", "-xf", "-", "-C", release], input=archive.stdout, check=True)
        sources = (ROOT, Path(release))
        yield from _steps(sources, folder)
        yield _compiling(sources, folder)
        yield from _allocating(sources, folder)
