"""What a picture of blocks costs, beside preparing a run and beside graph-tool's own picture."""

from __future__ import annotations

import io
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import sirqs_gt as sq
from benchmarks import workloads as w
from benchmarks.timing import Row, costs, race
from sirqs_gt.common.compat import from_draw, from_inference, repeatable_inference


def _pies(count: int) -> Row:
    graph = w.shuffled_ba(10**6)
    state = w.new_state(graph, "monte-carlo", 64)
    blocks = graph.new_vp("int", vals=np.random.default_rng(1).integers(count, size=10**6))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "pies.pdf"
        ours, preparing = race(
            lambda: sq.draw(state, blocks=blocks, merge_blocks=True).save(path),
            lambda: w.new_state(graph, "monte-carlo", 64),
            rounds=3,
        )
        measured = f"{costs(ours, preparing)}; {path.stat().st_size / 1e3:.0f} kB"
    return f"A PDF of {count} pies on BA 1e6, over preparing a run", measured


def _ring() -> Row:
    graph = sq.load_network("polblogs")
    with repeatable_inference(1):
        model = from_inference("minimize_nested_blockmodel_dl")(graph)
    theirs = {"fmt": "png", "output_size": (1560, 1560)}
    times = race(
        lambda: sq.draw(graph, blocks=model, color="value").figure.savefig(io.BytesIO()),
        lambda: from_draw("draw_hierarchy")(model, output=io.BytesIO(), **theirs),
        rounds=1,
        warm_up=False,
    )
    return "A PNG of polblogs' ring, over `draw_hierarchy` at the same size", costs(*times)


def measure() -> Iterator[Row]:
    """Yield the rows."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", sq.SIRQSWarning)
        yield from map(_pies, (20, 100))
        yield _ring()
