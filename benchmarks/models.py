"""A model that is not SIRQS, against the tools that also let users define one."""

from __future__ import annotations

import contextlib
import io
import tempfile
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from graph_tool import Graph, dynamics, spectral

import sirqs_gt as sq
from benchmarks import workloads as w
from benchmarks.release import ROOT, sirqs
from benchmarks.timing import Row, duration, faster, race, seconds

BETA, SIGMA, MU, LOSS = 0.1, 0.3, 0.1, 0.06
_ROWS = [("S", "E", "beta", "I"), ("E", "I", SIGMA), ("I", "R", "mu"), ("R", "S", LOSS)]
SEIRS = sq.Model(["S", "I", "R", "E"], [sq.Transition(*row) for row in _ROWS])


def _first_spreaders(graph: Graph) -> np.ndarray:
    return np.random.default_rng(1).random(graph.num_vertices()) < w.SPREADERS


def _ours(graph: Graph) -> Callable[[], object]:
    start = {"engine": "monte-carlo", "spreaders": w.SPREADERS, "seed": 1, "threads": 1}
    first = sq.SIRQSState(graph, SEIRS.parameters(beta=BETA, mu=MU, xi=1), **start)
    return lambda: first.copy().iterate_sync(w.RUN_STEPS)


def _graph_tool(graph: Graph) -> Callable[[], object]:
    def run() -> None:
        start = graph.new_vertex_property("int32_t", vals=_first_spreaders(graph))
        rates = {"beta": BETA, "gamma": MU, "mu": LOSS, "epsilon": SIGMA}
        dynamics.SIRSState(graph, **rates, exposed=True, s=start).iterate_sync(niter=w.RUN_STEPS)

    return run


def _fastgemf(graph: Graph) -> Callable[[], object]:
    import fastgemf

    schema = fastgemf.ModelSchema("SEIRS").define_compartment(list(SEIRS.states))
    schema.add_network_layer("contacts").add_edge_interaction(
        name="S to E", from_state="S", to_state="E", inducer="I", network_layer="contacts", rate="b"
    )
    for source, target in ("EI", "IR", "RS"):
        schema.add_node_transition(name=source, from_state=source, to_state=target, rate=source)
    model = fastgemf.ModelConfiguration(schema).add_parameter(b=BETA, E=SIGMA, I=MU, R=LOSS)
    model.get_networks(contacts=spectral.adjacency(graph).tocsr())
    percent = round(100 * w.SPREADERS)
    start = {"percentage": {"I": percent, "S": 100 - percent}}

    def run() -> None:
        with contextlib.redirect_stdout(io.StringIO()):
            fastgemf.Simulation(
                model, initial_condition=start, stop_condition={"time": w.RUN_STEPS}, nsim=1
            ).run()

    return run


def _eon(graph: Graph) -> Callable[[], object]:
    import EoN
    import networkx

    alone, induced = networkx.DiGraph(), networkx.DiGraph()
    alone.add_weighted_edges_from([("E", "I", SIGMA), ("I", "R", MU), ("R", "S", LOSS)], "rate")
    induced.add_edge(("I", "S"), ("I", "E"), rate=BETA)
    start = dict(enumerate(np.where(_first_spreaders(graph), "I", "S").tolist()))
    network = networkx.Graph(graph.get_edges().tolist())
    return lambda: EoN.Gillespie_simple_contagion(
        network, alone, induced, start, list(SEIRS.states), tmax=w.RUN_STEPS
    )


def _first_waits() -> Iterator[Row]:
    """Time a model's first run after SIRQS has run, and then a run at other rates."""
    with tempfile.TemporaryDirectory() as folder:
        run = partial(sirqs, ROOT, folder, NUMBA_CACHE_DIR=folder)
        for engine in ("monte-carlo", "conditioned"):
            line = f"run karate --supervisors 3 --engine {engine} --out run"
            run(line)
            line += f" --model {ROOT / 'datasets/debunkers.toml'}"
            first, other = (seconds(partial(run, line + more)) for more in ("", " --set kappa=1"))
            yield (
                f"`sirqs run --model`, `{engine}`: the first time, and then at another rate",
                f"**{duration(first)}**, and then {duration(other)}",
            )


def measure() -> Iterator[Row]:
    """Yield the rows."""
    large, small = w.shuffled_ba(10**5), w.shuffled_ba(10**3)
    work = f"SEIRS for {w.RUN_STEPS} steps"
    yield f"{work} on BA 1e5, against graph-tool's", faster(*race(_ours(large), _graph_tool(large)))
    # EoN takes minutes on 1e4 vertices.
    for name, peer, graph in (
        ("1e5, against FastGEMF", _fastgemf, large),
        ("1e3, against EoN", _eon, small),
    ):
        (ours,) = race(_ours(graph))
        yield f"{work} on BA {name}, whose time is continuous", faster(ours, seconds(peer(graph)))
    yield from _first_waits()
