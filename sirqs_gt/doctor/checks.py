"""The checks themselves. Each raises if it fails.

exact.json comes from the plain NumPy model in the tests, which hold it to that.
"""

from __future__ import annotations

import json
import os
import pickle
import tempfile
from pathlib import Path
from typing import Any, cast

import sirqs_gt.common.compat

# isort: split
import numpy as np
from graph_tool import Graph, GraphView
from scipy.sparse import csgraph

import sirqs_gt as sq
from sirqs_gt.analysis.parallel import worker
from sirqs_gt.analysis.parallel.cells import Cell, Experiment, Variant
from sirqs_gt.common.arrays import both_ways, simple_matrix
from sirqs_gt.errors import SIRQSError
from sirqs_gt.model.patrol.patrols import PATROLS
from sirqs_gt.model.setup.preparation import prepare
from sirqs_gt.model.spreading.engines import Engine

EXACT = json.loads(Path(__file__).with_name("exact.json").read_text("utf-8"))
_SIGNATURES = {"PNG": b"\x89PNG", "PDF": b"%PDF", "SVG": b"<?xml", "GIF": b"GIF8"}


def _expect(what: str, found: Any, expected: Any, tolerance: Any = 1e-10) -> None:
    found, expected = np.asarray(found, float), np.asarray(expected, float)
    if found.shape != expected.shape or not np.all(np.isclose(found, expected, 0, tolerance)):
        raise SIRQSError(f"{what} should be {expected.ravel()[:4]}, not {found.ravel()[:4]}.")


def _graph(edges: Any, *, directed: bool = False) -> Graph:
    g = Graph(directed=directed)
    g.add_edge_list(np.array(edges))
    return g


def _final(engine: Engine, replicates: int) -> Any:
    g, rates = _graph(EXACT["edges"]), sq.Parameters(**EXACT["rates"])
    result = sq.simulate(g, rates, engine=engine, replicates=replicates, **EXACT["options"])
    return result.vertices[list("SIRQ")].to_numpy().T


def libraries() -> None:
    """Every library that a run needs can be imported."""
    for name in ("sirqs_gt.api", "matplotlib.figure", "threadpoolctl"):
        __import__(name)


def mean_field(engine: Engine) -> None:
    """A few steps give the exact probabilities."""
    _expect("The probabilities", _final(engine, 1), EXACT[engine])


def monte_carlo() -> None:
    """Many runs are within five standard errors of the enumerated Markov chain."""
    runs, exact = 20_000, np.array(EXACT["monte-carlo"])
    error = np.sqrt(np.abs(exact * (1 - exact)) / runs)
    _expect("The shares of runs", _final("monte-carlo", runs), exact, 5 * error + 1e-12)


def view() -> None:
    """A reversed and filtered view keeps its values, through a run and through an export."""
    g = _graph([(0, 1), (2, 1), (3, 2), (4, 3)], directed=True)
    u = GraphView(g, vfilt=np.arange(5) > 0, reversed=True)
    u.ep["w"] = g.new_ep("double", vals=[0.1, 0.5, 1, 1])
    u.vp["age"] = g.new_vp("int", vals=[5, 6, 7, 8, 9])
    state = sq.SIRQSState(u, sq.Parameters(beta=1, xi=1), spreaders=[1], weights="w")
    state.iterate_sync()
    _expect("The chances of spreading", state.probability("I").fa, [0.92, 0.5, 0, 0])
    with tempfile.TemporaryDirectory() as folder:
        for source in (u, sq.export_graph(state, Path(folder) / "view.gt")):
            copy = sq.load_network(source, directed=True, weights="w")
            _expect("The vertices' values", copy.vp["age"].a, [6, 7, 8, 9])
            edges = sorted(copy.get_edges([copy.ep["weight"]]).tolist())
            _expect("The edges", edges, [[0, 1, 0.5], [1, 2, 1], [2, 3, 1]])


