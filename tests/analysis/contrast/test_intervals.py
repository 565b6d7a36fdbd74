import numpy as np
import pytest
from scipy import stats

import sirqs_gt as sq
from sirqs_gt.analysis.contrast.intervals import paired_means, paired_shares

FOOTBALL = sq.load_network("football")
CLOSE = {"a": {}, "b": {"beta": 0.19}}


def row_of(study, measure):
    return study.table.set_index(["scenario", "measure"]).loc["b", measure]


@pytest.mark.parametrize("pairs", [5, 20, 100])
def test_the_exact_coverage_of_paired_shares_holds_for_rare_events(pairs):
    gained, lost = np.array([(g, s) for g in range(pairs + 1) for s in range(pairs + 1 - g)]).T
    place = np.arange(pairs)[:, np.newaxis]
    _, low, high = paired_shares(1.0 * (place >= pairs - lost), 1.0 * (place < gained))
    for up in (0, 0.001, 0.004, 0.01, 0.03, 0.1, 0.3):
        for down in (0, 0.002, 0.02, 0.05, 0.2):
            chance = stats.binom.pmf(gained, pairs, up) * stats.binom.pmf(
                lost, pairs - gained, down / (1 - up)
            )
            assert chance[(low <= up - down) & (up - down <= high)].sum() >= 0.92, (up, down)


@pytest.mark.parametrize("flips", [0.003, 0.01, 0.03])
def test_a_mean_that_rests_on_rare_pairs_is_covered(flips):
    random, shape = np.random.default_rng(1), (100, 1000)
    luck = random.random(shape)
    first = (luck > 0.05) * 0.6
    own = (luck > 0.05 + flips) * random.normal(0.595, 0.01, shape)
    truth = (0.95 - flips) * 0.595 - 0.95 * 0.6
    _, low, high = paired_means(first, own, two_kinds=True)
    assert ((low <= truth) & (truth <= high)).mean() >= 0.92


def test_a_share_in_which_no_pair_differs_has_an_interval():
    study = sq.contrast(FOOTBALL, scenarios=CLOSE, spreaders=10, seed=1)
    margin = 1.959964 * 2**0.5 / 102
    assert row_of(study, "contained").tolist() == pytest.approx([0, 0, -margin, margin])


def test_a_rumor_that_could_have_died_widens_the_interval():
    study = sq.contrast(FOOTBALL, scenarios=CLOSE, spreaders=2, replicates=50, seed=1)
    final = study.outcomes.pivot(index="replicate", columns="scenario")["final_I"]
    assert (final > 0).all(axis=None)
    row = row_of(study, "final_I")
    assert row.high - row.difference > 2.8 * final.to_numpy().max() / 50


def test_too_few_differing_pairs_are_pointed_out():
    weak = sq.Parameters(mu=0.9, beta=0.01)
    with pytest.warns(sq.SIRQSWarning, match="'b': Fewer than 20 pairs .* too few"):
        study = sq.contrast(FOOTBALL, weak, scenarios={"a": {}, "b": {"beta": 0.02}}, seed=1)
    assert row_of(study, "final_I").low < 0 < row_of(study, "final_I").high
    assert "too few" in study.verdicts["b"]
    assert "Too few pairs differ to trust the intervals of" in repr(study)


@pytest.mark.filterwarnings("error::sirqs_gt.SIRQSWarning")
def test_runs_with_nothing_random_differ_exactly():
    study = sq.contrast(FOOTBALL, scenarios=CLOSE, engine="mmca", spreaders=[0], replicates=2)
    table = study.table.dropna()
    assert table.low.equals(table.difference)
    assert table.high.equals(table.difference)
    assert row_of(study, "final_I").difference < 0
