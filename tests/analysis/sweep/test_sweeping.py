import numpy as np
import pytest

import sirqs_gt as sq
from tests.graphs import graph_of, random_edges

FOOTBALL = sq.load_network("football")


GRID = {"vary": {"beta": [0.1, 0.2, 0.4], "supervisors": [0, 5]}, "replicates": 3, "steps": 10}


def test_each_cell_is_a_simulation_with_its_seed():
    g = graph_of(30, random_edges(30, 90), directed=True, layer=["a", "b"] * 45)
    options = {
        "layers": "layer",
        "beat_layers": ["a"],
        "success": 0.8,
        "spreaders": 5,
        "steps": 10,
        "replicates": 3,
    }
    rates = sq.Parameters(mu=np.linspace(0, 0.3, 30))
    results = sq.sweep(
        g, rates, vary={"beta": [0.2, 0.5], "supervisors": [2, 4]}, **options
    ).results
    assert results.seed.nunique() == 4
    for (beta, count, seed), rows in results.groupby(["beta", "supervisors", "seed"]):
        alone = sq.simulate(
            g,
            rates.replace(beta=beta),
            supervisors=count,
            seed=seed,
            engine="monte-carlo",
            **options,
        )
        assert rows[alone.outcomes.columns].reset_index(drop=True).equals(alone.outcomes)


def test_a_cell_does_not_depend_on_its_grid_or_the_threads():
    whole = sq.sweep(FOOTBALL, seed=0, threads=2, **GRID).results
    assert whole.equals(sq.sweep(FOOTBALL, seed=0, threads=1, **GRID).results)
    part = sq.sweep(FOOTBALL, supervisors=5, seed=0, **{**GRID, "vary": {"beta": [0.4]}}).results
    assert part.equals(whole[-3:].drop(columns="supervisors").reset_index(drop=True))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"vary": {}}, "at least one setting"),
        ({"vary": {"bta": [0.1]}}, "Did you mean 'beta'"),
        ({"vary": {"beta": [0.1, 2]}}, "beta must be"),
        ({"vary": {"beta": 0.1}}, "a list of values"),
        ({"vary": {"beta": [0.1, 0.1]}}, "none twice"),
        ({"vary": {"supervisors": [1]}, "supervisors": 3}, "would be ignored"),
        ({"vary": {"mu": [0.1]}, "rates": sq.Parameters(mu=np.zeros(115))}, "would be ignored"),
        ({"vary": {"w_p": [0.1]}}, "would change nothing"),
        ({"vary": {"mu": [0.1]}, "scheduler": 5}, "an address or a Client"),
        (
            {"vary": {"mu": [0.1]}, "scheduler": "tcp://127.0.0.1:1", "threads": 2},
            "would be ignored",
        ),
    ],
)
def test_bad_grids(options, message):
    with pytest.raises(sq.SettingError, match=message):
        sq.sweep(FOOTBALL, **options)
