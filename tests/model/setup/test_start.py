import numpy as np
import pytest
from scipy import stats

import sirqs_gt as sq

LESMIS = sq.load_network("lesmis")


def start(g=LESMIS, **options):
    state = sq.SIRQSState(g, engine="monte-carlo", **options)
    codes = state.get_state().a
    return set(np.flatnonzero(codes == 1)), set(np.flatnonzero(codes == 3)), state.positions


@pytest.mark.parametrize(
    ("who", "count"), [(5, 5), (0.1, 8), ("10%", 8), (1e-9, 1), (0.0, 0), ("100%", 77)]
)
def test_counts_and_shares(who, count):
    assert len(start(spreaders=who)[0]) == count
    assert len(start(spreaders=0, vigilant=who)[1]) == count
    assert len(set(start(supervisors=who)[2])) == count


def test_labels_indices_and_vertices():
    valjean = list(LESMIS.vp.name).index("Valjean")
    spreaders, vigilant, supervisors = start(
        spreaders=["Valjean", 3], vigilant=[LESMIS.vertex(5)], supervisors=np.array([7, 7])
    )
    assert (spreaders, vigilant, supervisors.tolist()) == ({valjean, 3}, {5}, [7, 7])


def test_hubs_go_to_spreaders_then_to_vigilants():
    degrees = LESMIS.get_total_degrees(LESMIS.get_vertices())
    hubs = np.argsort(-degrees.astype(int), kind="stable")
    by_degree = dict.fromkeys(
        ["spreader_placement", "vigilant_placement", "supervisor_placement"], "degree"
    )
    spreaders, vigilant, supervisors = start(spreaders=3, vigilant=2, supervisors=4, **by_degree)
    assert (spreaders, vigilant, set(supervisors)) == (set(hubs[:3]), set(hubs[3:5]), set(hubs[:4]))


def test_supervisors_on_the_spreaders_first():
    spreaders, _, few = start(spreaders=9, supervisors=4, supervisor_placement="spreaders", seed=1)
    assert len(set(few) & spreaders) == 4
    spreaders, _, many = start(
        spreaders=9, supervisors=30, supervisor_placement="spreaders", seed=1
    )
    assert spreaders < set(many)
    assert len(set(many)) == 30


def test_more_supervisors_than_vertices_spread_evenly():
    assert set(np.bincount(start(supervisors=200, seed=1)[2])) == {2, 3}


def test_random_starts_are_uniform_and_anew_for_each_replicate():
    result = sq.simulate(LESMIS, spreaders=1, vigilant=1, steps=0, replicates=7700, seed=1)
    for state in "IQ":
        assert stats.chisquare(result.vertices[state] * 7700).pvalue > 0.001
