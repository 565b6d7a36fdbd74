"""`influence` against CyNetDiff, on the independent cascade.

CYNETDIFF_PYTHON names a Python that has CyNetDiff, if this one does not.
"""

from __future__ import annotations

import json
import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from graph_tool import Graph, spectral

import sirqs_gt as sq
from benchmarks.timing import Row, costs, duration, seconds
from benchmarks.workloads import shuffled_ba

REPLICATES, STEPS, ROUNDS = 100, 30, 3


def cascade(beta: float) -> sq.Parameters:
    """Return the rates at which the process is the independent cascade."""
    return sq.Parameters(beta=beta, mu=1, gamma2=0, xi=1)


@contextmanager
def cynetdiff(g: Graph, beta: float, starts: Any, replicates: int) -> Iterator[Callable[..., Any]]:
    """Yield a function that has CyNetDiff do all the runs, "batched" or "singly"."""
    python = os.environ.get("CYNETDIFF_PYTHON", sys.executable)
    matrix = spectral.adjacency(g).tocsr()
    links = {"offsets": matrix.indptr.astype("I"), "targets": matrix.indices.astype("I")}
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "runs.npz"
        np.savez(file, starts=starts, replicates=replicates, **links)
        command = [python, "-P", Path(__file__).with_name("cynetdiff_runs.py"), file, str(beta)]
        pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        with subprocess.Popen(command, **pipes) as peer:
            answers: Any = peer.stdout
            if not answers.readline():
                sys.exit("Set CYNETDIFF_PYTHON to a Python that has cynetdiff and numpy.")

            def run(how: str) -> Any:
                print(how, file=peer.stdin, flush=True)
                return json.loads(answers.readline())

            yield run


def _table(g: Graph, beta: float, starts: Any, replicates: int = REPLICATES) -> Any:
    running: dict[str, Any] = {"steps": STEPS, "seed": 1, "threads": 1, "progress": False}
    return sq.influence(g, cascade(beta), vertices=starts, replicates=replicates, **running).table


def speed(name: str, g: Graph, beta: float, count: int, replicates: int = REPLICATES) -> Row:
    """Time the runs from some random vertices. Ours is a whole call, with its set-up and table."""
    # Not the seed that shuffled the graph, which would pick its oldest vertices, the hubs.
    starts = np.random.default_rng(2).permutation(g.num_vertices())[:count]
    ours = partial(_table, g, beta, starts, replicates)
    reached = ours()["reached"].mean()
    with cynetdiff(g, beta, starts, replicates) as peer:
        rounds = [(seconds(ours), peer("batched")["seconds"]) for _ in range(ROUNDS)]
    own, theirs = (statistics.median(column) for column in zip(*rounds, strict=True))
    set_up = seconds(partial(_table, g, beta, starts[:1], replicates))
    runs = len(starts) * replicates
    return (
        f"{name}, `beta` {beta}, {runs:,} runs that reach {reached:.3g}",
        f"{costs(own / runs, theirs / runs)} a run; {(own - set_up) / theirs:.2f} without the "
        f"set-up of {duration(set_up)}",
    )


def agreement(g: Graph, beta: float, count: int = 200, replicates: int = 1000) -> Row:
    """Compare the means for the largest hubs and for random vertices."""
    degrees = g.get_total_degrees(g.get_vertices())
    starts = [
        *np.argsort(degrees)[-10:],
        *np.random.default_rng(2).choice(len(degrees), count - 10),
    ]
    with cynetdiff(g, beta, starts, replicates) as peer:
        theirs = peer("singly")
    means, table = np.array(theirs["means"]), _table(g, beta, starts)
    inside = ((table["low"] <= means) & (means <= table["high"])).mean()
    ours = _table(g, beta, starts, replicates)["reached"].mean()
    margin = 1.96 * np.sqrt(2 * np.sum(theirs["variances"]) / replicates) / count
    return (
        f"email-Enron, `beta` {beta}, {count} vertices, against {replicates:,} of its runs each",
        f"**{inside:.1%}** of its means lie in our intervals from {REPLICATES} runs; with as many "
        f"runs, our mean of all is {ours:.1f} and its {means.mean():.1f}, where chance allows "
        f"±{margin:.1f}",
    )


def whole_command(g: Graph, beta: float, every: int = 50) -> Row:
    """Time the command on all of email-Enron. CyNetDiff's time is scaled up from a sample."""
    options = f"--beta {beta} --mu 1 --gamma2 0 --xi 1 --seed 1 --threads 1"
    command = [sys.executable, "-m", "sirqs_gt", "influence", "email-Enron", *options.split()]
    with tempfile.TemporaryDirectory() as folder:
        ours = seconds(
            partial(subprocess.run, command, check=True, capture_output=True, cwd=folder)
        )
    by_degree = np.argsort(g.get_total_degrees(g.get_vertices()), kind="stable")
    sample = by_degree[every // 2 :: every]
    with cynetdiff(g, beta, sample, REPLICATES) as peer:
        theirs = peer("batched")["seconds"] * g.num_vertices() / len(sample)
    return (
        f"`sirqs influence email-Enron`, `beta` {beta}, all {g.num_vertices():,} vertices, with "
        f"its files, against {every} times CyNetDiff's time for every {every}th by degree",
        costs(ours, theirs),
    )


def measure() -> Iterator[Row]:
    """Yield the rows of the table."""
    enron = sq.load_network("email-Enron")
    yield speed("email-Enron", enron, 0.02, 300)
    yield speed("email-Enron", enron, 0.005, enron.num_vertices())
    yield speed("BA 1e6", shuffled_ba(10**6), 0.01, 100_000)
    yield speed("polblogs", sq.load_network("polblogs"), 0.2, 100, 20)
    yield speed("power", sq.load_network("power"), 0.3, 5000)
    yield whole_command(enron, 0.02)
    yield agreement(enron, 0.02)
