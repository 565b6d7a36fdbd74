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


SCORES = np.random.default_rng(1).permutation(77) - 30.5
BEST = np.argsort(-SCORES)


@pytest.mark.parametrize(
    "ranking",
    [
        SCORES,
        SCORES.tolist(),
        LESMIS.new_vp("double", vals=SCORES),
        dict(sorted(zip(LESMIS.vp.name, SCORES, strict=True))),
    ],
    ids=lambda each: type(each).__name__,
)
def test_a_ranking_places_everybody_from_its_largest_value_down(ranking):
    ranked = {f"{who}_placement": ranking for who in ("spreader", "vigilant", "supervisor")}
    spreaders, vigilant, supervisors = start(spreaders=3, vigilant=2, supervisors=80, **ranked)
    assert (spreaders, vigilant) == (set(BEST[:3]), set(BEST[3:5]))
    assert supervisors.tolist() == [*BEST, *BEST[:3]]


def test_a_ranking_is_the_same_as_naming_its_first_and_is_recorded():
    def run(supervisors, who, placement):
        warning = sq.SetState(2, "Q", who, placement)
        people = {"supervisors": supervisors, "supervisor_placement": placement, "spreaders": 9}
        return sq.simulate(LESMIS, events=[warning], steps=5, seed=1, **people)

    ranked, named = run(2, 20, SCORES), run(BEST[:2], BEST[:20], None)
    assert ranked.densities.equals(named.densities)
    assert sq.repeat(ranked.record).densities.equals(named.densities)


def test_ties_in_a_ranking_go_by_index():
    assert start(spreaders=3, spreader_placement=np.arange(77) % 2)[0] == {1, 3, 5}
    with pytest.warns(sq.SIRQSWarning, match="same value for all"):
        start(spreader_placement=np.ones(77))


@pytest.mark.parametrize(
    ("ranking", "message"),
    [
        (np.where(np.arange(77) == 11, np.nan, 1), "no value for 1 of the 77 .* 'Valjean'"),
        ({"Valjean": 1}, "no value for 76 of the 77"),
        ([1, 2], "has 2 values"),
        (LESMIS.vp.name, "one number for each vertex"),
        (3, "or a number for each vertex"),
        ("degre", "Did you mean 'degree'"),
    ],
)
def test_what_is_not_a_whole_ranking_is_refused(ranking, message):
    with pytest.raises(sq.SettingError, match=message):
        start(vigilant=2, vigilant_placement=ranking)
    with pytest.raises(sq.SettingError, match=message):
        start(events=[sq.SetState(1, "Q", 2, ranking)])
