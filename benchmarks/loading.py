"""Loading edge lists, against graph-tool's `load_graph_from_csv`.

Each load runs in a fresh process, so that its peak memory is its own.
"""

from __future__ import annotations

import multiprocessing
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.timing import Row, faster, peak_bytes

SMALL, LARGE = 10**6, 10**7
LINES_PER_VERTEX = 10


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    vertices: int


def measure() -> list[Row]:
    """Return the rows."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "edges.csv"
        _write_edges(path, SMALL, prefix="")
        small = _apart(_load, path, "ours")
        _write_edges(path, LARGE, prefix="")
        large, peer = _apart(_load, path, "ours"), _apart(_load, path, "graph-tool")
        _write_edges(path, SMALL, prefix="user")
        named, named_peer = _apart(_load, path, "ours"), _apart(_load, path, "graph-tool")
    return [
        ("1e7 lines, numbered vertices", _ratio(large, peer)),
        ("1e6 lines, named vertices", _ratio(named, named_peer)),
        (
            "1e6 and 1e7 lines, numbered vertices",
            f"{small.seconds:.2f} s and {large.seconds:.1f} s "
            f"({large.seconds / small.seconds:.1f} times); {small.megabytes:,.0f} MB and "
            f"{large.megabytes:,.0f} MB ({large.megabytes / small.megabytes:.1f} times)",
        ),
    ]


def _ratio(ours: Cost, peer: Cost) -> str:
    if ours.vertices != peer.vertices:
        raise RuntimeError(f"The loaders disagree: {ours.vertices} and {peer.vertices} vertices.")
    return faster(ours.seconds, peer.seconds)


def _write_edges(path: Path, lines: int, prefix: str) -> None:
    rng = np.random.default_rng(1)
    with path.open("w") as out:
        for _ in range(lines // 10**5):
            ends = rng.integers(lines // LINES_PER_VERTEX, size=2 * 10**5).tolist()
            out.write(f"{prefix}%d,{prefix}%d\n" * 10**5 % tuple(ends))


def _apart(work, *arguments) -> Cost:
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def _load(path: Path, loader: str) -> Cost:
    import graph_tool
    import psutil

    from sirqs_gt.networks import load_network

    graph_tool.openmp_set_num_threads(1)
    before, start = psutil.Process().memory_info().rss, time.perf_counter()
    if loader == "ours":
        g = load_network(path)
    else:
        g = graph_tool.load_graph_from_csv(str(path), directed=False)
    seconds = time.perf_counter() - start
    return Cost(seconds, (peak_bytes() - before) / 1e6, g.num_vertices())
