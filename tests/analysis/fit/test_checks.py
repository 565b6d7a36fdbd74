import numpy as np
import pytest

import sirqs_gt as sq
from benchmarks.cascades import KINDS, cascade
from sirqs_gt.analysis.fit.checks import _envelope
from tests.fits import NETWORK, STAYING, TIMES, TRUTH, curve, fit, fitted

NETWORK_COUNTS, NOT_SHOWN = "The network explains more", "do not show that the network"


def outside(check):
    return check[(check["observed"] < check["low"]) | (check["observed"] > check["high"])]


@pytest.mark.parametrize("kind", KINDS)
def test_a_cascade_of_the_model_lies_inside_the_band(kind):
    assert outside(fitted(kind).check).empty
    assert "The data lie inside" in repr(fitted(kind))


@pytest.mark.parametrize("kind", list(KINDS)[:2])
def test_times_show_contagion(kind):
    assert NETWORK_COUNTS in repr(fitted(kind))


def test_the_band_is_left_by_one_curve_in_twenty():
    walks = (np.random.default_rng(1).random((1000, 200, 15)) < 0.3).sum(axis=1).cumsum(axis=1)
    verdicts = []
    for number, data in enumerate(walks[400:]):
        band, p = _envelope(data, walks[number % 4 * 100 :][:99])
        verdicts.append(((data < band["low"]) | (data > band["high"])).any())
        assert verdicts[-1] == (p <= 0.05)
    assert 0.025 < np.mean(verdicts) < 0.08


def test_spells_of_one_length_are_noticed():
    found = fit(TIMES.assign(end=TIMES["start"] + 5), free="beta,background,mu", replicates=99)
    assert 5 in outside(found.check).query("curve == 'spells'")["step"].tolist()
    assert "the model does not fit" in repr(found)


def test_measles_is_not_geometric(published):
    edges, people = (published(f"observed/hagelloch-{part}.csv") for part in ("edges", "people"))
    g = sq.load_network(edges, vertex_table=people)
    found = fit(people, STAYING, g, free="beta,background,mu", steps=92, replicates=99)
    assert "spells of each length" in repr(found)


@pytest.mark.parametrize("columns", [["name", "start", "end"], ["name", "start"]])
def test_a_rumor_from_outside_shows_no_contagion(columns):
    seen = cascade(NETWORK, TRUTH.replace(beta=0, background=0.06), 16, seed=1)[0]
    assert NOT_SHOWN in repr(fit(seen[columns], free="beta,background", replicates=39))


def test_a_curve_that_takes_off_shows_contagion():
    seen = cascade(NETWORK, STAYING, 12, seed=1, spreaders=2)[1][["step", "spreaders"]]
    assert NETWORK_COUNTS in repr(fit(seen, STAYING, budget=2000, replicates=99))


@pytest.mark.filterwarnings("ignore:The search did not settle")
def test_a_curve_that_nothing_gives_is_no_evidence_for_the_network():
    found = repr(fit(curve([10, 80] * 5), budget=2000, replicates=99))
    assert "lie outside" in found
    assert "cannot say whether the network explains more" in found