def distances(*, by_table: bool) -> None:
    """The mean distance to 70 supervisors, in several components, is SciPy's."""
    count = 200 if by_table else 40_000  # Large enough for two threads to share the search.
    edges = np.random.default_rng(1).integers(count, size=(2 * count, 2))
    g = _graph([*edges, (count - 1, count - 1)])
    state = sq.SIRQSState(g, supervisors=70, engine="monte-carlo", seed=1, threads=2)
    state.iterate_sync(64 * count if by_table else 1)  # So long that graph-tool fills the table.
    matrix = both_ways(
        simple_matrix(count, edges[:, 0].astype("i4"), edges[:, 1].astype("i4"), None)
    )
    hops = np.ma.masked_invalid(csgraph.dijkstra(matrix, indices=state.positions, unweighted=True))
    _expect("The distances", state.distance.a, hops.mean(axis=0).filled(np.inf))


def eigenvalue() -> None:
    """Λmax of a grid, which is known in closed form, and of a small star."""
    grid = np.arange(600).reshape(20, 30)
    pairs = [(grid[:, :-1], grid[:, 1:]), (grid[:-1], grid[1:])]
    edges = np.concatenate([np.column_stack([u.ravel(), v.ravel()]) for u, v in pairs])
    exact = 2 * np.cos(np.pi / 21) + 2 * np.cos(np.pi / 31)
    for g, value in ((_graph(edges), exact), (_graph([(0, leaf) for leaf in range(1, 10)]), 3)):
        _expect("Λmax", sq.threshold(g, sq.Parameters(xi=1)).lambda_max_L, value, 1e-8)


def drawing(kind: str) -> None:
    """A file of this kind is written, and the picture shows spreaders and ignorants."""
    from matplotlib.colors import to_rgb
    from PIL import Image

    from sirqs_gt.drawing.style import STATE_COLORS

    state = sq.SIRQSState(_graph(EXACT["edges"]), spreaders=[0])
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"picture.{kind.lower()}"
        if kind == "GIF":
            sq.animate(state, path, steps=0, seed=1)
        else:
            sq.draw(state, seed=1, legend=False).save(path)
        content = path.read_bytes()
        if not content.startswith(_SIGNATURES[kind]):
            raise SIRQSError(f"The file is not a {kind}.")
        for colour in (STATE_COLORS["S"], STATE_COLORS["I"]):
            if kind in ("PNG", "GIF"):
                with Image.open(path) as image:
                    gaps = np.asarray(image.convert("RGB")) / 255 - to_rgb(colour)
                shown = bool((np.abs(gaps).max(axis=2) < 0.02).sum() > 50)
            else:
                shown = colour.encode() in content if kind == "SVG" else len(content) > 1000
            if not shown:
                raise SIRQSError("The picture lacks its vertices.")


def worker_process() -> None:
    """An extra process gives the numbers that this one does."""
    from loky import ProcessPoolExecutor

    _, network, settings = prepare(_graph(EXACT["edges"]), None, "monte-carlo", 1, {"spreaders": 2})
    experiment, cell = Experiment([Variant(network, settings, 3)], 1, 1000), Cell({}, range(50))
    here, given = experiment.measure(cell, 1, None), (os.getpid(), pickle.dumps(experiment))
    with ProcessPoolExecutor(1, initializer=worker.start, initargs=given) as pool:
        there = pool.submit(worker.measure, cell).result()
    _expect("The worker's densities", there["final_I"], here["final_I"], 0)


def usual_commands() -> None:
    """Run what the usual commands run, which leaves its kernels in numba's cache."""
    # Tables of two widths, a wide search, and several components.
    for name in ("ba:n=700,m=3,seed=1", "ws:n=200,k=4,p=0.01,seed=1", "er:n=200,p=0.01,seed=1"):
        g = sq.load_network(name)
        for supervisors, steps, sample in ((9, 1, None), (400, 1, None), (400, 100, 64)):
            sq.simulate(g, supervisors=supervisors, steps=steps, distance_sample=sample, seed=1)
    for patrol, kind in PATROLS.items():
        for engine in cast(list[Engine], list(kind.walks)):
            sq.simulate(g, supervisors=3, engine=engine, patrol=patrol, steps=1, seed=1)
    sq.simulate(g, engine="monte-carlo", transitions=True, steps=1, seed=1)
    sq.threshold(g, supervisors=3, seed=1)
    sq.influence(g, vertices=[0], steps=1, replicates=1, seed=1)
