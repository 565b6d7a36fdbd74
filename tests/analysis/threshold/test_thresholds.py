import numpy as np
import pytest

import sirqs_gt as sq
from sirqs_gt.analysis.threshold import scope
from tests.graphs import graph_of

T = sq.Transition
HESITANT = sq.Model(
    {"S": "ignorant", "I": "spreader", "E": "hesitant", "R": "stifler"},
    [T("S", "E", "beta", by="I"), T("E", "I"), T("I", "R")],
)
PATH = graph_of(10, [(i, i + 1) for i in range(9)])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"g": graph_of(2, [(0, 1)], directed=True)}, "a directed network"),
        ({"layers": "w"}, "a multiplex network"),
        ({"times": "w", "window": 1}, "a temporal network"),
        ({"rates": sq.Parameters(mu=np.ones(2))}, "differ between vertices"),
        ({"patrol": "degree"}, "another patrol"),
        ({"evasion": "nearest"}, "nearest"),
        ({"success": 0.5}, "success"),
        ({"start_step": 2}, "start late"),
        ({"end_step": 2}, "who leave"),
        ({"events": [sq.SetRates(1, mu=0)]}, "events"),
        ({"rates": sq.Parameters(background=0.1)}, "no state is free of it"),
        ({"spreaders": 1}, "spreaders would be ignored"),
        ({"steps": 1}, "steps would be ignored"),
        ({"over": "spreaders"}, "over would be ignored"),
        ({"rates": HESITANT.parameters()}, "another model than SIRQS.* add --simulate"),
        ({"observer": print}, "an observer"),
        ({"distance_sample": 1}, "the option distance_sample"),
        ({"rates": sq.Parameters(w_p=[0.1, 0.2]), "supervisors": 2}, "their own w_p"),
        ({"rates": sq.Parameters(fading=1)}, "a fading rumor has none"),
        ({"rates": sq.Parameters(fading=1), "simulate": True}, "a fading rumor has none"),
        ({"events": [sq.SetRates(1, background=1)], "simulate": True}, "no state is free of it"),
    ],
)
def test_what_the_formulas_do_not_cover_is_refused(options, message):
    with pytest.raises(sq.SettingError, match=message):
        sq.threshold(**{"g": graph_of(2, [(0, 1)], w=[1.0]), "supervisors": 1, **options})


def test_a_rate_or_an_option_is_refused_until_the_formulas_declare_it(monkeypatch):
    with pytest.raises(sq.SettingError, match="do not cover the rate fading_time"):
        sq.threshold(PATH, sq.Parameters(fading_time=2))
    weighted = graph_of(2, [(0, 1)], w=[0.5])
    assert sq.threshold(weighted, weights="w").paper == pytest.approx(0.08 / 0.6 / 0.5)
    monkeypatch.setattr(scope, "UNDERSTOOD_OPTIONS", ())
    with pytest.raises(sq.SettingError, match="do not cover the option weights"):
        sq.threshold(weighted, weights="w")


def test_a_rumor_that_only_the_hesitant_carry_is_alive(tmp_path):
    # After three steps nobody spreads, and the third person is hesitant with the chance beta ** 2.
    run = {"simulate": True, "spreaders": [0], "steps": 3, "replicates": 2000, "seed": 1}
    found = sq.threshold(PATH, HESITANT.parameters(xi=1), **run)
    assert found.simulated_low < 0.5**0.5 < found.simulated_high < 0.8
    assert (found.paper, found.eigenvector) == (None, None)
    assert "left out: they do not cover another model" in repr(found)
    assert [path.name for path in found.save(tmp_path)] == ["survival.csv", "threshold.json"]
    loaded = sq.load_result(tmp_path)
    assert (repr(loaded), loaded.as_dict()) == (repr(found), found.as_dict())
    assert sq.plot_survival(loaded).ax.has_data()


@pytest.mark.parametrize(
    "options",
    [
        {"patrol": "coordinated"},
        {"g": graph_of(9, [(0, 1), (1, 2)], directed=True)},
        {"g": graph_of(3, [(0, 1), (1, 2)], t=[0, 1]), "times": "t", "window": 1},
        {"observer": lambda state: None},
    ],
)
def test_the_simulation_takes_what_the_formulas_do_not(options):
    run = {"g": PATH, "supervisors": 1, "steps": 2, "replicates": 10, "seed": 1, **options}
    found = sq.threshold(rates=sq.Parameters(mu=0.3), simulate=True, **run)
    assert found.paper is None
    assert found.survival["survival"].max() > 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"over": "mu"}, "over must be beta, spreaders or supervisors"),
        ({"over": "spreaders", "spreaders": 2}, "spreaders would be ignored"),
        ({"over": "supervisors", "supervisors": [0]}, "supervisors would be ignored"),
        ({"over": "supervisors", "rho_star": 0.1}, "rho_star would be ignored"),
        ({"over": "supervisors", "start_step": 20}, "never move"),
        ({"over": "supervisors", "rates": sq.Parameters(mu=1)}, "dies without any"),
        ({"over": "supervisors", "rates": sq.Parameters(mu=0), "success": 0}, "not even 10"),
        ({"over": "spreaders", "rates": sq.Parameters(mu=1)}, "even from 5 spreaders"),
        ({"rates": sq.Parameters(beta=np.ones(10))}, "separate values of beta"),
        ({"events": [sq.SetRates(0, beta=1)]}, "an event replaces beta"),
        ({"spreaders": 0}, "at least one spreader"),
        ({"g": graph_of(2, [(0, 1)], t=[0]), "times": "t", "window": 1}, "too few for 20 steps"),
    ],
)
def test_a_search_that_can_find_nothing_is_refused(options, message):
    with pytest.raises(sq.SettingError, match=message):
        sq.threshold(**{"g": PATH, "simulate": True, "steps": 20, "seed": 1, **options})
