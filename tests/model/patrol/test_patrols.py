import numpy as np

import sirqs_gt as sq
from tests.graphs import graph_of, random_edges

EDGES = random_edges(50, 160)


BASE = graph_of(50, EDGES, weight=[1.0] * 160, layer=["all"] * 160, time=[7.0] * 160)


def run(g=BASE, **options):
    return sq.simulate(
        g, **{"supervisors": 6, "spreaders": 8, "steps": 12, "replicates": 4, "seed": 1, **options}
    )


def test_published_patrol_densities_on_caltech(published):
    g = sq.load_network(published("socfb-Caltech36.mtx"))
    for patrol, value in {
        "uniform": 0.43,
        "degree": 0.44,
        "importance": 0.29,
        "coordinated": 0.10,
    }.items():
        finals = run(
            g,
            engine="monte-carlo",
            supervisors=60,
            spreaders=15,
            steps=34,
            replicates=100,
            patrol=patrol,
        ).outcomes["final_I"]
        # The values are means of 12 runs, to two decimals.
        assert abs(finals.mean() - value) < 0.005 + 3 * finals.std() * np.sqrt(1 / 12 + 1 / 100)
