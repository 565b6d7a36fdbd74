"""Time and memory from 1e4 to 1e7 vertices, each size in a process of its own."""

from __future__ import annotations

import json
import subprocess
import sys
import tracemalloc
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

import sirqs_gt as sq
from benchmarks import workloads as w
from benchmarks.timing import Row, duration, peak_bytes, race, seconds

SIZES = (10**4, 10**5, 10**6, 10**7)
COLUMNS = (
    "Vertices",
    "Set-up",
    "A step",
    "A step of `mmca`",
    "A step for each edge",
    "Memory",
    "Our arrays",
)
PLOT = Path(__file__).parent.parent / "docs" / "scaling.png"


def _one_size(vertices: int) -> dict[str, float]:
    for engine in ("monte-carlo", "mmca"):  # Load the kernels.
        w.running(w.shuffled_ba(40_000), engine, 64)
    graph = w.shuffled_ba(vertices)
    found = {"vertices": vertices, "edges": graph.num_edges()}
    for engine in ("monte-carlo", "mmca"):
        states: list[sq.SIRQSState] = []
        tracemalloc.start()  # It sees NumPy's arrays, touched or not, and none of graph-tool's.
        found["set-up"] = seconds(lambda e=engine, s=states: s.append(w.new_state(graph, e, 64)))
        states[0].iterate_sync(niter=w.BURN_IN)
        found[f"{engine} bytes"] = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        found[engine] = race(states[0].iterate_sync, rounds=3, warm_up=False)[0]
    return {**found, "process": peak_bytes()}


def _plot(table: pd.DataFrame) -> None:
    from sirqs_gt.drawing import save_figure
    from sirqs_gt.drawing.figures import new_figure
    from sirqs_gt.drawing.style import styled

    with styled():
        figure, (time, memory) = new_figure(1, 2, width="page")
        edges = table["edges"]
        for engine, marker in (("monte-carlo", "o"), ("mmca", "s")):
            time.loglog(edges, table[engine], marker=marker, label=f"a step of {engine}")
            memory.loglog(edges, table[f"{engine} bytes"] / 1e9, marker=marker, label=engine)
        time.loglog(edges, table["set-up"], marker="^", label="set-up")
        linear = edges * table["monte-carlo"].iloc[-1] / edges.iloc[-1]
        time.loglog(edges, linear, ":", color="grey", label="in proportion to the edges")
        memory.loglog(edges, table["process"] / 1e9, marker="^", label="the whole process")
        for axes, label in ((time, "Seconds"), (memory, "Peak memory (GB)")):
            axes.set(xlabel="Edges", ylabel=label)
            axes.legend()
        save_figure(figure, PLOT)


def measure() -> Iterator[Row]:
    """Yield the rows, and draw them."""
    runs = []
    for size in SIZES:
        command = [sys.executable, "-m", "benchmarks.scale", str(size)]
        run = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
        held = max(run["monte-carlo bytes"], run["mmca bytes"])
        runs.append(run)
        yield (
            f"{size:,}",
            duration(run["set-up"]),
            f"**{duration(run['monte-carlo'])}**",
            duration(run["mmca"]),
            f"{run['monte-carlo'] / run['edges'] * 1e9:.0f} ns",
            f"**{run['process'] / 1e9:.2g} GB**",
            f"{held / 1e6:,.4g} MB",
        )
    _plot(pd.DataFrame(runs))


if __name__ == "__main__":
    print(json.dumps(_one_size(int(sys.argv[1]))))
