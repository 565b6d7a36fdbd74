import numpy as np
import pytest
from graph_tool import GraphView

import sirqs_gt as sq
from tests.graphs import ENGINES, graph_of

LESMIS = sq.load_network("lesmis")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"spreaders": ["Valjan"]}, "no vertex has the label 'Valjan'. Did you mean 'Valjean'"),
        ({"spreaders": ["Javert"], "vigilant": ["Javert"]}, "'Javert' is given two states"),
        ({"spreaders": 78}, "78 spreaders are more than the network's 77"),
        ({"spreaders": 70, "vigilant": 8}, "70 spreaders and 8 vigilant"),
        ({"spreaders": 1.5}, "a count"),
        ({"spreaders": 1.0}, "a count"),
        ({"spreaders": "Valjean"}, "a list of vertices"),
        ({"spreaders": float("nan")}, "a count"),
        ({"spreaders": True}, "whole number"),
        ({"spreaders": [77]}, "no vertex of index 77"),
        ({"spreaders": [-1]}, "no vertex of index -1"),
        ({"spreaders": np.ones(77, bool)}, "not a label, an index or a vertex"),
        ({"supervisors": -1}, "0 or more"),
        ({"spreaders": [1], "spreader_placement": "degree"}, "would be ignored"),
        ({"spreader_placement": "spreaders"}, "one of random, degree"),
        ({"engine": "montecarlo"}, "Did you mean 'monte-carlo'"),
        ({"spreader": 3}, "Did you mean 'spreaders'"),
        ({"beta": 0.3}, "Parameters"),
        ({"seed": -1}, "seed must be"),
        ({"threads": 0}, "threads must be"),
        ({"replicates": 0}, "replicates must be"),
        ({"steps": 2.5}, "steps must be"),
        ({"transitions": True}, "would be ignored"),
        ({"patrol": "coordinated"}, "mmca engine cannot run the patrol coordinated"),
        ({"evasion": "nearest", "distance_sample": 3}, "would be ignored"),
        ({"supervisors": 2, "success": [1, 1, 0.5]}, "3 values for 2 supervisors"),
        ({"window": 5}, "need a network with times"),
        ({"beat_layers": ["a"]}, "need a network with layers"),
        ({"weights": "value"}, r"has the weight \d+. Weights lie in \(0, 1\]"),
        ({"weights": "valu"}, "no edge property 'valu'"),
    ],
)
def test_bad_options_name_the_cause(options, message):
    g = LESMIS.copy()
    g.ep["value"] = g.new_ep("int", val=4)
    with pytest.raises(sq.SettingError, match=message):
        sq.simulate(g, **options)


def test_what_is_not_a_network():
    with pytest.raises(sq.NetworkError, match="empty"):
        sq.simulate(GraphView(LESMIS, vfilt=lambda v: False))
    with pytest.raises(sq.NetworkError, match="load_network"):
        sq.simulate("karate")


def test_a_run_that_cannot_fit_is_refused_with_the_estimate():
    with pytest.raises(sq.ResourceError, match=r"needs about [\d,.]+ GB"):
        sq.simulate(LESMIS, replicates=10**9, steps=10**4)
    with pytest.raises(sq.ResourceError, match="supervisors"):
        sq.SIRQSState(LESMIS, supervisors=10**13)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("g", [graph_of(1), graph_of(5), graph_of(6, [(0, 1), (2, 3), (3, 4)])])
@pytest.mark.parametrize("value", [0, 1])
def test_corner_cases_just_work(engine, g, value):
    rates = sq.Parameters(**dict.fromkeys(["beta", "theta", "mu", "gamma1", "gamma2", "xi"], value))
    for supervisors, spreaders in [(0, 0), (0, 1), (9, 0), (9, 1)]:
        result = sq.simulate(
            g, rates, supervisors=supervisors, spreaders=spreaders, engine=engine, seed=0
        )
        assert np.allclose(result.densities[list("SIRQ")].sum(axis=1), 1, rtol=0, atol=1e-12)
        assert spreaders or not result.densities["I"].any()
        assert engine in repr(result)
